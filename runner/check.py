"""Every check that needs no fit, and what a fit would do."""

import datetime as dt
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ..models.problem import Problem
from ..schemas.errors import Fault, InputError, Notice
from ..schemas.scenario import Scenario
from .cell import label, prepare_all
from .config.compose import Folders, Source
from .config.overrides import expand, split_options
from .source import reading


@dataclass(frozen=True)
class Check:
    """What a run of the scenario would fit. Printing it gives the command's text."""

    scenario: Scenario
    swept: dict[str, Any]
    start: dt.date
    end: dt.date
    population: float
    files: list[str]
    points: int
    priors: dict[str, str]
    pinned: dict[str, Any]
    warnings: list[Notice]

    def __str__(self) -> str:
        scenario, model = self.scenario, self.scenario.model
        fitted = [name for name, seen in scenario.observations.items() if seen.likelihood]
        fitted += [name for name, survey in scenario.surveys.items() if survey.fit]
        until = f", fitted until {scenario.period.fit_until}" if scenario.period.fit_until else ""
        bands = f" in {model.bands} age bands" if model.age_bands else ""
        assumed = [
            f"{name} = {v}" for name, v in scenario.assumptions.items() if isinstance(v, int | float | str)
        ]
        rows = {
            "Scenario": f"{scenario.name}. {scenario.description}".strip(),
            "Region": f"{scenario.region.name}, {self.population:,.0f} people".lstrip(", "),
            "Period": f"{self.start} to {self.end} ({(self.end - self.start).days + 1} days){until}",
            "Model": f"{model.kind}, {len(model.compartments)} compartments{bands}, {len(model.flows)} flows",
            "Data": f"{self.points} points of {', '.join(fitted)}" if fitted else "none is fitted",
            "Files": ", ".join(self.files),
            "Assumed": ", ".join(assumed),
            "Pinned": ", ".join(f"{name} = {value}" for name, value in self.pinned.items()),
            "Sampler": f"{scenario.sampler.name}, seed {scenario.seed}" if self.priors else "",
            "To fit": f"{len(self.priors)} parameter(s)" if self.priors else "nothing: this is a forward run",
        }
        width = max(map(len, self.priors), default=0)
        lines = [f"{name:<10}{text}" for name, text in rows.items() if text]
        lines += [f"  {name:<{width}}  {prior}" for name, prior in self.priors.items()]
        return "\n".join(lines + [f"Warning: {notice.message}" for notice in self.warnings])


def check(
    source: Source = None,
    overrides: Sequence[str] = (),
    *,
    data: pd.DataFrame | None = None,
    multirun: bool = False,
    config_dirs: Folders = (),
    prior_predictive: str | os.PathLike | None = None,
) -> Check | list[Check]:
    """Validate a scenario and its data as `run` would, and raise InputError with every fault.

    With `multirun` there is a result for each cell. `prior_predictive` names an image to draw.
    """
    grid = expand(split_options(overrides)[1], multirun, config_dirs)
    if prior_predictive is not None:
        _can_draw(Path(prior_predictive), len(grid))
    with reading(source, config_dirs, data) as (origin, _):
        cells = prepare_all(origin, grid)
    if prior_predictive is not None:
        _draw(cells[0].problem, Path(prior_predictive))
    checks = [_described(cell.problem, cell.swept) for cell in cells]
    return checks if multirun else checks[0]


def sweep_text(checks: list[Check]) -> str:
    """The first cell in full, and then a line for each."""
    width = max(len(label(cell.swept)) for cell in checks)
    lines = [str(checks[0]), "", f"That is the first of {len(checks)} cells:"]
    for cell in checks:
        lines.append(f"  {label(cell.swept):<{width}}  {len(cell.priors)} parameter(s), {cell.points} points")
        lines += [f"    Warning: {n.message}" for n in cell.warnings if n not in checks[0].warnings]
    return "\n".join(lines)


def _described(problem: Problem, swept: dict[str, Any]) -> Check:
    inputs = problem.inputs
    return Check(
        scenario=problem.scenario,
        swept=swept,
        start=inputs.start,
        end=inputs.start + dt.timedelta(inputs.days - 1),
        population=float(inputs.population.sum()),
        files=list(dict.fromkeys(file.name for file in inputs.files)),
        points=problem.fitted_points,
        priors=problem.prior.describe(),
        pinned=dict(problem.pinned),
        warnings=list(dict.fromkeys([*inputs.notices, *problem.notices])),
    )


def _can_draw(path: Path, cells: int) -> None:
    if cells > 1:
        raise InputError(Fault("E105", "the prior predictive is drawn for one cell", hint="Leave out -m."))
    if path.suffix.lower() not in (".png", ".svg", ".pdf") or path.is_dir():
        raise InputError(
            Fault("E105", f"{path} is not the name of an image", hint="End it in .png, .svg or .pdf.")
        )


def _draw(problem: Problem, path: Path) -> None:
    from .prior_predictive import draw

    path.parent.mkdir(parents=True, exist_ok=True)
    draw(problem, path)
