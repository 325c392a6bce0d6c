"""What a table's headers say: which columns hold dates, regions and each series."""

import re
from dataclasses import dataclass

from ...schemas.data import Data
from .dates import is_date, readings
from .header import dated_columns
from .names import fold, matches
from .numbers import MISSING, is_number
from .table import Table

# All names here are folded. Date columns are in order of preference, and regions from large to small.
DATES = [
    "dateymd",
    "date",
    "datereported",
    "reportdate",
    "dates",
    "day",
    "datum",
    "fecha",
    "data",
    "time",
    "datetime",
    "timestamp",
]
DATES += ["weekending", "weekend", "weekstarting", "weekstart", "weekbeginning", "weekcommencing", "week"]
COUNTRIES = ["country", "countryregion", "countryname", "countriesandterritories", "nation", "entity"]
REGIONS = [
    *COUNTRIES,
    *["region", "regionname", "state", "statename", "stateut", "province", "provincestate", "location"],
]
REGIONS += ["area", "areaname", "district", "districtname", "county", "admin2", "municipality", "city"]
VALUES = ("value", "values", "count", "counts", "number", "n")
SERIES = {
    "cases": [
        "cases",
        "case",
        "confirmed",
        "positive",
        "positives",
        "positivecases",
        "infected",
        "casos",
        "cas",
        "falle",
        "casi",
    ],
    "deaths": [
        "deaths",
        "death",
        "deceased",
        "dead",
        "died",
        "fatalities",
        "muertes",
        "obitos",
        "deces",
        "todesfalle",
        "decessi",
    ],
    "recovered": ["recovered", "recoveries", "recovery", "cured"],
}
_QUALIFIERS = {
    "cumulative": "cumulative|cumul|cum|runningtotal|todate|sofar",
    "weekly": "weekly|perweek",
    "daily": "daily|perday|today",
    "new": "newly|new|incident",
    "total": "total",
    "": "numberof|noof|number|num|count|reported|confirmed|covid19|covid",
}
# Layouts that are known by their headers, and whether their unqualified columns are running totals.
PUBLISHERS = {
    "covid19india, national": ({"dailyconfirmed", "totalconfirmed", "dailydeceased", "totaldeceased"}, False),
    "covid19india, districts": ({"date", "state", "district", "confirmed", "recovered", "deceased"}, True),
    "covid19india, states": ({"date", "state", "confirmed", "recovered", "deceased", "tested"}, True),
    "JHU CSSE": ({"provincestate", "countryregion", "lat", "long"}, True),
    "Our World in Data": ({"isocode", "date", "totalcases", "newcases"}, False),
    "WHO": ({"datereported", "countrycode", "newcases", "cumulativecases"}, False),
}


@dataclass(frozen=True)
class Layout:
    name: str
    cumulative: bool
    date: int | None  # the column of dates; None in a wide table
    dated: list[int]  # a wide table's columns, one a date
    regions: list[int]  # from large to small
    text: list[int]  # other columns of words, which may name each row's series

    @property
    def place(self) -> str:
        """The place that a publisher's table is of without saying so."""
        return "India" if self.name == "covid19india, national" else ""


def date_keys(named: str | None) -> set[str]:
    return {fold(named)} if named else set(DATES)


def says(label: str, series: str) -> str | None:
    """If a label names the series, what it adds: cumulative, weekly, daily, new, or nothing ("")."""
    names, said = {fold(series), *SERIES.get(series, [])}, []
    rest = fold(re.sub(r"\(n\)|\(count\)", "", label.lower()))
    if "%" in label:
        return None
    while rest not in names:
        for word, pattern in _QUALIFIERS.items():
            if (shorter := re.sub(f"^({pattern})(?=.)|(?<=.)({pattern})$", "", rest, count=1)) != rest:
                said.append(word)
                rest = shorter
                break
        else:
            return None
    return qualifier(" ".join(said) if said else label)


def qualifier(label: str) -> str:
    """What any label says about its numbers. "Total new cases" are new ones."""
    words = re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", label).lower())
    for word, pattern in _QUALIFIERS.items():
        if any(re.fullmatch(pattern, each) for each in words):
            return "cumulative" if word == "total" else word
    return ""


def date_column(table: Table, named: str | None, key: str) -> int:
    if named:
        return table.column(named, key)
    folded = [fold(head) for head in table.header]

    def holds_dates(column: int) -> bool:
        cells = table.sample(column)
        by_name = folded[column] in DATES or "date" in folded[column]
        return 2 * sum(any(readings(cell)) if by_name else is_date(cell) for cell in cells) >= max(
            len(cells), 1
        )

    for name in DATES:
        if found := [n for n, head in enumerate(folded) if head == name and holds_dates(n)]:
            break
    else:
        found = [n for n in range(len(folded)) if holds_dates(n)]
    if len(found) > 1:
        heads = " and ".join(f"'{table.header[n]}'" for n in found[:4])
        raise table.refuse("E405", f"{heads} each hold dates", f"Name one in {key}.", key=key)
    if found := found or [n for n, head in enumerate(folded) if head == "date"]:
        return found[0]
    hint = f"Name it in {key}. The headers are {', '.join(table.header[:12])}."
    raise table.refuse("E403", "no column of dates was found", hint, key=key)


def region_columns(table: Table, name: str, text: list[int]) -> list[int]:
    """Columns with an obvious header; failing that, one that holds the region's name."""
    folded = [fold(head) for head in table.header]
    obvious = [folded.index(head) for head in REGIONS if head in folded]
    # A column of codes beside one of names adds nothing.
    obvious = [n for n in obvious if n in text] or [n for n in obvious if table.sample(n)]
    return obvious or [n for n in text if name and matches(name, table.labels(n)[0][:20_000])][:1]


def text_columns(table: Table, columns: list[int]) -> list[int]:
    def is_word(cell: str) -> bool:
        return not (is_number(cell) or is_date(cell) or cell.lower() in MISSING)

    samples = {n: table.sample(n) for n in columns}
    return [n for n, cells in samples.items() if 2 * sum(map(is_word, cells)) > len(cells) or not cells]


def find_layout(table: Table, data: Data, region: str) -> Layout:
    dated = dated_columns(table.header)
    date = None if dated else date_column(table, data.columns.get("date"), "data.columns.date")
    text = text_columns(table, sorted(set(range(len(table.header))) - {date, *dated}))
    if "region" in data.columns:
        regions = [table.column(data.columns["region"], "data.columns.region")]
    else:
        regions = region_columns(table, region, text)
    heads = set(map(fold, table.header))
    known = ((name, cumulative) for name, (needed, cumulative) in PUBLISHERS.items() if needed <= heads)
    name, cumulative = next(
        known, ("a column for each date" if date is None else f"dates in '{table.header[date]}'", False)
    )
    return Layout(name, cumulative, date, dated, regions, [n for n in text if n not in regions])
