"""A scenario: everything that decides a result."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from . import limits
from .base import Date, Formula, Identifier, Section, refuse
from .changes import Change
from .curves import Curve
from .data import Data
from .definitions import formulas
from .formula import Call, label, parse, walk
from .model import Model
from .observations import Observation
from .priors import Prior
from .region import Region
from .sampler import Sampler
from .surveys import Survey, ValueOrPrior

FORMAT = 1  # of scenario files


class Period(Section):
    start: Date | None = None
    """The first day; by default, `lead_in` days before the first report."""
    end: Date | None = None
    """The last day modelled; by default, the last day of the data."""
    lead_in: Annotated[int, Field(ge=0, le=limits.DAYS)] = 14
    fit_until: Date | None = None
    """Nothing reported after this day is read, so the days from here to `end` are a forecast."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for key, day in (("end", self.end), ("fit_until", self.fit_until)):
            if self.start and day and day < self.start:
                raise refuse("E306", f"{key} ({day}) is before start ({self.start})", "Check the dates.")
        if self.start and self.end and (self.end - self.start).days >= limits.DAYS:
            raise refuse("E106", f"the period is longer than {limits.DAYS} days", "Check the years.")
        return self


class Trajectories(Section):
    compartments: bool = True
    """Whether the compartments are stored. They are most of a run's size."""
    stochastic: bool = False
    """Whether whole people move at random (chain-binomial) in the stored trajectories."""
    stochastic_from: Date | None = None
    """The first day on which they do: by default the first of the forecast, or else of the period."""


class Scenario(Section):
    format: Literal[1] = 1
    name: str = "scenario"
    description: str = ""
    period: Period = Period()
    region: Region = Region()
    data: Data = Data()
    assumptions: dict[Identifier, ValueOrPrior | None] = {}
    """What is assumed and swept: each a value, a prior, or null."""
    model: Model
    curves: dict[Identifier, Curve] = {}
    changes: dict[Identifier, Change] = {}
    """Factors on a flow, a curve or another name between two dates. `transmission` is every infection."""
    priors: dict[Identifier, Prior] = {}
    fix: dict[Identifier, Formula] = {}
    """Parameters pinned to a value."""
    observations: dict[Identifier, Observation] = {}
    surveys: dict[Identifier, Survey] = {}
    caveats: dict[Identifier, str] = {}
    """Warnings for results to carry. One named after a pinned parameter or a given assumption is left out."""
    sampler: Sampler = Sampler()
    trajectories: Trajectories = Trajectories()
    seed: Annotated[int, Field(ge=0)] = 1

    def series(self) -> list[str]:
        """The data's series that the scenario reads, such as cases and deaths."""
        names = [obs.series or name for name, obs in self.observations.items() if obs.observed is None]
        for use in formulas(self):
            for part, _ in walk(parse(use.formula)):
                if isinstance(part, Call) and part.function in ("reported", "reported_total"):
                    names.append(label(part))
        return list(dict.fromkeys(names))

    def as_dict(self) -> dict:
        """Plain values that validate back to this scenario, as written to scenario.yaml."""
        plain = self.model_dump(mode="json", by_alias=True, exclude_none=True)
        plain["assumptions"] = {name: plain["assumptions"].get(name) for name in self.assumptions}
        return plain
