"""A scenario and its data, as a prior and a batched log-likelihood."""

import functools
from typing import Any

import numpy as np

from ..schemas.causes import with_causes
from ..schemas.errors import Fault, InputError, Notice
from ..schemas.scenario import Scenario
from ..schemas.values import check_values
from .assembly import ROUNDING, Assembly
from .graph import evaluate
from .inputs import Inputs
from .kernel import Kernel
from .priors import Prior

TRIAL_DRAWS = 1000  # from the prior, to see that the model can start at all
PROBES = 64
BATCH = 4096


class Problem:
    def __init__(self, scenario: Scenario, inputs: Inputs, fitting: bool = True) -> None:
        """Without `fitting` there need be no counts."""
        self.scenario, self.inputs, self.fitting = scenario, inputs, fitting
        if faults := check_values(scenario, inputs.start, inputs.days, float(inputs.population.sum())):
            raise InputError(faults)
        self.assembly = assembly = Assembly(scenario, inputs)
        self.prior = Prior(assembly.system)
        self.names = self.prior.names
        self.pinned = {
            name: node.value
            for name, x in scenario.fix.items()
            if (node := assembly.system.now.total(x)).known
        }
        self.fitted_points = sum(int(series.fitted.sum()) for series in assembly.series)
        self.fitted_points += sum(survey.fitted for survey in assembly.surveys)
        self.notices = list(
            dict.fromkeys([*inputs.notices, *assembly.system.notices, *self._unused_priors()])
        )
        settled = [*scenario.fix, *(name for name, x in scenario.assumptions.items() if x is not None)]
        self.notices += [
            Notice("caveat", text) for name, text in scenario.caveats.items() if name not in settled
        ]
        if faults := self._impossible_starts() + (self._missing_counts() if fitting and self.names else []):
            raise InputError(faults)

    def __reduce__(self) -> tuple[Any, ...]:
        return Problem, (self.scenario, self.inputs, self.fitting)

    @functools.cached_property
    def kernel(self) -> Kernel:
        return Kernel(self.assembly.likelihood_program())

    def parameters(self, theta: np.ndarray) -> dict[str, np.ndarray]:
        """What the programs take in, from rows of parameters in the order of `names`."""
        return self.assembly.system.with_delays(dict(zip(self.names, theta.T, strict=True)))

    def log_likelihood(self, theta: np.ndarray) -> np.ndarray:
        """One value for each row. A draw that is impossible, or breaks the solver, gets minus infinity."""
        theta = np.atleast_2d(theta)
        if len(theta) > BATCH:
            return np.concatenate(
                [self.log_likelihood(theta[k : k + BATCH]) for k in range(0, len(theta), BATCH)]
            )
        with np.errstate(all="ignore"):
            parameters = self.parameters(theta)
            daily, (total, margin) = self.kernel(parameters, len(theta))
            for survey in self.assembly.surveys:
                if survey.fitted:
                    infected = daily[self.kernel.program.daily.index(survey.infected)]
                    total = total + survey.log_density(survey.positivity(infected, parameters), parameters)
        return np.where(np.isfinite(total) & (margin >= 0) & np.isfinite(theta).all(axis=1), total, -np.inf)

    def probe(self) -> np.ndarray:
        """The prior and likelihood at fixed points. Two problems that agree on them have one posterior."""
        for count in (PROBES, 64 * PROBES):
            theta = self._prior_draws(count)
            values = self.log_likelihood(theta)
            possible = np.flatnonzero(np.isfinite(values))[:PROBES]
            if len(possible) >= PROBES / 8:
                return np.concatenate([theta[possible[:8]].ravel(), possible, values[possible]])
        return np.array([np.nan])  # too little is possible to tell, and NaN agrees with nothing

    def _prior_draws(self, count: int) -> np.ndarray:
        return self.prior.transform(np.random.default_rng(0).standard_normal((count, len(self.names))))

    def _impossible_starts(self) -> list[Fault]:
        system = self.assembly.system
        theta = self._prior_draws(TRIAL_DRAWS)
        faults = [
            Fault(
                "E301",
                "no value can be drawn from this prior",
                system.parameters[name].key,
                "Check its arguments.",
            )
            for name, column in zip(self.names, theta.T, strict=True)
            if not np.isfinite(column).any()
        ]
        values = evaluate(system.at_start(list(system.conditions)), self.parameters(theta))
        broken = [
            with_causes(fault, self.scenario)
            for fault, x in zip(system.conditions.values(), values, strict=True)
            if not np.any(x >= -ROUNDING)
        ]
        return faults or broken

    def _missing_counts(self) -> list[Fault]:
        hint = "Look at the data with `episweep data`, and check the period."
        faults = [
            Fault("E407", f"the period has no value of {series.name} that can be fitted", series.key, hint)
            for series in self.assembly.series
            if series.noise and not series.fitted.any()
        ]
        if not faults and not self.fitted_points:
            hint = "Give an observation with a likelihood, or pin every parameter under fix."
            faults.append(Fault("E407", "there is nothing to fit", "observations", hint))
        return faults

    def _unused_priors(self) -> list[Notice]:
        definitions = self.assembly.system.definitions
        return [
            Notice("unused_prior", f"Nothing uses {name}, so its prior is left out.")
            for name in self.scenario.priors
            if name in definitions.names
            and not definitions.stem(name)
            and name not in [*self.names, *self.scenario.fix]
        ]
