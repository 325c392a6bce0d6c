"""Dates as people write them."""

import datetime as dt
import functools
import re
from collections.abc import Sequence

from .numbers import Ambiguous

MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
ORDERS = ("day_first", "month_first", "year_first")
YEARS = range(1300, 3000)
EXCEL_EPOCH = dt.date(1899, 12, 30)
SERIALS = range(20_000, 80_000)  # 1954 to 2119: smaller numbers are more likely a count of days

_TIME = re.compile(
    r"(?:[t\s,]+|\s+at\s+|(?<=\d{4}):)\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*[a-z]{0,4}\s*([+-]\d\d:?(\d\d)?)?$"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s*")
_NUMERIC = re.compile(r"(\d{1,4})\s?[-/.年]\s?(\d{1,2})\s?[-/.月]\s?(\d{1,4})[.日]?")
_WEEK = re.compile(r"([12]\d{3})[- ]?w(\d{1,2})")
_SERIAL = re.compile(r"(\d{5})([.,]\d+)?(e0)?")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(\.0)?")


def _day(year: str, month: str | int, day: str) -> dt.date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return dt.date(century + int(year), int(month), int(day)) if century + int(year) in YEARS else None
    except ValueError:
        return None


def _named_month(text: str) -> dt.date | None:
    parts = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", "", text))
    words, figures = [p for p in parts if p.isalpha()], [p for p in parts if p.isdigit()]
    if len(words) != 1 or len(words[0]) < 3 or len(figures) != 2:
        return None
    day, year = reversed(figures) if len(figures[0]) == 4 else figures
    return next((_day(year, n, day) for n, name in enumerate(MONTHS, 1) if name.startswith(words[0])), None)


def is_week(text: str) -> bool:
    return bool(_WEEK.fullmatch(text.lower()))


def is_serial(text: str) -> bool:
    return bool(_SERIAL.fullmatch(text))


@functools.lru_cache(maxsize=100_000)
def readings(text: str) -> tuple[dt.date | None, ...]:
    """The day that a cell means under each of ORDERS. A time of day and its zone are ignored."""
    if len(text) > 60:
        return (None,) * 3
    text = _WEEKDAY.sub("", _TIME.sub("", re.sub("[\u2010-\u2015\u2212]", "-", text.lower().lstrip("'"))))
    if found := _NUMERIC.fullmatch(text):
        a, b, c = found.groups()
        if len(a) < 4:
            return _day(c, b, a), _day(c, a, b), _day(a, b, c)
        day = _day(a, b, c)
    elif found := _COMPACT.fullmatch(text):
        day = _day(*found.groups()[:3])
    elif found := _SERIAL.fullmatch(text):
        day = EXCEL_EPOCH + dt.timedelta(int(found[1])) if int(found[1]) in SERIALS else None
    elif found := _WEEK.fullmatch(text):
        try:
            day = dt.date.fromisocalendar(int(found[1]), int(found[2]), 7)
        except ValueError:
            day = None
    else:
        day = _named_month(text)
    return (day,) * 3


def is_date(text: str) -> bool:
    """Whether a cell is written as a date. A serial could as well be a count."""
    return any(readings(text)) and not is_serial(text)


def date_order(cells: Sequence[str]) -> str:
    """The order of day, month and year that a column's distinct cells show."""
    telling = [cell for cell in cells if len(set(readings(cell))) > 1]
    days = {order: [readings(cell)[n] for cell in telling] for n, order in enumerate(ORDERS)}
    read = {order: [day for day in found if day] for order, found in days.items()}
    # 14/03/20 could be in 2014, but such a reading scatters a run of days over as many years.
    years = {order: len({day.year for day in found}) for order, found in read.items()}
    fitting = [order for order in ORDERS if len(read[order]) == max(map(len, read.values()))]
    if "year_first" in fitting and len(fitting) > 1:
        others = [order for order in fitting if order != "year_first"]
        fitting = ["year_first"] if years["year_first"] < min(years[order] for order in others) else others
    for cell, first, last in zip(telling, days[fitting[0]], days[fitting[-1]], strict=True):
        if first and last and first != last:
            raise Ambiguous(cell, f"'{cell}' could be {first:%d %B %Y} or {last:%d %B %Y}")
    return fitting[0]
