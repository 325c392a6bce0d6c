"""What a serosurvey should find, given the infections before it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import special

from ..schemas.definitions import SURVEY_SETTINGS, survey_setting
from ..schemas.errors import Fault, InputError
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
        covered = coverage(scenario.model.age_bands, survey.ages.youngest, survey.ages.oldest)
        if not covered @ inputs.population > 0:
            raise InputError(Fault("E307", "nobody in the region is of the survey's ages", f"{key}.ages"))
        weights = covered / (covered @ inputs.population)
        self.infected = system.graph.sum(x * w for x, w in zip(outputs.infections, weights, strict=True))
        self.infected_before = system.graph.sum(x * w for x, w in zip(outputs.seeded, weights, strict=True))

    def positivity(self, infected: np.ndarray, parameters: Mapping[str, np.ndarray]) -> np.ndarray:
        """The share expected to test positive, from the share infected on each (day, draw)."""
        before, *values = evaluate([self.infected_before, *self.settings.values()], parameters)
        given = dict(zip(self.settings, values, strict=True))
        waning = np.log(2) / given.get("half_life", np.inf)
        last, first = self.days[-1], self.days[0]
        since = np.arange(last + 1.0)[:, None]
        positive = antibodies(since, self.declared.seroconversion_shape, given["seroconversion"], waning)
        # Each day's infections, weighted by their mean positivity over the survey's days.
        running, days = np.cumsum(positive, axis=0), np.arange(last)
        weights = (running[last - days] - running[np.maximum(first - days - 1, 0)]) / len(self.days)
        prevalence = (infected[:last] * weights).sum(axis=0)
        prevalence = np.clip(prevalence + before * np.exp(-waning * self.days[:, None]).mean(axis=0), 0, 1)
        return given["sensitivity"] * prevalence + (1 - given["specificity"]) * (1 - prevalence)

    def log_density(self, p: np.ndarray, parameters: Mapping[str, np.ndarray]) -> np.ndarray:
        positive, tested = self.declared.sample
        negative = tested - positive
        ways = -np.log(tested + 1) - special.betaln(positive + 1, negative + 1)
        if self.declared.likelihood == "binomial":
            return ways + special.xlogy(positive, p) + special.xlog1py(negative, -p)
        concentration = evaluate([self.settings["concentration"]], parameters)[0]
        a, b = concentration * p, concentration * (1 - p)
        return np.where(
            (a > 0) & (b > 0),
            ways + special.betaln(a + positive, b + negative) - special.betaln(a, b),
            -np.inf,
        )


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
