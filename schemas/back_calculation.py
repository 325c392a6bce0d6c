"""The figures of a back-calculation from a serosurvey."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from .base import Section, refuse
from .surveys import CHANCE, Fraction, SurveyResult

Positive = Annotated[float, Field(gt=0)]


class Group(SurveyResult):
    """A part of the population with a survey of its own, such as a city's slums."""

    sensitivity: Fraction = 1
    specificity: Fraction = 1
    population: Positive | None = None
    ifr: Fraction | None = None

    @property
    def has_precision(self) -> bool:
        return self.figures != {"estimate"}

    @property
    def share(self) -> float:
        return self.sample[0] / self.sample[1] if self.estimate is None else self.estimate

    def _is_complete(self) -> bool:
        return not self.has_precision or super()._is_complete()

    @model_validator(mode="after")
    def _possible_test(self) -> Self:
        if self.sensitivity + self.specificity <= 1:
            raise refuse("E307", CHANCE, "Check the two figures against the source.")
        if self.ifr == 0:
            raise refuse("E203", "the IFR is 0", "Write 0.39% as 0.0039.")
        return self


class BackCalculation(Section):
    groups: list[Group] = []
    cases: Positive | None = None
    deaths: Annotated[float, Field(ge=0)] | None = None
    death_undercount: list[Positive] = []

    @model_validator(mode="after")
    def _enough(self) -> Self:
        if not self.groups and (self.cases is None or self.deaths is None):
            raise refuse("E202", "there is nothing to work out", "Give a survey, or cases and deaths.")
        if self.cases and (self.deaths or 0) > self.cases:
            raise refuse("E203", "there are more deaths than cases", "Check the two figures.")
        wanted = len(self.groups) > 1 or self.cases or self.deaths is not None
        if any(group.population is None and (wanted or group.ifr) for group in self.groups):
            raise refuse("E202", "the population is missing", "Give the people that the survey stands for.")
        if len({group.ifr is None for group in self.groups}) > 1:
            raise refuse("E202", "only some groups have an IFR", "Give one for each, or none.")
        if self.death_undercount and (self.deaths is None or not self.groups):
            raise refuse("E202", "an undercount has no IFR to scale", "Give a survey and the deaths too.")
        return self
