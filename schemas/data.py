"""Where the counts come from, how the file is to be read, and how they are cleaned."""

import codecs
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator

from . import limits
from .base import Date, Identifier, Section, one_or_many, refuse

# The keys that hold paths. `data.file` is one path, or a path for each series.
PATH_KEYS = ("data.file", "data.file.*", "region.ages.file", "region.contacts.files.*", "curves.*.file")

Treatment = Literal["keep", "spread", "drop"]
Kind = Literal["daily", "cumulative", "weekly", "since_last"]
Source = Literal["covid19india", "jhu", "jhu_india_early", "owid", "who"]


def one_or_mapping(value: Any) -> str:
    return "<mapping>" if isinstance(value, dict) else "<one>"


Files = Annotated[
    Annotated[str, Tag("<one>")] | Annotated[dict[Identifier, str], Tag("<mapping>")],
    Discriminator(one_or_mapping),
]
Kinds = Annotated[
    Annotated[Kind, Tag("<one>")] | Annotated[dict[Identifier, Kind], Tag("<mapping>")],
    Discriminator(one_or_mapping),
]


class Cleaning(Section):
    backlogs: Treatment = "keep"
    """What happens to a day that holds many days' reports. Spreading keeps the total."""
    corrections: Treatment = "keep"
    """What happens to a day with a negative count."""
    backlog_dates: dict[Identifier, Annotated[list[Date], BeforeValidator(one_or_many)]] | None = None
    """By series, the backlog days to treat. Without it, those that are found."""
    spread_days: Annotated[int, Field(ge=1, le=limits.DAYS)] = 45
    """How many earlier days share what is spread."""


class Data(Section):
    source: Source | None = None
    """A published data set, looked for in EPISWEEP_DATA and then in the cache."""
    file: Files | None = None
    """The user's own table, or a table for each series. It takes the place of `source`."""
    sheet: str | None = None
    """The sheet of a workbook."""
    encoding: str | None = None
    """The code page of a text file that is not Unicode, such as cp1250."""
    columns: dict[Identifier, str] = {}
    """The header of `date`, `region`, `value` or a series, where it is not obvious."""
    where: dict[str, str] = {}
    """By header, what a row must hold to be read."""
    sum_regions: bool = False
    """Whether the region's parts, such as its provinces, are added up."""
    counts: Kinds | None = None
    """What a number covers, for all series or by series. By default the header or the numbers tell."""
    week_dates: Literal["start", "end"] | None = None
    """Which day of its week a weekly total is dated by."""
    first_row: Literal["count", "total"] | None = None
    """Whether the first of the daily counts is a count like the others, or the total so far."""
    date_order: Literal["day_first", "month_first", "year_first"] | None = None
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark. The other one may separate thousands."""
    duplicates: Literal["sum", "first", "last"] | None = None
    """What to do with several rows for one day: add them, or take the first or last in the file."""
    cleaning: Cleaning = Cleaning()

    @field_validator("columns", mode="before")
    @classmethod
    def _without_nulls(cls, given: Any) -> Any:
        return {k: v for k, v in given.items() if v is not None} if isinstance(given, dict) else given

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            "a".encode(codecs.lookup(name).name)
        except (LookupError, ValueError):
            raise refuse("E203", f"{name!r} is not an encoding", "Write cp1252, say, or utf-16.") from None
        return name

    def kind(self, series: str) -> Kind | None:
        return self.counts.get(series) if isinstance(self.counts, dict) else self.counts
