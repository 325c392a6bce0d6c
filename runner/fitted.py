"""A finished run opened for replay, and checked to be what was fitted."""

import datetime as dt
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..models.inputs import Inputs
from ..models.problem import Problem
from ..outputs.draws import pooled
from ..outputs.forecast import origin_of
from ..outputs.result import Result
from ..schemas.data import Data
from ..schemas.errors import Fault, InputError, Notice
from ..schemas.scenario import Scenario
from .cell import digest
from .config.compose import compose
from .config.paths import map_paths
from .data.inputs import load_inputs
from .record import data_fingerprint

_CHECKED_DRAWS = 64


class Fitted:
    def __init__(self, folder: Path) -> None:
        result = Result(folder)
        self.folder, self.about = folder, result.metadata
        self.id = digest([self.about[key] for key in ("scenario", "files", "versions", "max_log_likelihood")])
        self.draws = {str(name): pooled(x) for name, x in result.group("posterior").data_vars.items()}
        self.log_likelihood = result.group("sample_stats")["total_log_likelihood"].values  # (chain, draw)
        self.scenario = scenario = compose(folder).scenario
        recorded = Scenario.model_validate(self.about["scenario"]).as_dict()
        if map_paths(scenario.as_dict(), lambda path: Path(path).name) != recorded:
            hint = "Put it back, and give the change as an override."
            place = str(folder / "scenario.yaml")
            raise InputError(Fault("E502", "it was edited after the run", hint=hint, place=place))
        self.start, self.end = result.dates[[0, -1]].tolist()
        self.last_fitted: dt.date = min(scenario.period.fit_until or self.end, self.end)
        self.origin = origin_of(result)
        self._checked: dict[str, list[Notice]] = {}

    @property
    def frozen(self) -> list[str]:
        """Overrides that spell out what the run took from its data, so that a longer period moves nothing."""
        words = [
            f"period.start={self.start}",
            f"period.end={self.end}",
            f"period.fit_until={self.last_fitted}",
        ]
        random = self.scenario.trajectories
        if random.stochastic and not random.stochastic_from and self.last_fitted == self.end:
            words.append(f"trajectories.stochastic_from={self.start}")
        return words

    def inputs(self, scenario: Scenario) -> Inputs:
        days = ((self.end if self.scenario.period.end else self.last_fitted) - self.start).days + 1
        return replace(load_inputs(scenario), days_at_fit=days)

    def check(self, data: Data) -> list[Notice]:
        """The stored draws must still have their stored likelihood, with the counts read as `data` says."""
        if (key := data.model_dump_json()) not in self._checked:
            self._checked[key] = self._check(data)
        return self._checked[key]

    def _check(self, data: Data) -> list[Notice]:
        composed = compose(self.folder, self.frozen)
        scenario = composed.scenario.model_copy(update={"data": data})
        with composed.placed():
            problem = Problem(scenario, self.inputs(scenario), fitting=False)
        known = {file["sha256"] for file in self.about["files"]}
        changed = [file for file in problem.inputs.files if file.sha256 not in known]
        same = (
            set(problem.names) == set(self.draws)
            and data_fingerprint(problem) == self.about["data_fingerprint"]
        )
        if same:
            stored = self.log_likelihood.ravel()
            rows = np.unique(np.linspace(0, len(stored) - 1, _CHECKED_DRAWS).astype(int))
            theta = np.array([self.draws[name][rows] for name in problem.names]).T.reshape(len(rows), -1)
            same = np.allclose(problem.log_likelihood(theta), stored[rows], rtol=1e-7, atol=1e-5)
        hint = "Put the earlier file back, or fit again with episweep run."
        # With nothing fitted, the likelihood cannot vouch for a file.
        if changed and not (same and problem.fitted_points):
            message = "the file has changed since the run, and the stored draws are no longer its fit"
            raise InputError(Fault("E409", message, x.key, hint, x.path or x.name) for x in changed)
        if not same:
            cause = (
                "data is read differently" if data != self.scenario.data else "this version works them out"
            )
            message = f"the stored draws do not have their stored likelihood when {cause}"
            raise InputError(
                Fault("E502", message, hint="Fit again with episweep run.", place=str(self.folder))
            )
        return [
            Notice("file_changed", f"{file.name} has changed since the run, though not in what was fitted.")
            for file in changed
        ]
