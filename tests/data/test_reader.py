import datetime as dt
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from episweep.runner.data.ledger import Ledger
from episweep.runner.data.table import read_table
from episweep.schemas import limits

NAN = np.nan


def table(header, values, step=1, first="2020-03-20", style="%Y-%m-%d"):
    days = pd.date_range(first, periods=len(values), freq=f"{step}D").strftime(style)
    return "\n".join([header, *(f"{day},{value}" for day, value in zip(days, values, strict=True))]) + "\n"


def codes(ledger):
    return [notice.code for notice in ledger.notices]


def test_day_or_month_first_is_asked_and_then_obeyed(read, refusal):
    text = table("date,new_cases", [3, 5, 4], first="2020-03-01", style="%d/%m/%Y")
    message = refusal(read, text)
    assert message.startswith(
        "E405 counts.csv:2 data.date_order: '01/03/2020' could be 01 March 2020 or 03 Jan"
    )
    assert read(text, date_order="day_first").first == dt.date(2020, 3, 1)
    assert read(text, date_order="month_first", counts="daily").first == dt.date(2020, 1, 3)


def test_two_digit_years_may_come_first(read):
    for style in ("%y-%m-%d", "%d-%m-%y"):
        counts = read(table("date,new_cases", [3, 5, 4, 6], style=style))
        assert (counts.first, len(counts.raw)) == (dt.date(2020, 3, 20), 4)


def test_dates_in_both_orders_are_refused(read, refusal):
    text = "date,new_cases\n13/03/2020,1\n14/03/2020,2\n03/15/2020,3\n"
    assert refusal(read, text).startswith("E404 counts.csv:4")


@pytest.mark.parametrize("values", [[1, 2, 4, 9, 20, 41], np.round(5 * 1.06 ** np.arange(120))])
def test_counts_that_only_grow_are_not_guessed_at(read, refusal, values):
    text = table("date,cases", values)
    assert refusal(read, text).startswith("E405 counts.csv:2 data.counts")
    assert_array_equal(read(text, counts="daily").raw, values)
    assert_array_equal(read(text, counts={"cases": "cumulative"}).raw[1:], np.diff(values))
    assert_array_equal(read(text.replace("cases", "new_cases")).raw, values)


def test_a_running_total_that_levels_off_is_recognised_and_announced(read, ledger):
    daily = np.random.default_rng(1).poisson(200 * np.exp(-(((np.arange(90) - 40) / 15) ** 2)))
    assert_array_equal(read(table("date,cases", daily.cumsum())).raw[1:], daily[1:])
    assert codes(ledger) == ["read_as_cumulative"]


def test_a_sparse_series_is_counted_like_its_neighbour(read):
    text = table("date,cases,deaths", ["5,0", "3,0", "8,0", "4,0", "9,0", "7,1"])
    assert_array_equal(read(text, ["deaths"]).raw, [0, 0, 0, 0, 0, 1])


def test_a_total_that_rises_and_falls_is_refused(read, refusal):
    assert "should be a running total" in refusal(read, table("date,total cases", [30, 10, 40, 20] * 5))


def test_two_rows_for_a_day(read, refusal):
    text = "date,sex,new_cases\n2020-03-20,f,1\n2020-03-21,f,2\n2020-03-20,m,10\n2020-03-21,m,\n"
    message = refusal(read, text)
    assert message.startswith("E405 counts.csv:4 data.duplicates: 2020-03-20 has two rows: this and line 2")
    assert "data.where: {sex: f}" in message
    assert_array_equal(read(text, where={"Sex": "F"}).raw, [1, 2])
    assert_array_equal(read(text, duplicates="first").raw, [1, 2])
    assert_array_equal(read(text, duplicates="last").raw, [10, 2])
    assert_array_equal(read(text, duplicates="sum").raw, [11])  # half of the second day is not known


def test_a_point_that_could_be_either_mark(read, refusal):
    text = table("date,new_cases", ["1.234", "2.500", "1.800"])
    assert refusal(read, text).startswith("E405 counts.csv:2 data.decimal: '1.234' could be 1234 or 1.234")
    assert_array_equal(read(text, decimal="comma").raw, [1234, 2500, 1800])
    assert_array_equal(read(text, decimal="point").raw, [1.234, 2.5, 1.8])
    assert "data.decimal" in refusal(read, table("date,new_cases", [3, 5, "4.667", 4]))


def test_typed_fractions_are_never_thousands(read):
    pd.DataFrame({"date": pd.date_range("2020-03-20", periods=2), "new_cases": [987, 1.234]}).to_parquet(
        "t.pq"
    )
    assert_array_equal(read(Path("t.pq")).raw, [987, 1.234])


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (
            "2020-03-23,12 approx",
            "E404 counts.csv:5 data.file: '12 approx' in column 'new_cases' is not a number",
        ),
        ("2020-02-30,7", "E404 counts.csv:5 data.file: '2020-02-30' in column 'date' is not a date"),
        (",7", "E404 counts.csv:5 data.file: '' in column 'date' is not a date"),
        ("2020-03-23,1,234", "E402 counts.csv:5 data.file: the row has 3 cells and the header 2"),
        ('2020-03-23,"4\n2020-03-24,5', "E402 counts.csv:5 data.file: a quotation mark is never closed"),
        ("2200-03-23,7", "E106 counts.csv:5"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(read, refusal, row, expected):
    assert refusal(read, table("date,new_cases", [3, 5, 4]) + row).startswith(expected)


def test_an_unlabelled_totals_row_is_known_by_its_sum(read):
    assert_array_equal(read(table("date,new_cases", [3, 5, 4]) + ",12").raw, [3, 5, 4])


@pytest.mark.parametrize(
    "content", [b"", b"date,cases\n", b"PK\x03\x04cut", b"PAR1cut", b"\x89PNG\0\1\2" + b"x" * 9]
)
def test_what_is_not_a_table(read, refusal, content):
    assert refusal(read, content).startswith("E402 counts.csv")


@pytest.mark.parametrize(
    "head",
    [
        "Date,Cases,,Deaths,\n,New,Total,New,Total",
        ",Cases,,Deaths,\nDate,New,Total,New,Total",
        "Report,Date,Author,Unit\nFrom,2020-03-20,to,2020-03-22\n\nDate,New cases,All,New deaths,Notes",
    ],
)
def test_headers_of_two_rows_and_titles_that_look_like_headers(read, head):
    found = read(table(head, ["3,3,1,1", "5,8,0,1", "4,12,2,3"]), ["cases", "deaths"])
    assert_array_equal([found["cases"].raw, found["deaths"].raw], [[3, 5, 4], [1, 0, 2]])


def test_a_footer_is_not_a_region(read):
    text = "region,date,new_cases\nA,2020-03-20,3\nA,2020-03-21,5\nTotal,,8\nSource: clinics\n"
    assert_array_equal(read(text).raw, [3, 5])


def test_a_code_for_missing_is_not_a_correction(read, refusal):
    assert "code for a missing count" in refusal(read, table("date,new_cases", [3, -999, 4, -999, -999]))


def test_a_row_that_ends_early_is_reported(read, ledger):
    text = "date,new_cases,new_deaths\n2020-03-20,30,1\n2020-03-21,4\n2020-03-22,50,2\n"
    assert_array_equal(read(text, ["deaths"]).raw, [1, NAN, 2])
    assert "line 3" in ledger.notices[0].message


def test_faults_of_all_series_come_at_once(read, refusal):
    message = refusal(read, table("date,new_cases,new_deaths", ["x,1", "2,y", "3,1"]), ["cases", "deaths"])
    assert [line[:17] for line in message.splitlines()] == ["E404 counts.csv:2", "E404 counts.csv:3"]


def test_columns_are_named_when_they_are_not_obvious(read, refusal):
    text = table("Tag,Neuinfektionen,Stationär", ["5,1", "3,2", "8,1", "2,0"])
    assert "data.columns.cases=HEADER" in refusal(read, text, ["cases", "hospital"])
    assert "Did you mean 'Neuinfektionen'" in refusal(read, text, columns={"cases": "Neuinfektion"})
    found = read(text, ["cases", "hospital"], columns={"cases": "Neuinfektionen", "hospital": "stationar"})
    assert_array_equal([found["cases"].raw, found["hospital"].raw], [[5, 3, 8, 2], [1, 2, 1, 0]])
    assert_array_equal(read(table("date,daily_hospital", [1, 2, 3]), ["hospital"]).raw, [1, 2, 3])


def test_another_quantity_is_never_taken_for_the_series(read, refusal):
    assert refusal(read, table("date,tests", [5, 3, 8, 2])).startswith("E403")
    assert refusal(read, table("date,new_cases_per_million", [5, 3, 8, 2])).startswith("E403")
    assert "could each be the cases" in refusal(read, table("date,cases,confirmed", ["5,1", "3,2"]))


def test_missing_is_not_zero(read):
    daily = read(table("date,new_cases", [3, "NA", 4, 0]))
    assert_array_equal(
        [daily.raw, daily.span, daily.total], [[3, NAN, 4, 0], [1, 1, 1, 1], [3, NAN, NAN, NAN]]
    )
    running = read(table("date,total_cases", [100, 110, "-", "", 140]))
    assert_array_equal(running.raw, [NAN, 10, NAN, NAN, 30])
    assert_array_equal([running.span, running.total], [[1, 1, 1, 1, 3], [100, 110, NAN, NAN, 140]])


def test_totals_bridge_a_gap_in_the_new_counts_beside_them(read):
    counts = read(table("date,new_cases,total_cases", ["1,1", "2,3", ",", "4,10"]))
    assert (counts.raw[3], counts.span[3]) == (7, 2)


def test_a_first_row_that_holds_the_total_so_far(read, ledger):
    text = table("date,new_cases", [2918, 190, 206, 125, 76, 223])
    assert_array_equal(read(text).raw[:2], [NAN, 190])
    assert read(text).total[1] == 3108 and codes(ledger) == ["first_row_total"]
    assert read(text, first_row="count").raw[0] == 2918


def test_weeks_are_dated_by_their_last_day(read, refusal):
    for header, keys, last in (
        ("week_ending", {}, 20),
        ("week_start", {}, 26),
        ("date", {"week_dates": "start"}, 26),
    ):
        counts = read(table(f"{header},new_cases", [70, 140, 90], step=7), **keys)
        assert (counts.first.day, counts.span[7], counts.total[14]) == (last, 7, 300)
    assert read("week,new_cases\n2020-W12,5\n2020-W13,9\n").first == dt.date(2020, 3, 22)
    padded = read(table("date,new_cases", [x for week in range(1, 8) for x in (10 * week, 0, 0, 0, 0, 0, 0)]))
    assert_array_equal([padded.raw[:8], padded.span[:8]], [[10, *[NAN] * 6, 20], [7, *[1] * 6, 7]])
    assert "overlap" in refusal(read, table("date,cases", [5, 3, 8]), counts="weekly")


def test_rows_many_days_apart_are_asked_about(read, refusal):
    text = table("date,new_cases", [70, 140, 90, 50], step=14)
    assert "since_last" in refusal(read, text)
    assert read(text, counts="since_last").span[14] == 14


PROVINCES = """Province/State,Country/Region,Lat,Long,3/20/20,3/21/20,3/22/20
North,Canada,1,1,0,2,5
South,Canada,1,1,0,10,30
,United Kingdom,1,1,0,100,300
Bermuda,United Kingdom,1,1,0,1,2
,"Korea, South",1,1,0,7,8
"""


def test_provinces_are_summed_only_when_asked(read, refusal, ledger):
    path = Path("time_series_covid19_confirmed_global.csv")
    path.write_text(PROVINCES)
    assert "data.sum_regions=true" in refusal(read, path, region="Canada")
    assert_array_equal(read(path, region="Canada", sum_regions=True).total, [0, 12, 35])
    assert_array_equal(read(path, region="north").total, [0, 2, 5])
    assert_array_equal(read(path, region="UK").total, [0, 100, 300])
    assert "parts_left_out" in codes(ledger)
    assert_array_equal(read(path, region="UK", sum_regions=True).total, [0, 101, 302])
    assert_array_equal(read(path, region="South Korea").total, [0, 7, 8])
    assert "Did you mean 'Canada'" in refusal(read, path, region="Canda", sum_regions=True)
    assert "several regions" in refusal(read, path)
    assert "time_series_covid19_deaths_global.csv" in refusal(read, path, ["deaths"], region="UK")


def test_a_sum_is_unknown_on_a_day_that_a_part_lacks(read):
    text = "date,district,new_cases\n" + "".join(
        f"2020-03-2{day},{place},{count}\n"
        for day, place, count in [
            (0, "A", 1),
            (1, "A", 2),
            (2, "A", 3),
            (3, "A", 4),
            (1, "B", 10),
            (3, "B", 30),
        ]
    )
    assert_array_equal(read(text, sum_regions=True).raw, [1, 12, NAN, 34])


def test_a_name_that_two_states_share(read, refusal):
    text = (
        "date,state,district,new_cases\n2020-03-20,Bihar,Aurangabad,1\n2020-03-20,Maharashtra,Aurangabad,2\n"
    )
    assert "region.state=" in refusal(read, text, region="Aurangabad")
    assert read(text, region="Aurangabad", state="maharashtra").raw == [2]


def test_a_column_for_each_region(read):
    text = (
        "Date,Status,Goa,Kerala\n14-Mar-20,Confirmed,1,10\n14-Mar-20,Deceased,0,2\n15-Mar-20,Confirmed,3,30\n"
    )
    assert_array_equal(read(text, region="Kerala", counts="daily").raw, [10, 30])


def test_merged_cells_and_several_sheets(read, refusal):
    index = pd.MultiIndex.from_product(
        [["A", "B"], pd.date_range("2020-03-20", periods=3)], names=["area", "date"]
    )
    with pd.ExcelWriter("book.xlsx") as book:
        for sheet, times in (("old", 1), ("new", 10)):
            pd.DataFrame({"new_cases": times * np.arange(1, 7)}, index).to_excel(book, sheet_name=sheet)
    assert "data.sheet='old'" in refusal(read, Path("book.xlsx"), region="B")
    assert_array_equal(read(Path("book.xlsx"), region="B", sheet="new").raw, [40, 50, 60])


@pytest.mark.parametrize(
    ("name", "encoding", "stated"), [("Новосибирская область", "cp1251", None), ("Łódź", "cp1250", "cp1250")]
)
def test_code_pages(read, name, encoding, stated):
    text = f"date,region,new_cases\n2020-03-20,{name},4\n2020-03-20,Other,9\n"
    assert read(text.encode(encoding), region=name, encoding=stated).raw == [4]


def test_a_file_is_parsed_once_until_it_changes():
    path = Path("counts.csv")
    tables = []
    for last in (5, 5, 6):
        path.write_text(table("date,new_cases", [3, last]))
        tables.append(read_table(Ledger().read(path, "data.file"), {"date"}))
    assert tables[0] is tables[1] and tables[2].cells(1, [1]) == ["6"]


def test_limits_on_size(read, refusal, monkeypatch):
    with open("huge.csv", "wb") as file:
        file.truncate(limits.DATA_FILE_BYTES + 1)
    assert refusal(read, Path("huge.csv")).startswith("E106")
    assert refusal(read, "date,cases" + ",x" * limits.TABLE_COLUMNS).startswith("E106")
    monkeypatch.setattr(limits, "DATA_FILE_BYTES", 100_000)
    with zipfile.ZipFile("swells.xlsx", "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/worksheets/sheet1.xml", " " * 1_000_000)
    assert refusal(read, Path("swells.xlsx")).startswith("E106")
    monkeypatch.setattr(limits, "TABLE_CELLS", 100)
    assert refusal(read, table("date,new_cases", range(60))).startswith("E106")
