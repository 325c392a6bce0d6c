"""Replaying each stored draw under the baseline and the what-if, into projection.zarr."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from ..models.paired import PairedDraws
from ..models.trajectories import Paths, Trajectories
from ..outputs.forecast import is_count
from ..outputs.projection import SCENARIOS
from ..outputs.store import Writer
from ..schemas.scenario import Scenario
from .config.paths import map_paths
from .record import versions, write_data
from .what_if import WhatIf

_DRAW = ["scenario", "chain", "draw"]


def replay(path: Path, what_if: WhatIf) -> None:
    baseline = what_if.problems[0]
    chains, draws = what_if.fitted.log_likelihood.shape
    writer, dates = Writer(path), baseline.inputs.dates
    axes = {"chain": np.arange(chains), "draw": np.arange(draws)}
    for group in ("trajectories", "posterior_predictive"):
        writer.group(group, scenario=SCENARIOS, **axes, date=dates)
    # The baseline alone sets the chunks, so that every cell of a sweep has the same random baseline.
    solvers = [Trajectories(problem) for problem in what_if.problems]
    size, seed = min(solvers[0].chunk, draws), baseline.scenario.seed
    thetas = [what_if.theta(x).reshape(chains, draws, len(x.names)) for x in what_if.problems]
    arrays: dict[tuple[str, str], Any] = {}
    numbers: dict[str, dict[str, np.ndarray]] = {
        group: defaultdict(lambda: np.full((2, chains, draws), np.nan)) for group in ("estimates", "totals")
    }
    for chain, first in [(chain, first) for chain in range(chains) for first in range(0, draws, size)]:
        where = (chain, slice(first, first + size))
        blank = np.where(what_if.possible.reshape(chains, draws)[where], 0, np.nan)
        pair = [
            solver(
                theta[where],
                np.random.default_rng([seed, chain, first, 0]),
                PairedDraws([seed, chain, first, 1]),
            )
            for solver, theta in zip(solvers, thetas, strict=True)
        ]
        daily = [_daily(paths) for paths in pair]
        for (group, name), (role, _) in (daily[0] | daily[1]).items():
            if (group, name) not in arrays:
                shape, chunk, attrs = (2, chains, draws, len(dates)), (1, 1, size, len(dates)), {"role": role}
                arrays[group, name] = writer.reserve(
                    group, name, [*_DRAW, "date"], shape, chunk, float, **attrs
                )
            for index, own in enumerate(daily):
                values = own[group, name][1] if (group, name) in own else np.full((len(dates), 1), np.nan)
                arrays[group, name].write((values + blank).T, index, chain, first)
        for index, (paths, problem) in enumerate(zip(pair, what_if.problems, strict=True)):
            for group, found in (
                ("estimates", paths.estimates),
                ("totals", dict(_totals(paths, problem.scenario))),
            ):
                for name, values in found.items():
                    numbers[group][name][(index, *where)] = values + blank
    for group, variables in numbers.items():
        writer.group(group, scenario=SCENARIOS, **axes)
        for name, values in variables.items():
            if np.isfinite(values).any():
                writer.add(group, name, _DRAW, values)
    writer.group("averted", **axes)
    for name, (before, after) in numbers["totals"].items():
        if np.isfinite(before - after).any():
            writer.add("averted", name, _DRAW[1:], before - after)
    write_data(writer, baseline)
    writer.finish(_metadata(what_if))


def _daily(paths: Paths) -> dict[tuple[str, str], tuple[str, np.ndarray]]:
    """By group and name, each series' role and its values on (day, draw)."""
    found = {
        ("posterior_predictive", name): ("predicted", values) for name, values in paths.predicted.items()
    }
    for (role, name), values in paths.series.items():
        if values.ndim == 2 or role == "compartment":
            found.setdefault(
                ("trajectories", name), (role, values.sum(axis=2) if values.ndim > 2 else values)
            )
    return found


def _totals(paths: Paths, scenario: Scenario) -> Iterator[tuple[str, np.ndarray]]:
    """What can be averted, added up over the period."""
    series = paths.series
    if ("output", "infections") in series:
        yield "infections", series["output", "infections"].sum(axis=0)
    if ("output", "deaths") in series:
        yield "deaths", series["output", "deaths"].sum(axis=0)
    elif ("output", "true_deaths") in series:
        yield "deaths", series["output", "true_deaths"][-1]
    for name, observation in scenario.observations.items():
        counted = is_count(observation.model_dump(exclude_none=True))
        if counted and (values := series.get(("expected", f"reported_{name}"))) is not None:
            yield f"reported_{name}", values.sum(axis=0)


def _metadata(what_if: WhatIf) -> dict[str, Any]:
    fitted, (baseline, changed) = what_if.fitted, what_if.problems
    return {
        "id": what_if.id,
        "scenario": map_paths(changed.scenario.as_dict(), lambda path: Path(path).name),
        "baseline": map_paths(baseline.scenario.as_dict(), lambda path: Path(path).name),
        "run": {"folder": fitted.folder.resolve().name, "warnings": fitted.about["warnings"]},
        "versions": versions(),
        "start": str(fitted.start),
        "fit_until": str(fitted.origin),
        "first_change": what_if.first_change and str(what_if.first_change),
        "dates": changed.assembly.outputs.dates,
        "files": [{"key": x.key, "name": x.name, "sha256": x.sha256} for x in changed.inputs.files],
        "warnings": [asdict(notice) for notice in dict.fromkeys(what_if.notices)],
    }
