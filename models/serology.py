"""What a serosurvey should find, given the infections before it."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from scipy import special

from ..schemas.definitions import SURVEY_SETTINGS, survey_setting
from ..schemas.errors import Fault, InputError, Notice
from ..schemas.scenario import Scenario
from .graph import evaluate
from .outputs import Outputs

OLDEST_BAND_YEARS = 20  # how wide the open last band is taken to be, when a survey covers part of it


class Serosurvey:
    def __init__(self, outputs: Outputs, name: str) -> None:
        system = outputs.system
        scenario, inputs, key = system.scenario, system.inputs, f"surveys.{name}"
        self.name, self.declared = name, scenario.surveys[name]
        survey = self.declared
        self.days = np.arange(inputs.day(survey.start), inputs.day(survey.last_day) + 1)
        self.fitted = bool(survey.fit and self.days[-1] < system.fit_days)
        self.settings = {
            field: system.now.single(formula, f"{key}.{field}")
            for field in SURVEY_SETTINGS
            if (formula := survey_setting(scenario, name, field)) is not None
        }
        system.notices += [Notice("survey", f"Survey {name} {text}.") for text in self._remarks(scenario)]
        infections, seeded = outputs.infections, outputs.seeded
        if any(flow.infects for flow in scenario.model.flows.values()):
            covered = coverage(scenario.model.age_bands, survey.ages.youngest, survey.ages.oldest)
            people = covered @ inputs.population
        else:  # the model's own output stands in, and it has no ages
            infections, seeded = [outputs.node("infections")], [system.graph.zero]
            covered, people = np.ones(1), inputs.population.sum()
        if not people > 0:
            raise InputError(Fault("E307", "nobody in the region is of the survey's ages", f"{key}.ages"))
        self.infected, self.infected_before = (
            system.graph.sum(x * share / people for x, share in zip(by_band, covered, strict=True))
            for by_band in (infections, seeded)
        )

    def _remarks(self, scenario: Scenario) -> Iterator[str]:
        survey = self.declared
        if survey.fit and not self.fitted:
            yield "ends after period.fit_until, so it is only a check"
        by_age = scenario.model.age_bands and any(flow.infects for flow in scenario.model.flows.values())
        if (survey.ages.youngest or survey.ages.oldest is not None) and not by_age:
            yield "covers some ages, but the model's infections have none, so it is compared with everyone"
        if survey.likelihood == "binomial" and survey.concentration is not None:
            yield "has a concentration, which does nothing without likelihood: beta_binomial"

    def positivity(self, infected: np.ndarray, parameters: Mapping[str, np.ndarray]) -> np.ndarray:
        """The share expected to test positive, from the share infected on each (day, draw)."""
        before, *values = evaluate([self.infected_before, *self.settings.values()], parameters)
        given = dict(zip(self.settings, values, strict=True))
        sensitivity, specificity, delay = given["sensitivity"], given["specificity"], given["seroconversion"]
        waning = np.log(2) / given.get("half_life", np.inf)
        last, first = self.days[-1], self.days[0]
        positive = antibodies(
            np.arange(last + 1.0)[:, None], self.declared.seroconversion_shape, delay, waning
        )
        # Each day's infections, weighted by their mean positivity over the survey's days.
        running, days = np.cumsum(positive, axis=0), np.arange(last)
        weights = (running[last - days] - running[np.maximum(first - days - 1, 0)]) / len(self.days)
        prevalence = (infected[:last] * weights).sum(axis=0)
        prevalence = np.clip(prevalence + before * np.exp(-waning * self.days[:, None]).mean(axis=0), 0, 1)
        # A prior without bounds can draw settings that no test has.
        possible = (np.maximum(sensitivity, specificity) <= 1) & (sensitivity + specificity > 1)
        possible = possible & (delay >= 0) & (waning >= 0)
        return np.where(possible, sensitivity * prevalence + (1 - specificity) * (1 - prevalence), np.nan)

    def log_density(self, p: np.ndarray, parameters: Mapping[str, np.ndarray]) -> np.ndarray:
        positive, tested = self.declared.sample
        negative = tested - positive
        ways = -np.log(tested + 1) - special.betaln(positive + 1, negative + 1)
        if self.declared.likelihood == "binomial":
            return ways + special.xlogy(positive, p) + special.xlog1py(negative, -p)
        # Past this it is binomial, and rounding would swamp the difference.
        concentration = np.minimum(evaluate([self.settings["concentration"]], parameters)[0], 1e9)
        a, b = concentration * p, concentration * (1 - p)
        return np.where(
            (a > 0) & (b > 0),
            ways + special.betaln(a + positive, b + negative) - special.betaln(a, b),
            -np.inf,
        )

    def replicate(
        self, p: np.ndarray, parameters: Mapping[str, np.ndarray], rng: np.random.Generator
    ) -> np.ndarray:
        """For each draw, the share positive in a new survey like this one."""
        tested, share = max(round(self.declared.sample[1]), 1), np.clip(np.nan_to_num(p), 1e-12, 1 - 1e-12)
        if self.declared.likelihood == "beta_binomial":
            concentration = np.maximum(evaluate([self.settings["concentration"]], parameters)[0], 1e-9)
            share = rng.beta(concentration * share, concentration * (1 - share))
        return np.where(np.isnan(p), np.nan, rng.binomial(tested, share) / tested)


def antibodies(since: np.ndarray, shape: str, delay: Any, waning: Any) -> np.ndarray:
    """The share with antibodies, this many days after the start of the day of their infection."""
    delay = np.maximum(delay, 1e-9)
    if shape == "step":
        return np.clip(since - delay, 0, 1) * np.exp(-waning * np.maximum(since - delay, 0))
    if shape == "linear":
        converting = np.minimum(since, delay)
        return (
            converting / delay * special.exprel(-waning * converting) * np.exp(-waning * (since - converting))
        )
    slower, gap = np.minimum(1 / delay, waning), np.abs(1 / delay - waning)
    return since / delay * np.exp(-slower * since) * special.exprel(-gap * since)


def coverage(age_bands: list[int] | None, youngest: int, oldest: int | None) -> np.ndarray:
    """The share of each band that a survey covers, taking ages as even within a band."""
    if not age_bands:
        return np.ones(1)
    lower = np.array(age_bands, dtype=float)
    upper = np.append(lower[1:], lower[-1] + OLDEST_BAND_YEARS)
    overlap = np.minimum(upper, np.inf if oldest is None else oldest + 1) - np.maximum(lower, youngest)
    return np.clip(overlap / (upper - lower), 0, 1)
