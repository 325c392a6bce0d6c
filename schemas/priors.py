"""Priors. An argument is a formula, so it may be a date or name another parameter."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .base import Formula, Section, refuse


class Uniform(Section):
    dist: Literal["uniform"]
    low: Formula
    high: Formula


class LogUniform(Section):
    dist: Literal["log_uniform"]
    low: Formula
    high: Formula


class Normal(Section):
    dist: Literal["normal"]
    mean: Formula
    sd: Formula


class TruncatedNormal(Section):
    """`mean` and `sd` are those of the normal before it is cut."""

    dist: Literal["truncated_normal"]
    mean: Formula
    sd: Formula
    low: Formula | None = None
    high: Formula | None = None


class HalfNormal(Section):
    dist: Literal["half_normal"]
    sd: Formula


class Lognormal(Section):
    """Give `mean` and `sd` on the natural scale, or `median` and `sigma`, the sd of the logarithm."""

    dist: Literal["lognormal"]
    mean: Formula | None = None
    sd: Formula | None = None
    median: Formula | None = None
    sigma: Formula | None = None

    @model_validator(mode="after")
    def _one_pair(self) -> Self:
        if set(arguments(self)) not in ({"mean", "sd"}, {"median", "sigma"}):
            raise refuse("E202", "a lognormal prior needs one pair", "Give mean and sd, or median and sigma.")
        return self


class Beta(Section):
    dist: Literal["beta"]
    a: Formula
    b: Formula


class Gamma(Section):
    dist: Literal["gamma"]
    shape: Formula
    rate: Formula


class Exponential(Section):
    """Give `mean` or `rate`."""

    dist: Literal["exponential"]
    mean: Formula | None = None
    rate: Formula | None = None

    @model_validator(mode="after")
    def _one_of(self) -> Self:
        if len(arguments(self)) != 1:
            raise refuse("E202", "an exponential prior needs one argument", "Give mean or rate.")
        return self


Prior = Annotated[
    Uniform | LogUniform | Normal | TruncatedNormal | HalfNormal | Lognormal | Beta | Gamma | Exponential,
    Field(discriminator="dist"),
]


def arguments(distribution: Section) -> dict[str, float | str]:
    """The formulas given to a prior or a likelihood, by name."""
    return {
        key: value
        for key, value in distribution
        if key != "dist" and value is not None and not isinstance(value, bool)
    }
