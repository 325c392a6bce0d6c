"""Dated multipliers: an intervention, a new variant, or the question that a projection asks."""

from typing import Self

from pydantic import model_validator

from .base import Date, Formula, Identifier, Section, refuse

TRANSMISSION = "transmission"  # every flow that infects, unless the scenario defines the name itself


class Change(Section):
    factor: Formula
    of: Identifier | None = None
    """The flow, curve or other name to multiply; by default, the one of the change's own name."""
    start: Date | None = None
    end: Date | None = None
    """The last day changed. Without it the change lasts."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise refuse("E304", "the change ends before it starts", "Check start and end.")
        return self
