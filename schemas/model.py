"""A model: compartments, the flows between them, and what is worked out from those."""

import itertools
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, field_validator, model_validator

from . import limits
from .base import Formula, Identifier, Section, refuse

REST = "rest"  # whatever the other branches, or the other compartments, leave over


def _shape(value: Any) -> str:
    return "<mapping>" if isinstance(value, dict) else "<list>" if isinstance(value, list) else "<one>"


ByAge = Annotated[
    Annotated[Formula, Tag("<one>")] | Annotated[list[Formula], Tag("<list>")], Discriminator(_shape)
]
Sources = Annotated[
    Annotated[Identifier, Tag("<one>")] | Annotated[list[Identifier], Tag("<list>")], Discriminator(_shape)
]
Targets = Annotated[
    Annotated[Identifier, Tag("<one>")] | Annotated[dict[Identifier, Formula], Tag("<mapping>")],
    Discriminator(_shape),
]
Mixing = dict[str, Formula]


class Flow(Section):
    source: Sources | None = Field(default=None, alias="from")
    """Where people come from: one compartment, several alike, or none for births."""
    to: Targets | None = None
    """Where they go: one compartment, several with their fractions, or none to leave the model."""
    rate: Formula | None = None
    """Per person in the source, per day."""
    amount: Formula | None = None
    """People per day, in place of a rate."""
    stages: Annotated[int, Field(ge=1, le=limits.STATES)] = 1
    """Erlang stages of the stay in the source. Its mean is still 1 / rate."""
    infects: bool = False
    """Whether these are new infections."""

    @property
    def sources(self) -> list[str]:
        return [self.source] if isinstance(self.source, str) else self.source or []

    @property
    def targets(self) -> dict[str, float | str]:
        return {self.to: 1} if isinstance(self.to, str) else self.to or {}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.rate is None) == (self.amount is None):
            hint = "Give rate (per person per day) or amount (people per day)."
            raise refuse("E202", "a flow needs exactly one of rate and amount", hint)
        if not self.sources and not self.targets:
            raise refuse("E202", "the flow joins nothing", "Give from, to, or both.")
        if self.rate is not None and not self.sources:
            raise refuse(
                "E202", "a rate is per person, but the flow has no source", "Give from, or an amount."
            )
        if self.amount is not None and (len(self.sources) > 1 or self.stages > 1):
            raise refuse("E203", "an amount cannot have stages or several sources", "Give a rate.")
        if len(set(self.sources)) < len(self.sources):
            raise refuse("E205", "a source is listed twice", "List each once.")
        if list(self.targets.values()).count(REST) > 1:
            raise refuse("E303", "two branches take the rest", "Give all but one a fraction.")
        return self


class DelayPart(Section):
    dist: Literal["gamma", "lognormal"] = "gamma"
    mean: Formula
    sd: Formula


class Delay(Section):
    """A distribution of whole days: `mean` and `sd`, a sum of independent `parts`, or listed `weights`."""

    dist: Literal["gamma", "lognormal"] = "gamma"
    mean: Formula | None = None
    sd: Formula | None = None
    parts: list[DelayPart] | None = Field(default=None, min_length=1, max_length=10)
    weights: list[Formula] | None = Field(default=None, min_length=1, max_length=limits.DELAY_DAYS)
    """The shares delayed by `shortest` days, one day more, and so on."""
    shortest: Annotated[int, Field(ge=0, le=limits.DELAY_DAYS)] = 0
    """Shorter delays count as this long. A delay that feeds back into the flows needs at least 1."""
    longest: Annotated[int, Field(ge=1, le=limits.DELAY_DAYS)] = 60
    """Longer delays count as this long."""

    @property
    def summands(self) -> list[DelayPart]:
        if self.mean is not None and self.sd is not None:
            return [DelayPart(dist=self.dist, mean=self.mean, sd=self.sd)]
        return self.parts or []

    @property
    def lags(self) -> range:
        return range(self.shortest, self.shortest + len(self.weights) if self.weights else self.longest + 1)

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = {key for key in ("mean", "sd", "parts", "weights") if getattr(self, key) is not None}
        if given not in ({"mean", "sd"}, {"parts"}, {"weights"}):
            raise refuse("E202", "the delay is not given in one way", "Give mean and sd, parts, or weights.")
        if not self.lags:
            raise refuse("E203", "longest is below shortest", "Raise longest.")
        return self


class Estimate(Section):
    """One number for each draw, taken from an output between two days."""

    of: Identifier
    take: Literal["last", "mean", "median", "sum", "max", "day_of_max"] = "last"
    start: Formula | None = None
    end: Formula | None = None


class ProcessNoise(Section):
    """Each day's state is drawn about the deterministic step. A filter integrates the draws out."""

    dist: Literal["dirichlet"]
    concentration: Formula


class Model(Section):
    kind: Literal["ode", "daily"] = "ode"
    """`ode` is solved by fourth-order Runge-Kutta; `daily` takes one difference step a day."""
    steps_per_day: Annotated[int, Field(ge=1, le=1024)] = 1
    age_bands: list[Annotated[int, Field(ge=0)]] | None = Field(default=None, max_length=limits.AGE_BANDS)
    """The youngest age of each band, from 0. Without it the population is one group."""
    compartments: list[Identifier] = []
    initial: dict[Identifier, ByAge] = {}
    """People at time 0; unnamed compartments start empty, and `rest` fills one up to the population."""
    constants: dict[Identifier, ByAge] = {}
    """Numbers, or lists with a number for each age band."""
    derived: dict[Identifier, Formula] = {}
    """Names for formulas."""
    mixing: dict[Literal["usual", "lockdown"], Mixing] = {}
    """The weight of each setting's contacts. Without `usual` they all count in full."""
    flows: dict[Identifier, Flow] = {}
    delays: dict[Identifier, Delay] = {}
    noise: ProcessNoise | None = None
    outputs: dict[Identifier, Formula] = {}
    """Daily series to store, beside the standard ones or in their place."""
    estimates: dict[Identifier, Estimate] = {}
    """Numbers to summarise, beside the standard ones or in their place."""

    @property
    def bands(self) -> int:
        return len(self.age_bands) if self.age_bands else 1

    def stages(self, compartment: str) -> int:
        return max([1, *(flow.stages for flow in self.flows.values() if compartment in flow.sources)])

    @field_validator("age_bands")
    @classmethod
    def _rising_from_zero(cls, ages: list[int] | None) -> list[int] | None:
        if ages and (ages[0] != 0 or any(a >= b for a, b in itertools.pairwise(ages))):
            raise refuse("E203", "age bands must start at 0 and rise", "Write them as [0, 20, 65].")
        return ages or None
