"""Numbers, dates and names as a reader wants to see them."""

import datetime as dt
import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

MISSING = "n/a"
STANDARD = {
    "attack_rate": "Attack rate",
    "true_deaths": "True deaths",
    "ifr": "Infection fatality ratio",
    "case_undercount": "Case undercount",
    "rt": "R(t)",
}
PERCENTAGES = ("attack_rate", "ifr")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def label(name: str) -> str:
    """A standard quantity in words. A user's own name stays as it was written."""
    return STANDARD.get(name, name)


def in_a_sentence(name: str) -> str:
    return label(name).lower() if name in STANDARD and name != "rt" else label(name)


def number(value: float | None, digits: int = 3) -> str:
    """To so many significant digits, as 0.0723, 4.50, 327,000 or 677 million."""
    if value is None or not math.isfinite(value):
        return MISSING
    if value == 0:
        return "0"
    rounded = float(f"{value:.{digits}g}")
    if not 1e-5 <= abs(rounded) < 1e12:
        return f"{value:.{digits}g}"
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if abs(rounded) >= size:
            return f"{number(rounded / size, digits)} {word}"
    return f"{rounded:,.{max(0, digits - 1 - math.floor(math.log10(abs(rounded))))}f}"


def percent(fraction: float | None, digits: int = 3) -> str:
    text = number(None if fraction is None else 100 * fraction, digits)
    return text if text == MISSING else f"{text}%"


def decimals(value: float | None, places: int = 2) -> str:
    return MISSING if value is None or not math.isfinite(value) else f"{value:,.{places}f}"


def month(date: dt.date) -> str:
    return _MONTHS[date.month - 1]


def day(date: dt.date | str) -> str:
    """As 15 Feb 2021, in any locale."""
    date = dt.date.fromisoformat(date[:10]) if isinstance(date, str) else date
    return f"{date.day} {month(date)} {date.year}"


def date_after(start: str, days: float | None) -> dt.date | None:
    """The day in which a time falls; None where no calendar reaches."""
    if days is None:
        return None
    try:
        return dt.date.fromisoformat(start[:10]) + dt.timedelta(days=math.floor(days))
    except (OverflowError, ValueError):
        return None


def days_since_1970(date: str) -> int:
    return (dt.date.fromisoformat(date[:10]) - dt.date(1970, 1, 1)).days


def count(how_many: int, thing: str) -> str:
    return f"{how_many:,} {thing}{'' if how_many == 1 else 's'}"


def listed(items: Iterable[str], most: int = 8) -> str:
    """As "a, b and c"; a long list ends in "and 12 more"."""
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def setting(value: Any) -> str:
    """A config value, much as it would be typed in an override."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {setting(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(setting, value)) + "]"
    return json.dumps(value) if value is None or isinstance(value, bool) else str(value)


def printable(text: str, longest: int | None = None) -> str:
    """One line with no control characters, so that a name cannot steer a terminal."""
    text = "".join(c if c.isprintable() or c in "\u200c\u200d" else " " for c in text)
    if longest is None or len(text) <= longest:
        return text
    end = (longest - 3) // 3  # names often differ only at their end
    return f"{text[: longest - 3 - end]}...{text[len(text) - end :]}"


@dataclass(frozen=True)
class Units:
    """Writes each quantity of a result in its own way: a date, a percentage or a plain number."""

    start: str = ""
    dates: frozenset[str] = frozenset()
    percentages: frozenset[str] = frozenset()

    @classmethod
    def of(cls, summary: Mapping[str, Any]) -> "Units":
        percentages = frozenset(PERCENTAGES) & set(summary["estimates"])
        return cls(summary["period"]["start"], frozenset(summary["dates"]), percentages)

    def value(self, name: str, value: float | None, digits: int = 3) -> str:
        if name in self.dates and (date := date_after(self.start, value)):
            return day(date)
        return percent(value, digits) if name in self.percentages else number(value, digits)

    def interval(self, name: str, entry: Mapping[str, Any]) -> str:
        """The 95% limits, with a fourth digit if that tells them apart. Empty if it does not."""
        if entry["lower"] is None or entry["upper"] is None or entry["lower"] == entry["upper"]:
            return ""
        for digits in (3, 4):
            lower, upper = (self.value(name, entry[limit], digits) for limit in ("lower", "upper"))
            if lower != upper:
                same_year = name in self.dates and lower[-5:] == upper[-5:]
                return f"{lower[:-5] if same_year else lower} to {upper}"
        return ""

    def estimate(self, name: str, entry: Mapping[str, Any]) -> str:
        """As 50.8% (47.4% to 60.1%)."""
        median, interval = self.value(name, entry["median"]), self.interval(name, entry)
        return f"{median} ({interval})" if interval else median
