"""What the steps that set models side by side share: their names, their ensemble and published figures."""

from collections.abc import Sequence
from pathlib import Path

from ...outputs import words
from ...schemas.base import Section
from ...schemas.errors import Fault, InputError, suggest
from .steps import OtherTable, Step
from .steps.select import Columns
from .tables import Row, columns, naming_columns, need_column

PUBLISHED = "published_"


class RivalSettings(Section):
    by: Columns = []
    """The columns that name a model; by default those that tell the runs apart, but for `period.` keys."""
    ensemble: bool | list[str] = False
    """Whether to add the models' equal-weight ensemble, or the models to make it of."""
    published: OtherTable | None = None
    """A table of published figures to show beside ours."""


def named_runs(step: Step, settings: RivalSettings) -> list[tuple[str, Path]]:
    """Each finished run's model and folder."""
    by = settings.by or [name for name in naming_columns(step.rows) if not name.startswith("period.")][:3]
    for column in by:
        need_column(step.rows, column)
    return [
        (" ".join(words.setting(row.get(x)) for x in by) or "model", folder) for row, folder in step.runs()
    ]


def ensemble_of(models: Sequence[str], settings: RivalSettings) -> set[str]:
    if isinstance(settings.ensemble, bool):
        return set(models) if settings.ensemble else set()
    if len(chosen := set(settings.ensemble) & set(models)) < min(2, len(set(models))):
        hint = suggest(next(iter(set(settings.ensemble) - chosen), ""), models)
        raise InputError(Fault("E406", "fewer than two of the ensemble's models have a run", hint=hint))
    return chosen


def with_published(step: Step, settings: RivalSettings, rows: list[Row], figures: Sequence[str]) -> list[Row]:
    """Published `figures` get columns of their own. The table's other columns say whose they are."""
    published = step.tables[settings.published] if settings.published else []
    given = [name for name in columns(published) if name in figures]
    match = [name for name in columns(published) if name not in figures]
    for column in match:
        need_column(rows, column)
    theirs = {tuple(words.setting(row.get(name)) for name in match): row for row in published}
    if len(theirs) < len(published):
        message = f"several rows of {settings.published} have the same {words.listed(match) or 'labels'}"
        raise InputError(Fault("E205", message, hint="Add a column that tells them apart."))
    for row in rows:
        own = theirs.get(tuple(words.setting(row.get(name)) for name in match), {})
        row |= {PUBLISHED + name: own.get(name) for name in given}
    return rows
