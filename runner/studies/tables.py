"""What passes between stages: tables, and references such as `${baseline.ifr}` to the values in them."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...schemas.base import one_or_many
from ...schemas.errors import Fault, InputError, suggest
from ...schemas.scenario import Scenario

Row = dict[str, Any]
Tables = Mapping[str, list[Row]]

ROW = "row"  # what references call the row in hand
OWN = "set"  # the column that holds a row's own overrides
_REFERENCE = re.compile(r"(?<!\\)\$\{\s*(\w+)\.([^{}:]+?)\s*\}")


class NoValue(Exception):
    """A reference leads to an empty entry, such as the estimate of a cell that was skipped."""


def columns(rows: Sequence[Row]) -> list[str]:
    return list({name: None for row in rows for name in row if name != OWN})


def need_column(rows: Sequence[Row], column: str, key: str = "") -> None:
    if rows and column not in (known := columns(rows)):
        raise InputError(Fault("E403", f"there is no column '{column}'", key, suggest(column, known)))


def joined(tables: Sequence[list[Row]]) -> list[Row]:
    """Rows are matched on the first table's first column. A table without it is crossed with the rest."""
    rows = tables[0] if tables else [{}]
    for other in tables[1:]:
        shared = [name for name in columns(rows)[:1] if name in columns(other)]
        rows = [
            row | more | row | {OWN: (row.get(OWN) or {}) | (more.get(OWN) or {})}
            for row in rows
            for more in other
            if all(row.get(name) == more.get(name) for name in shared)
        ]
    return rows


def kept(rows: list[Row], where: Mapping[str, Any], key: str) -> list[Row]:
    for column, values in where.items():
        need_column(rows, column, key)
        present = [row.get(column) for row in rows]
        for value in one_or_many(values):
            if rows and not any(_same(value, entry) for entry in present):
                hint = suggest(str(value), map(str, present))
                raise InputError(Fault("E406", f"no row has {column} = {value}", key, hint))
        rows = [row for row in rows if any(_same(row.get(column), value) for value in one_or_many(values))]
    return rows


def _same(one: Any, other: Any) -> bool:
    numbers = isinstance(one, int | float) and isinstance(other, int | float)
    return math.isclose(one, other, rel_tol=1e-12) if numbers else one == other


def naming_columns(rows: Sequence[Row]) -> list[str]:
    """The fewest leading columns that tell the rows apart."""
    names = columns(rows)
    for count in range(1, len(names)):
        if len({repr([row.get(name) for name in names[:count]]) for row in rows}) == len(rows):
            return names[:count]
    return names


def references(value: Any) -> Iterator[tuple[str, str]]:
    """Each table and column referred to. References to a scenario's own keys are left to the scenario."""
    if isinstance(value, dict | list):
        for entry in value.values() if isinstance(value, dict) else value:
            yield from references(entry)
    elif isinstance(value, str):
        yield from (found for found in _REFERENCE.findall(value) if found[0] not in Scenario.model_fields)


def filled(value: Any, tables: Tables, key: str, several: bool = False) -> Any:
    """`value` with its references filled in. With `several`, one may stand for a whole column."""
    if isinstance(value, dict):
        return {name: filled(entry, tables, key, several) for name, entry in value.items()}
    if isinstance(value, list):
        return [filled(entry, tables, key) for entry in value]
    if not isinstance(value, str):
        return value

    def look_up(match: re.Match[str], several: bool = False) -> Any:
        table, column = match.groups()
        if table in Scenario.model_fields:
            return match[0]
        need_column(tables[table], column, key)
        found = list(
            {repr(row[column]): row[column] for row in tables[table] if row.get(column) is not None}.values()
        )
        if not found:
            raise NoValue(f"there is no value of {table}.{column}")
        if len(found) > 1 and not several:
            hint = "Narrow it down with a select step, or run through its rows with for_each."
            raise InputError(Fault("E203", f"{table}.{column} has {len(found)} different values", key, hint))
        return found if len(found) > 1 else found[0]

    if whole := _REFERENCE.fullmatch(value):
        return look_up(whole, several)
    return _REFERENCE.sub(lambda match: str(look_up(match)), value)
