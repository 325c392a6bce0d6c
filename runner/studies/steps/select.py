"""Picking rows: the best of a table, or the best of each group."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from ....schemas.base import Section, one_or_many, refuse
from ....schemas.errors import Fault, InputError
from ...cell import label
from ..tables import Row, columns, naming_columns, need_column
from . import Finding, Step

Columns = Annotated[list[str], BeforeValidator(one_or_many)]


class Settings(Section):
    highest: str | None = None
    lowest: str | None = None
    closest: Annotated[dict[str, float], Field(max_length=1)] = {}
    """A column, and the value that it should come closest to."""
    by: Columns = []
    """Keeps the best row for each value of these columns."""
    columns: Columns = []
    """The columns to keep; by default, all."""

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        rules = sum(map(bool, (self.highest, self.lowest, self.closest)))
        if rules > 1 or (self.by and not rules):
            raise refuse("E202", "it is not clear which row is best", "Give one of highest, lowest, closest.")
        return self


def run(step: Step, settings: Settings) -> Finding:
    column = settings.highest or settings.lowest or next(iter(settings.closest), None)
    for name in filter(None, [column, *settings.by, *settings.columns]):
        need_column(step.rows, name)
    rows, text = step.rows, ""
    if column:
        groups: dict[str, list[Row]] = {}
        for row in rows:
            if isinstance(row.get(column), int | float):
                groups.setdefault(repr([row.get(name) for name in settings.by]), []).append(row)
        if not groups:
            raise InputError(Fault("E404", f"no row has a number for {column}", hint="See the stage before."))
        rows = [min(group, key=lambda row: _loss(row[column], settings)) for group in groups.values()]
        if len(rows) == 1:
            chosen = label({name: rows[0].get(name) for name in naming_columns(step.rows)})
            text = f"Chose {chosen}, where {column} is {rows[0][column]:.6g}."
    names = settings.columns or columns(step.rows)
    return Finding([{name: row.get(name) for name in names} for row in rows], text=text)


def _loss(value: float, settings: Settings) -> float:
    if settings.closest:
        return abs(value - next(iter(settings.closest.values())))
    return -value if settings.highest else value
