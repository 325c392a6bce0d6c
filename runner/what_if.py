"""A what-if: a run's own scenario and a changed one, ready to be replayed on the same draws."""

import datetime as dt
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..models.graph import STATE, substitute
from ..models.kernel import Kernel
from ..models.problem import Problem
from ..models.program import interpret
from ..models.trajectories import Trajectories
from ..outputs import words
from ..schemas.errors import Fault, InputError, Notice
from ..schemas.scenario import Scenario
from ..schemas.validate import validate_scenario
from .cell import digest
from .config.compose import Folders, compose
from .config.paths import map_paths
from .fitted import Fitted

_TRIAL_DRAWS = 64  # enough to find the day on which the two scenarios part


@dataclass
class WhatIf:
    fitted: Fitted
    problems: list[Problem]  # the baseline's, and the what-if's
    notices: list[Notice] = field(default_factory=list)
    first_change: dt.date | None = None
    possible: np.ndarray = field(init=False)  # for each draw

    @property
    def id(self) -> str:
        problem = self.problems[1]
        nameless = map_paths(problem.scenario.as_dict(), lambda path: Path(path).name)
        return digest([self.fitted.id, nameless, [file.sha256 for file in problem.inputs.files]])

    def theta(self, problem: Problem) -> np.ndarray:
        """The stored draws. A parameter that the run lacks is drawn from its prior, alike in every cell."""
        z = np.empty((self.fitted.log_likelihood.size, len(problem.names)))
        for column, name in zip(z.T, problem.names, strict=True):
            rng = np.random.default_rng([problem.scenario.seed, zlib.crc32(name.encode())])
            column[:] = rng.standard_normal(len(z))
        return problem.prior.transform(z, self.fitted.draws)


def prepare_what_if(fitted: Fitted, overrides: Sequence[str], config_dirs: Folders = ()) -> WhatIf:
    """Everything that can be refused is refused here, before anything is written."""
    frozen = [*fitted.frozen, "trajectories.compartments=false"]
    composed = compose(fitted.folder, [*frozen, *overrides], config_dirs)
    with composed.placed():
        if faults := _needs_a_fit(fitted, composed.scenario):
            raise InputError(faults)
        notices = list(fitted.check(composed.scenario.data))
        scenarios = [_baseline(fitted.scenario, composed.scenario), composed.scenario]
        what_if = WhatIf(fitted, [Problem(x, fitted.inputs(x), fitting=False) for x in scenarios], notices)
        _leave_out_impossible(what_if)
    what_if.first_change = _first_change(what_if)
    notices += _remarks(what_if)
    if composed.scenario.model.noise and (what_if.first_change or dt.date.max) <= fitted.last_fitted:
        _stop_filtering(what_if)
    return what_if


def _needs_a_fit(fitted: Fitted, scenario: Scenario) -> list[Fault]:
    run, period = fitted.scenario, scenario.period
    changed = {
        "period.start": period.start != fitted.start,
        "period.fit_until": period.fit_until != fitted.last_fitted,
        "period.lead_in": period.lead_in != run.period.lead_in,
        "sampler": scenario.sampler != run.sampler,
    }
    for section in ("priors", "assumptions"):
        for name, prior in getattr(scenario, section).items():
            before = getattr(run, section).get(name)
            changed[f"{section}.{name}"] = (
                hasattr(prior, "dist") and hasattr(before, "dist") and prior != before
            )
    hint = "Fit again with episweep run. To give a parameter one value, write fix.NAME=VALUE."
    faults = [
        Fault("E105", "a projection replays the stored fit, so this cannot change", key, hint, "command line")
        for key, differs in changed.items()
        if differs
    ]
    if period.end is None or period.end < fitted.last_fitted:
        message = f"a projection cannot end before the last day fitted, {fitted.last_fitted}"
        faults.append(
            Fault("E306", message, "period.end", "Its daily series can be read on any earlier day.")
        )
    return faults


def _baseline(run: Scenario, changed: Scenario) -> Scenario:
    """The run's scenario, with those overrides that say how to look and not what happens."""
    baseline = run.model_copy(
        update={key: getattr(changed, key) for key in ("name", "period", "data", "trajectories", "seed")}
    )
    model = run.model.model_copy(
        update={key: getattr(changed.model, key) for key in ("outputs", "estimates", "steps_per_day")}
    )
    with suppress(InputError):  # an output may name something that only the what-if has
        return validate_scenario(baseline.model_copy(update={"model": model}).as_dict())
    return baseline


def _leave_out_impossible(what_if: WhatIf) -> None:
    what_if.possible = np.ones(what_if.fitted.log_likelihood.size, bool)
    for problem in what_if.problems:
        theta = what_if.theta(problem)
        with np.errstate(all="ignore"):
            possible = (
                Kernel(problem.assembly.margin_program())(problem.parameters(theta), len(theta))[1][0] >= 0
            )
        if (lost := what_if.possible & ~possible).any():
            fault = _broken(problem, theta[lost][:1])
            if not (what_if.possible & possible).any():
                raise InputError(fault)
            message = f"{lost.sum():,} of {len(lost):,} draws are left out of both scenarios, because in them"
            what_if.notices.append(Notice("draws_left_out", f"{message} {fault.message} ({fault.key})."))
        what_if.possible &= possible


def _broken(problem: Problem, theta: np.ndarray) -> Fault:
    """The condition that this draw breaks first."""
    system = problem.assembly.system
    margins = substitute(list(system.conditions), {system.clock: system.daily.t})
    values = interpret(system.program([*margins, *system.people]), problem.parameters(theta), 1)[:, :, 0]
    days, which = np.nonzero(~(values[: len(margins)].T >= -1e-9))
    emptied = np.flatnonzero((values[len(margins) :] < -1).any(axis=0))
    # A compartment below zero makes rates negative too, so the rates are to blame only if they were first.
    by_itself = len(days) and not margins[which[0]].varies & STATE
    if by_itself or (len(days) and not (len(emptied) and emptied[0] <= days[0])):
        fault = list(system.conditions.values())[which[0]]
        return Fault(fault.code, f"{fault.message} on {problem.inputs.dates[days[0]]}", fault.key, fault.hint)
    hint = "The rates are too fast for the time step: raise this, or make a smaller change."
    return Fault("E302", "a compartment falls below zero", "model.steps_per_day", hint)


def _first_change(what_if: WhatIf) -> dt.date | None:
    rows = np.flatnonzero(what_if.possible)
    rows, rng = rows[:: 1 + len(rows) // _TRIAL_DRAWS], np.random.default_rng(0)
    before, after = (
        Trajectories(x, random=False)(what_if.theta(x)[rows], rng).series for x in what_if.problems
    )
    differs = np.zeros(what_if.problems[0].inputs.days, bool)
    for key in before.keys() & after.keys():
        if key[0] in ("output", "expected"):
            differs |= ~np.isclose(before[key], after[key], rtol=1e-9, atol=0, equal_nan=True).all(axis=1)
    return what_if.problems[0].inputs.dates[differs][0].item() if differs.any() else None


def _remarks(what_if: WhatIf) -> list[Notice]:
    baseline, changed = what_if.problems
    notices = [x for x in changed.notices if x not in baseline.notices and x.code != "unused_prior"]
    if new := [name for name in changed.names if name not in what_if.fitted.draws]:
        message = f"The run did not fit {words.listed(new)}, so the what-if draws on the prior alone."
        notices.append(Notice("drawn_from_prior", message))
    if what_if.first_change == what_if.fitted.start:
        message = (
            "The what-if differs from the first day on, and nothing was fitted again, so it shows another "
            "epidemic. To see how this one's estimates rest on an assumption, use episweep run -m."
        )
        notices.append(Notice("changed_from_start", message))
    elif what_if.first_change is None and changed.scenario != baseline.scenario:
        message = f"The overrides change nothing up to {changed.inputs.end}."
        if any((x.start or dt.date.min) > changed.inputs.end for x in changed.scenario.changes.values()):
            message += " A change starts after that day: give a later period.end."
        elif changed.scenario.region.lockdowns != baseline.scenario.region.lockdowns:
            message += " If the model has no model.mixing, move a curve's date or use changes.transmission."
        notices.append(Notice("nothing_changed", message))
    return notices


def _stop_filtering(what_if: WhatIf) -> None:
    """The filter would pull the changed epidemic back to the reports of the real one."""
    assert what_if.first_change
    last = what_if.first_change - dt.timedelta(days=1)
    for index, problem in enumerate(what_if.problems):
        observations = {
            name: x.model_copy(update={"end": min(x.end or last, last)})
            for name, x in problem.scenario.observations.items()
        }
        scenario = problem.scenario.model_copy(update={"observations": observations})
        what_if.problems[index] = Problem(scenario, problem.inputs, fitting=False)
    message = (
        f"The model's process noise follows the reports only up to {last}. From the first change on, both "
        "scenarios draw it at random, so the baseline strays from what was reported."
    )
    what_if.notices.append(Notice("filter_stopped", message))
