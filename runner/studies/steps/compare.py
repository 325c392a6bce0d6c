"""A published table beside ours."""

import math
from typing import Any

import numpy as np
from pydantic import Field

from ....outputs import words
from ....outputs.page import Cell, Picture, Remark, Table
from ....schemas.base import Section
from ....schemas.errors import Fault, InputError
from ..intervals import ENDINGS, grouped, in_words, interval_of, label_of
from ..tables import Row, columns, need_column
from . import Finding, OtherTable, Step
from .select import Columns

PUBLISHED = "published_"


class Settings(Section):
    published: OtherTable
    """The table of published figures. Each of its columns is compared with ours of the same name."""
    match: Columns = Field(min_length=1)
    """The columns that pair the rows. The first names a row, and the others a panel."""


def run(step: Step, settings: Settings) -> Finding:
    from ....outputs.figures.forest import draw_forest

    names = _quantities(step, settings)
    rows = _paired(step, settings, names)
    first, *others = settings.match
    labels = list(dict.fromkeys(words.setting(row[first]) for row in rows))
    panels, percent, said = {}, [], []
    for name in names:
        for label, group in grouped(rows, others).items():
            inside = [row[f"{name}_inside"] for row in group if row[f"{name}_inside"] is not None]
            if not inside:
                continue
            title, by_label = (
                f"{name}, {label}".rstrip(", "),
                {words.setting(row[first]): row for row in group},
            )
            panels[title] = {
                entry: np.array([interval_of(by_label.get(label, {}), column) for label in labels]).T
                for entry, column in (("This study", name), ("Published", PUBLISHED + name))
            }
            percent += [title] * _is_share(name)
            outside = [words.setting(row[first]) for row in group if row[f"{name}_inside"] is False]
            but = f" (not {words.listed(outside, 6)})" if outside else ""
            said.append(f"{sum(inside)} of {len(inside)} for {title}{but}")
    drawn = draw_forest(step.figure(), labels, panels, percent)
    blocks = [
        drawn and Picture(step.figure(), "Medians and 95% intervals."),
        _table(rows, settings.match, names),
        Remark("A marked value of ours lies outside the published interval."),
    ]
    return Finding(rows, blocks, f"Inside the published interval: {'; '.join(said)}." if said else "")


def _quantities(step: Step, settings: Settings) -> list[str]:
    published = step.tables[settings.published]
    names = []
    for column in columns(published):
        if column not in settings.match:
            names.append(next((column.removesuffix(end) for end in ENDINGS if column.endswith(end)), column))
    for column in settings.match:
        need_column(published, column)
    for column in [*settings.match, *names]:
        need_column(step.rows, column)
    return list(dict.fromkeys(names))


def _paired(step: Step, settings: Settings, names: list[str]) -> list[Row]:
    """Each of our rows, whether or not one was published to match it."""
    published = grouped(step.tables[settings.published], settings.match)
    rows = []
    for label, ours in grouped(step.rows, settings.match).items():
        theirs = published.get(label, [{}])
        if len(ours) > 1 or len(theirs) > 1:
            hint = "Add a column to `match`, or choose among the rows with `where`."
            raise InputError(
                Fault("E205", f"several rows have {label_of(ours[0], settings.match)}", hint=hint)
            )
        row: dict[str, Any] = {column: ours[0].get(column) for column in settings.match}
        for name in names:
            one, other = interval_of(ours[0], name), interval_of(theirs[0], name)
            for column, interval in ((name, one), (PUBLISHED + name, other)):
                row |= dict(zip((column, f"{column}_lower", f"{column}_upper"), interval, strict=True))
            known = not math.isnan(one[0] + other[1] + other[2])
            row[f"{name}_inside"] = other[1] <= one[0] <= other[2] if known else None
        rows.append(row)
    return rows


def _is_share(name: str) -> bool:
    return name.startswith(words.PERCENTAGES)


def _table(rows: list[Row], match: list[str], names: list[str]) -> Table:
    body = []
    for row in rows:
        body.append([Cell(words.setting(row[column])) for column in match])
        for name in names:
            ours, theirs = (in_words(interval_of(row, x), _is_share(name)) for x in (name, PUBLISHED + name))
            body[-1] += [Cell(ours, tone="bad" if row[f"{name}_inside"] is False else ""), Cell(theirs)]
    return Table([*match, *(head for name in names for head in (name, "published"))], body)
