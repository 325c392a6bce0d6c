"""A series written in any mix of the ways people save tables is read back unchanged."""

import csv
import datetime as dt
import io
import random
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from episweep.runner.data.ledger import Ledger
from episweep.runner.data.series import read_series
from episweep.runner.source import reading
from episweep.schemas.data import Data
from episweep.schemas.errors import InputError
from episweep.schemas.region import Region

DATES = [
    *("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%m/%d/%y", "%d.%m.%Y", "%d-%m-%y", "%d-%b-%y", "%d %B %Y"),
    *("%b %d, %Y", "%A, %d %B %Y", "%Y-%m-%dT23:30:00+05:30", "%d/%m/%Y 09:15", "%m/%d/%Y 11:59:00 PM"),
    *("%Y%m%d", "%Y/%m/%d", "serial"),
]
NUMBERS = {
    "plain": str,
    "thousands": "{:,}".format,
    "lakhs": lambda n: re.sub(r"(\d)(?=(\d\d)*\d{3}$)", r"\1,", str(n)),
    "points": lambda n: f"{n:,}".replace(",", "."),
    "spaces": lambda n: f"{n:,}".replace(",", "\xa0"),
    "swiss": lambda n: f"{n:,}".replace(",", "'"),
    "float": "{:.1f}".format,
    "decimal comma": lambda n: f"{n:,.2f}".translate(str.maketrans(",.", ".,")),
}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
HEADERS = {
    "daily": [("new_cases", "new_deaths"), ("Daily Confirmed", "Daily Deceased"), ("cases", "deaths")],
    "cumulative": [("total_cases", "total_deaths"), ("Cumulative cases", "Deaths (cumulative)")],
    "weekly": [("weekly_cases", "weekly_deaths"), ("new_cases", "new_deaths")],
}
PLACE = "São Tomé Norte"


def epidemic(seed, kind):
    """Dates, what is written for each series (None where missing), and the counts to be read back."""
    rng = np.random.default_rng(seed)
    size, step = int(rng.integers(35, 60)), 7 if kind == "weekly" else 1
    first = dt.date(2020, 1, 1) + dt.timedelta(int(rng.integers(700)))
    wave = 100 * np.exp(rng.uniform(2, 8) * np.sin(np.linspace(0, 2.8, size))) * rng.lognormal(0, 0.2, size)
    written, expected = {}, {}
    for name, share in (("cases", 1), ("deaths", 0.02)):
        counts = rng.poisson(wave * share)
        known = np.sort(rng.permutation(np.arange(4, size - 1))[3:])
        known = np.concatenate([np.arange(4), known, [size - 1]])
        figures = counts.cumsum() + 1 if kind == "cumulative" else counts
        written[name] = [int(figures[n]) if n in known else None for n in range(size)]
        raw, span = np.full((size - 1) * step + 1, np.nan), np.ones((size - 1) * step + 1)
        if kind == "cumulative":
            raw[known[1:]], span[known[1:]] = np.diff(figures[known]), np.diff(known)
        else:
            raw[known * step], span[known * step] = counts[known], step
        expected[name] = raw, span
    return [first + dt.timedelta(n * step) for n in range(size)], written, expected


def lay_out(choose, dates, written, kind, date, figure):
    """A header and rows, in one of the shapes that hold both series."""
    names, shape = choose(HEADERS[kind]), choose(["plain", "regions", "labelled", "wide"])
    series = dict(zip(names, written.values(), strict=True))
    places = {PLACE: 1, "Elsewhere": 3}

    def cell(value, times=1):
        return figure(None if value is None else value * times)

    if shape == "wide":
        rows = [
            [p, name, *(cell(x, k) for x in xs)] for p, k in places.items() for name, xs in series.items()
        ]
        return ["Province", "Indicator", *map(date, dates)], rows
    days = list(enumerate(dates))
    if shape == "labelled":
        rows = [[date(day), name, cell(xs[n])] for n, day in days for name, xs in series.items()]
        return ["Date", "Variable", "Value"], rows
    if shape == "regions":
        rows = [
            [p, date(d), *(cell(xs[n], k) for xs in series.values())]
            for n, d in days
            for p, k in places.items()
        ]
        return ["District", "Date", *names], rows
    return ["Date", *names], [[date(day), *(cell(xs[n]) for xs in series.values())] for n, day in days]


def read_back(dates, expected, data):
    found = read_series(["cases", "deaths"], data, Region(name="sao tome norte"), Ledger())
    for name, (raw, span) in expected.items():
        assert found[name].counts.first == dates[0]
        np.testing.assert_array_equal(found[name].counts.raw, raw)
        np.testing.assert_array_equal(found[name].counts.span, span)


@pytest.mark.parametrize("seed", range(240))
def test_text_files(seed):
    rng = random.Random(seed)
    kind, style, missing = (
        rng.choice(list(HEADERS)),
        DATES[seed % len(DATES)],
        rng.choice(["", "NA", "-", "n/a"]),
    )
    number = NUMBERS[rng.choice(list(NUMBERS))]
    dates, written, expected = epidemic(seed, kind)

    def date(day):
        return str((day - dt.date(1899, 12, 30)).days) if style == "serial" else day.strftime(style)

    header, rows = lay_out(
        rng.choice, dates, written, kind, date, lambda x: missing if x is None else number(x)
    )
    rng.shuffle(rows)
    if rng.random() < 0.3:
        rows.append(["Total", *[number(123456)] * (len(header) - 1)])
    rows = [header, *rows]
    if rng.random() < 0.3:
        recase = rng.choice([str.upper, str.lower])
        rows = [[f" {recase(cell)}  " for cell in row] for row in rows]
    if rng.random() < 0.3:
        rows.insert(rng.randrange(1, len(rows)), rng.choice([[], [""] * len(header)]))
    if rng.random() < 0.4:
        rows = [
            ["Bulletin no. 12, Ministry of Health"],
            ["Updated:", "2021-03-04"],
            [],
            *rows,
            ["Source: clinics"],
        ]
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    ending = rng.choice(["\n", "\r\n", "\r"])
    csv.writer(text, delimiter=rng.choice(",;\t"), lineterminator=ending, quoting=quoting).writerows(rows)
    Path("table.csv").write_bytes(text.getvalue().encode(rng.choice(ENCODINGS)))
    read_back(dates, expected, Data(file="table.csv"))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("format", ["xlsx", "parquet", "DataFrame"])
def test_typed_tables(seed, format):
    rng = random.Random(seed)
    kind = list(HEADERS)[seed % 3]
    dates, written, expected = epidemic(seed, kind)
    date = rng.choice([lambda day: dt.datetime.combine(day, dt.time(9)), dt.date.isoformat, lambda day: day])
    header, rows = lay_out(rng.choice, dates, written, kind, date, lambda x: x)
    rng.shuffle(rows)
    frame = pd.DataFrame(rows, columns=header)
    frame = frame.set_index(header[0]) if seed % 2 else frame
    if format == "xlsx":
        book = openpyxl.Workbook()
        book.active.append(["Read me first"])
        sheet = book.create_sheet("Counts")
        for row in (["Surveillance"], [], header, *rows):
            sheet.append(row)
        book.save("table.xlsx")
    elif format == "parquet":
        frame.rename(columns=str).to_parquet("table.parquet")
    with reading(None, (), frame) as (source, _):
        read_back(
            dates, expected, Data(file=str(source.counts) if format == "DataFrame" else f"table.{format}")
        )


@pytest.mark.parametrize("seed", range(4))
def test_a_damaged_file_is_read_or_refused_and_never_crashes(seed):
    rng = random.Random(seed)
    outcomes = set()
    for _ in range(80):
        kind = rng.choice(list(HEADERS))
        dates, written, _ = epidemic(seed, kind)
        header, rows = lay_out(
            rng.choice, dates[:16], written, kind, str, lambda x: "" if x is None else str(x)
        )
        text = bytearray("\n".join(map(",".join, [header, *rows][: rng.choice([2, 3, 99, 99])])).encode())
        for _ in range(rng.randrange(4)):
            at = rng.randrange(len(text))
            text[at : at + rng.randrange(6)] = rng.choice(
                [b'"', b",", b"\n", b"", b"-", b"\xff", b"9999", b"e9"]
            )
        Path("table.csv").write_bytes(text)
        try:
            read_series(None, Data(file="table.csv"), Region(name=PLACE), Ledger())
            outcomes.add("read")
        except InputError as error:
            assert all(fault.hint and fault.place.startswith("table.csv") for fault in error.faults)
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
