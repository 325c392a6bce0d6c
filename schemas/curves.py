"""Curves: quantities that vary with time."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from . import limits
from .base import Formula, Section, refuse


def _list_or_family(value: Any) -> str:
    return "<list>" if isinstance(value, list | tuple) else "<family>"


# A list, or one name such as `beta_k` that stands for the parameters beta1, beta2, ...
Family = Annotated[str, Field(pattern=r"^[^\W\d]\w*_k$")]
Numbered = Annotated[
    Annotated[list[Formula], Field(max_length=limits.PARAMETERS), Tag("<list>")]
    | Annotated[Family, Tag("<family>")],
    Discriminator(_list_or_family),
]
Count = Annotated[int, Field(ge=1, le=limits.PARAMETERS)]
Link = Literal["identity", "log", "logit"]


def _count(key: str, stated: int | None, values: Any, at: Any, extra: int) -> int:
    """How many values a curve has. `extra` is how many more values than times."""
    counts = [stated] if stated else []
    counts += [len(values)] if isinstance(values, list) else []
    counts += [len(at) + extra] if isinstance(at, list) else []
    if not counts:
        raise refuse("E202", "the number of values is not known", f"Give {key}, or list the values.")
    if len(set(counts)) > 1 or counts[0] < 1:
        rule = "one more value than it has change dates" if extra else "one value for each time"
        raise refuse("E305", f"values, at and {key} do not agree in number", f"This curve needs {rule}.")
    return counts[0]


class Constant(Section):
    form: Literal["constant"]
    value: Formula


class Steps(Section):
    """Constant within windows. A change inside a day gives that day the time-weighted mean."""

    form: Literal["steps"]
    values: Numbered
    at: Numbered = []
    """The change dates, fixed or fitted."""
    windows: Count | None = None
    end: Formula | None = None
    """Fixed change dates after this are dropped, so that the last window runs on into a forecast."""

    @property
    def count(self) -> int:
        return _count("windows", self.windows, self.values, self.at, 1)

    @model_validator(mode="after")
    def _lengths_agree(self) -> Self:
        assert self.count
        return self


class Tanh(Section):
    form: Literal["tanh"]
    first: Formula
    last: Formula
    midpoint: Formula
    width: Formula


class Decay(Section):
    """Falls exponentially from `first` towards `last`, beginning at `start`."""

    form: Literal["decay"]
    timescale: Formula
    first: Formula = 1
    last: Formula = 0
    start: Formula = 0


class _ThroughNodes(Section):
    values: Numbered
    at: Numbered | None = None
    """The nodes' times. Without it they are spread evenly from the first day to the last."""
    nodes: Count | None = None
    link: Link = "identity"
    """The scale on which the values are joined up."""

    @property
    def count(self) -> int:
        return _count("nodes", self.nodes, self.values, self.at, 0)

    @model_validator(mode="after")
    def _two_nodes(self) -> Self:
        if self.count < 2:
            raise refuse("E305", "the curve has one node", "Give at least two, or use form: constant.")
        return self


class Linear(_ThroughNodes):
    """Straight lines between the nodes, and flat outside them."""

    form: Literal["linear"]


class Spline(_ThroughNodes):
    """A cubic spline through nodes at fixed times, and flat outside them."""

    form: Literal["spline"]
    ends: Literal["not-a-knot", "natural", "clamped"] = "not-a-knot"


class RandomWalk(Section):
    """Starts at `first` and moves by `scale` times a step on each change date."""

    form: Literal["random_walk"]
    first: Formula
    steps: Family
    """The steps' numbered parameters, such as `step_k`. Without a prior they are standard normal."""
    scale: Formula = 1
    link: Link = "identity"
    at: list[Formula] | None = None
    """The change dates. Without it they come `every` so many days, from `start` to `end`."""
    every: Annotated[int, Field(ge=1)] = 7
    start: Formula | None = None
    """The first change date; by default, `every` days into the period."""
    end: Formula | None = None
    """No change comes after this; without `at`, by default the last day fitted."""


class Column(Section):
    """A column of a table with a row for each date."""

    form: Literal["column"]
    file: str
    column: str
    date_column: str | None = None
    date_order: Literal["day_first", "month_first"] | None = None
    fill: Literal["linear", "previous"] = "linear"
    """What days between two rows get. Days before the first row or after the last get that row's value."""


Curve = Annotated[
    Constant | Steps | Tanh | Decay | Linear | Spline | RandomWalk | Column, Field(discriminator="form")
]
