"""Observations: how a model's prediction is compared with a reported series."""

from typing import Annotated, Literal

from pydantic import Field

from .base import Date, Formula, Identifier, Section
from .model import Delay


class LognormalNoise(Section):
    """ln observed ~ Normal(ln expected, sigma^2 + 1/observed). Days with no count above 0 are left out."""

    dist: Literal["lognormal"]
    sigma: Formula
    count_variance: bool = True
    """Whether the variance includes 1/observed, the counting error."""


class PoissonNoise(Section):
    dist: Literal["poisson"]


class NegativeBinomialNoise(Section):
    """The variance is expected + expected^2 / size."""

    dist: Literal["negative_binomial"]
    size: Formula


class BinomialNoise(Section):
    """Each of `trials` people is counted with probability expected / trials.

    Multinomial observations with the same `trials` formula share those people out among them.
    """

    dist: Literal["binomial", "multinomial"]
    trials: Formula


class NormalNoise(Section):
    dist: Literal["normal"]
    sigma: Formula


class BetaNoise(Section):
    """For a fraction: Beta(concentration x expected, concentration x (1 - expected))."""

    dist: Literal["beta"]
    concentration: Formula


Likelihood = Annotated[
    LognormalNoise | PoissonNoise | NegativeBinomialNoise | BinomialNoise | NormalNoise | BetaNoise,
    Field(discriminator="dist"),
]


class Observation(Section):
    expected: Formula
    """The day's expected report, added up over age bands."""
    likelihood: Likelihood | None = None
    """Without one, the series is shown beside the fit and not fitted."""
    series: Identifier | None = None
    """The data's series to compare with; by default, the one of the observation's own name."""
    observed: Formula | None = None
    """A formula of the data to compare with instead, such as active cases."""
    start: Date | None = None
    end: Date | None = None
    delay: Delay | None = None
    """From the event to its report."""
    weekday: bool = False
    """Fit a day-of-week effect: parameters NAME_weekday1 (Monday) to 7, on the log scale."""
