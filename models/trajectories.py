"""What each draw implies: its daily series, its estimates, and counts like those reported."""

import functools
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .assembly import Assembly
from .kernel import Kernel
from .next_generation import spectral_radius
from .problem import Problem
from .program import interpret

CHUNK_VALUES = 8_000_000  # held at once, which bounds memory whatever the number of draws
ROLES = ("output", "expected", "compartment", "curve")  # where two share a name, the first keeps it


@dataclass
class Paths:
    """Daily arrays are on (day, draw), or on (day, draw, age)."""

    series: dict[tuple[str, str], np.ndarray] = field(default_factory=dict)  # by role and name
    estimates: dict[str, np.ndarray] = field(default_factory=dict)
    compared: dict[str, np.ndarray] = field(default_factory=dict)  # the expected value of each count
    predicted: dict[str, np.ndarray] = field(default_factory=dict)  # with observation noise
    log_density: dict[str, np.ndarray] = field(default_factory=dict)
    positivity: dict[str, np.ndarray] = field(default_factory=dict)  # by survey
    survey_log_density: dict[str, np.ndarray] = field(default_factory=dict)


class Trajectories:
    def __init__(self, problem: Problem, random: bool = True, quick: bool = False) -> None:
        """Without `random`, transitions and process noise take their expected course.

        `quick` compiles sooner and solves slower, for a handful of draws.
        """
        scenario = problem.scenario
        self.problem, self.quick = problem, quick
        self.random = random and bool(scenario.trajectories.stochastic or scenario.model.noise)
        self.assembly = Assembly(scenario, problem.inputs, random=True) if self.random else problem.assembly
        self.layout = self.assembly.layout()
        self.program = self.assembly.system.program(
            [node for nodes in self.layout.values() for node in nodes]
        )
        values = CHUNK_VALUES * (4 if self.random else 1)  # NumPy needs long arrays to be quick
        self.chunk = max(values // max(len(self.program.daily) * self.program.days, 1) // 8, 1) * 8

    @functools.cached_property
    def kernel(self) -> Kernel:
        return Kernel(self.program, quick=self.quick)

    def __call__(self, theta: np.ndarray, rng: np.random.Generator, moves: Any = None) -> Paths:
        """Give up to `chunk` rows of parameters at a time. `moves` draws transitions in place of `rng`."""
        with np.errstate(all="ignore"):
            return self._paths(self.problem.parameters(theta), len(theta), rng, moves or rng)

    def _paths(
        self, parameters: dict[str, np.ndarray], count: int, rng: np.random.Generator, moves: Any
    ) -> Paths:
        daily = (
            interpret(self.program, parameters, count, moves)
            if self.random
            else self.kernel(parameters, count)[0]
        )
        ends = np.cumsum([len(nodes) for nodes in self.layout.values()])
        rows = dict(zip(self.layout, np.split(daily, ends[:-1]), strict=False))
        if ("matrix", "rt") in rows:
            matrix = rows["matrix", "rt"]
            rows["output", "rt"] = matrix if len(matrix) == 1 else spectral_radius(matrix)[None]
        paths = Paths()
        for role in ROLES:
            for (its_role, name), values in rows.items():
                if its_role == role:
                    paths.series[role, name] = values[0] if len(values) == 1 else values.transpose(1, 2, 0)
        whole = {name: values for (_, name), values in reversed(paths.series.items()) if values.ndim == 2}
        paths.estimates = self.assembly.outputs.estimates(whole)
        for series in self.assembly.series:
            name = series.name
            expected, *arguments = rows["compared", name]
            paths.compared[name] = paths.predicted[name] = expected
            if series.noise:
                given = dict(zip(series.arguments, arguments, strict=True)) | series.options
                drawn = series.noise.draw(rng, expected, **given)
                paths.predicted[name] = np.where(np.isfinite(expected), drawn, np.nan)
                paths.log_density[name] = rows["density", name][0][series.fitted]
        for survey in self.assembly.surveys:
            paths.positivity[survey.name] = share = survey.positivity(
                rows["survey", survey.name][0], parameters
            )
            if survey.fitted:
                paths.survey_log_density[survey.name] = survey.log_density(share, parameters)
        return paths
