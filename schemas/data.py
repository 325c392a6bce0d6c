"""Where the counts come from, how the file is to be read, and how they are cleaned."""

from typing import Literal

from .base import Date, Identifier, Section

Treatment = Literal["keep", "spread", "drop"]


class Cleaning(Section):
    backlogs: Treatment = "keep"
    corrections: Treatment = "keep"
    backlog_dates: dict[Identifier, list[Date]] | None = None
    """By series, the backlog days to treat. Without it, those that are found."""
    spread_days: int = 45


class Data(Section):
    source: str | None = None
    file: str | None = None
    """The user's own table. It takes the place of `source`."""
    cleaning: Cleaning = Cleaning()
