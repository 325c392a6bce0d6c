"""Synthetic counts from a scenario, with the true values behind them."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..models.problem import Problem
from ..models.simulate import simulate_counts
from ..schemas.errors import Fault, InputError
from .archive import opened
from .config.compose import Folders, Source, compose
from .config.overrides import split_options, to_word
from .data.inputs import load_inputs
from .new_file import new_file


class Simulation(NamedTuple):
    counts: pd.DataFrame  # as `run(data=...)` takes it
    truth: dict[str, float]
    overrides: list[str]  # that make the scenario read these counts


def simulate(
    source: Source = None,
    overrides: Sequence[str] = (),
    *,
    config_dirs: Folders = (),
    output: str | os.PathLike | None = None,
) -> Simulation:
    """Daily counts with observation noise. Parameters that are not pinned are drawn from their priors.

    The scenario's `seed` decides the draws. `output` names a CSV file to write.
    """
    if output is not None and Path(output).suffix.lower() != ".csv":
        raise InputError(Fault("E105", f"{output} is not the name of a CSV file", hint="End it in .csv."))
    with opened(source) as scenario:
        composed = compose(scenario, split_options(overrides)[1], config_dirs)
        with composed.placed():
            inputs = load_inputs(composed.scenario, counts=False)
            problem = Problem(composed.scenario, inputs, fitting=False)
            truth, series = simulate_counts(problem, composed.scenario.seed)
    counts = pd.DataFrame({"date": pd.to_datetime(inputs.dates)})
    for name, values in series.items():
        counts[f"daily_{name}"] = pd.Series(values).convert_dtypes()
    # Keys that describe the scenario's own table would misread this one.
    described = composed.scenario.data.model_dump(
        exclude_defaults=True, exclude={"source", "file", "cleaning"}
    )
    words = [f"data.{key}=null" for key in described]
    if output is not None:
        plain = re.fullmatch(r"[\w./ -]+", os.fspath(output))
        words.insert(0, f"data.file={output}" if plain else to_word("data.file", output))
        with new_file(Path(output)) as draft:
            counts.to_csv(draft, index=False, lineterminator="\n")
    return Simulation(counts, truth, words)
