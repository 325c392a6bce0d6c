"""Serosurveys: the share of people with antibodies, measured on some dates."""

import datetime as dt
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from .base import Date, Formula, Section, refuse
from .priors import Prior


def _value_or_prior(value: Any) -> str:
    return "<prior>" if isinstance(value, dict | Section) else "<value>"


ValueOrPrior = Annotated[
    Annotated[Formula, Tag("<value>")] | Annotated[Prior, Tag("<prior>")], Discriminator(_value_or_prior)
]
Z95 = 1.959964
CHANCE = "sensitivity + specificity is at or below 1, so the test is no better than chance"


def _not_a_percentage(value: Any) -> Any:
    if isinstance(value, int | float) and 1 < value <= 100:
        raise refuse("E307", f"{value:g} is not between 0 and 1", f"Write {value:g}% as {value / 100:.6g}.")
    return value


Fraction = Annotated[float, Field(ge=0, le=1), BeforeValidator(_not_a_percentage)]


class Ages(Section):
    youngest: Annotated[int, Field(ge=0)] = 0
    oldest: Annotated[int, Field(ge=0)] | None = None


class SurveyResult(Section):
    """Give `tested` with `positive` or `estimate`, or `estimate` with its 95% `lower` and `upper`."""

    tested: Annotated[int, Field(ge=1, le=10**10)] | None = None
    positive: Annotated[int, Field(ge=0)] | None = None
    estimate: Fraction | None = None
    """The share that tested positive."""
    lower: Fraction | None = None
    upper: Fraction | None = None

    @property
    def sample(self) -> tuple[float, float]:
        """Positives and sample size. An interval becomes the simple random sample that is as precise."""
        if self.estimate is not None and self.lower is not None and self.upper is not None:
            error = (self.upper - self.lower) / (2 * Z95)
            size = self.estimate * (1 - self.estimate) / error**2
            return self.estimate * size, size
        assert self.tested
        return round(self.estimate * self.tested) if self.estimate else self.positive or 0, self.tested

    @property
    def figures(self) -> set[str]:
        return {key for key in SurveyResult.model_fields if getattr(self, key) is not None}

    def _is_complete(self) -> bool:
        counted = self.figures in ({"tested", "positive"}, {"tested", "estimate"})
        return counted or self.figures - {"tested"} == {"estimate", "lower", "upper"}

    @model_validator(mode="after")
    def _possible_figures(self) -> Self:
        has_interval = self.lower is not None
        if not self._is_complete():
            hint = "Give tested with positive or estimate, or estimate with lower and upper."
            raise refuse("E202", "the survey's result is not given in one way", hint)
        if self.tested and (self.positive or 0) > self.tested:
            message = f"{self.positive} positives are more than the {self.tested} tested"
            raise refuse("E307", message, "Check the two figures against the source.")
        lower, estimate, upper = self.lower or 0, self.estimate or 0, self.upper or 0
        if has_interval and not (lower <= estimate <= upper and upper - lower > 1e-9 and 0 < estimate < 1):
            hint = "They are fractions, with lower <= estimate <= upper and 0 < estimate < 1."
            raise refuse("E307", f"{estimate} ({lower} to {upper}) is not an estimate and interval", hint)
        return self


class Survey(SurveyResult):
    """A result, with when, among whom and by what test it was measured."""

    start: Date
    end: Date | None = None
    """The model's prevalence is averaged over the starts of the days from `start` to `end`."""
    ages: Ages = Ages()
    sensitivity: ValueOrPrior = 1
    """Leave it and `specificity` at 1 for an estimate that is already corrected for the test."""
    specificity: ValueOrPrior = 1
    seroconversion: ValueOrPrior = 14
    """Days from infection to antibodies."""
    seroconversion_shape: Literal["step", "linear", "exponential"] = "step"
    """Everyone converts on that day; or evenly up to it; or after an exponential wait of that mean."""
    half_life: ValueOrPrior | None = None
    """Days in which half of those with antibodies lose them. Without it nobody does."""
    likelihood: Literal["binomial", "beta_binomial"] = "binomial"
    concentration: ValueOrPrior | None = None
    """The beta-binomial's a + b."""
    fit: bool = True
    """False draws the survey beside the fit as a check."""
    source: str = ""

    @property
    def last_day(self) -> dt.date:
        return self.end or self.start

    @model_validator(mode="after")
    def _possible_design(self) -> Self:
        if self.last_day < self.start:
            raise refuse("E307", "the survey ends before it starts", "Check start and end.")
        if self.ages.oldest is not None and self.ages.oldest < self.ages.youngest:
            raise refuse("E307", "the oldest age is below the youngest", "Check ages.")
        if self.likelihood == "beta_binomial" and self.concentration is None:
            raise refuse("E202", "a beta-binomial needs a concentration", "Give a value or a prior.")
        return self
