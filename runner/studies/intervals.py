"""Values with 95% intervals in a study's tables: NAME with NAME_lower and NAME_upper, or with NAME_margin."""

import math
from collections.abc import Sequence
from typing import Any

from ...outputs import words
from ...schemas.errors import Fault, InputError
from .tables import Row

ENDINGS = ("_lower", "_upper", "_margin")
Interval = tuple[float, float, float]  # value, lower, upper; NaN for what is not given


def interval_of(row: Row, name: str) -> Interval:
    value, lower, upper, margin = (_number(row, name + ending) for ending in ("", *ENDINGS))
    return (value, lower, upper) if math.isnan(margin) else (value, value - margin, value + margin)


def _number(row: Row, column: str) -> float:
    value = row.get(column)
    if value is not None and not isinstance(value, int | float):
        message = f"{column} is {value!r} for {next(iter(row.values()))}, which is not a number"
        raise InputError(Fault("E404", message, hint="Write 27% as 0.27."))
    return math.nan if value is None else value


def in_words(interval: Interval, percent: bool = False) -> str:
    """As 26.9% (18.8% to 35.0%), without whatever is not given."""
    value, lower, upper = ((words.percent if percent else words.number)(x) for x in interval)
    limits = "" if words.MISSING in (lower, upper) else f"{lower} to {upper}"
    return limits if value == words.MISSING else f"{value} ({limits})" if limits else value


def short(column: str) -> str:
    return column.removeprefix("assumptions.")


def grouped(rows: Sequence[Row], by: Sequence[str]) -> dict[str, list[Row]]:
    """The rows that agree in these columns, under a label such as `ifr=0.002`."""
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(label_of(row, by), []).append(row)
    return groups


def label_of(row: dict[str, Any], columns: Sequence[str]) -> str:
    return ", ".join(f"{short(column)}={words.setting(row.get(column))}" for column in columns)
