import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from episweep.runner.data.cleaning import clean, find_backlogs
from episweep.runner.data.counts import to_counts
from episweep.runner.data.extract import Figures
from episweep.schemas.data import Cleaning

FIRST = dt.date(2020, 3, 1)


@pytest.fixture
def cleaned(ledger):
    def cleaned(values, **rules):
        days = FIRST.toordinal() + np.arange(len(values))
        counts = to_counts(Figures(days, np.array(values, float), days), "daily")
        return clean("deaths", counts, Cleaning(**rules), FIRST, FIRST + dt.timedelta(len(values)), ledger)

    return cleaned


def test_a_backlog_takes_its_neighbours_mean_and_the_45_days_before_share_the_rest(cleaned):
    values = np.array([10.0] * 30 + [20] * 30 + [780] + [40] * 10)
    counts = cleaned(values, backlogs="spread")
    expected = values.copy()
    expected[60] = 30
    expected[15:60] *= 2  # 750 more on days that held 750
    assert_allclose(counts.cleaned, expected)
    assert_array_equal(counts.raw, values)
    assert {int(n): counts.flag[n] for n in np.flatnonzero(counts.flag)} == {60: "backlog"}


def test_kept_and_dropped_days_are_still_reported(cleaned, ledger):
    values = [20] * 20 + [400] + [20] * 9 + [-30] + [20] * 9
    assert_array_equal(cleaned(values).cleaned, values)
    dropped = cleaned(values, backlogs="drop", corrections="drop")
    assert_array_equal(np.flatnonzero(np.isnan(dropped.cleaned)), [20, 30])
    assert [notice.code for notice in ledger.notices] == ["backlog", "correction"] * 2
    assert (
        "400 on 2020-03-21" in ledger.notices[0].message and "-30 on 2020-03-31" in ledger.notices[1].message
    )


@pytest.mark.parametrize("seed", range(30))
def test_spreading_keeps_the_total_and_leaves_nothing_negative(cleaned, seed):
    rng = np.random.default_rng(seed)
    values = rng.poisson(rng.uniform(3, 500), 150).astype(float)
    days = rng.choice(np.arange(20, 150), 9, replace=False)
    values[days] = values.mean() * np.array([30, 40, 50, -1, -2, -8, np.nan, np.nan, np.nan])
    counts = cleaned(values, backlogs="spread", corrections="spread", spread_days=int(rng.integers(1, 60)))
    assert np.nansum(counts.cleaned) == pytest.approx(np.nansum(values))
    assert np.nanmin(counts.cleaned) >= 0
    assert_array_equal(np.isnan(counts.cleaned), np.isnan(values))


def test_a_correction_larger_than_all_before_it_stays(cleaned, ledger):
    assert cleaned([1, 2, -9, 3, 3], corrections="spread").cleaned[2] == -9
    assert "too few to spread over" in ledger.notices[0].message


def test_ordinary_epidemics_have_no_backlogs():
    rng, days = np.random.default_rng(3), np.arange(140)
    wave = 5000 * np.exp(-(((days - 70) / 25) ** 2))
    mondays = np.where(days % 7, 1, 3)
    for mean in (wave, wave * mondays, 1.35 ** days[:40], np.full(140, 0.5)):
        assert not len(find_backlogs(rng.poisson(mean).astype(float), np.ones(len(mean), int)))


def test_named_dates_are_the_only_ones_treated(cleaned, ledger):
    values = [20] * 20 + [400] + [20] * 9 + [40] + [20] * 8 + [15, 20, 0]
    named = ["2020-03-31", "2020-04-09", "2020-04-11", "2019-01-01", "2025-01-01"]
    counts = cleaned(values, backlogs="spread", backlog_dates={"deaths": named})
    assert (counts.cleaned[30], counts.cleaned[39]) == (20, 15) and counts.cleaned[20] > 400
    assert "2020-04-11" in ledger.notices[0].message and "2025" not in str(ledger.notices)


def write(name, first, last):
    days = pd.date_range("2020-01-01", "2020-09-30")
    values = np.random.default_rng(0).poisson(50, (len(days), 2))
    values[days.isin(pd.to_datetime(["2020-02-27", "2020-03-10", "2020-06-03", "2020-08-01"]))] = 2000
    pd.DataFrame(values, days.rename("date"), ["new_cases", "new_deaths"]).loc[first:last].to_csv(name)
    return f"data.file={Path(name).absolute()}"


def in_period(inputs):
    counts = inputs.counts["deaths"]
    return counts.cleaned[(inputs.start - counts.first).days :][: inputs.days]


def test_rows_outside_the_period_shift_nothing(load):
    whole, cut = load(write("whole.csv", None, None)), load(write("cut.csv", "2020-03-01", "2020-07-27"))
    assert_array_equal(in_period(whole), in_period(cut))
    assert in_period(whole).max() < 500 and whole.notices == cut.notices


def test_nothing_after_fit_until_reaches_the_fit(load):
    early = "period.fit_until=2020-05-31"
    whole, cut = (
        load(write("whole.csv", None, None), early),
        load(write("cut.csv", None, "2020-05-31"), early),
    )
    assert_array_equal(in_period(whole)[:92], in_period(cut))
    assert np.isnan(in_period(whole)[92:]).all() and np.nanmax(whole.counts["deaths"].raw[153:]) == 2000


def test_a_period_without_counts_is_refused(load, refusal):
    message = refusal(load, write("late.csv", "2020-09-01", None))
    assert message.startswith("E407") and "from 2020-09-01 to 2020-09-30" in message


def test_the_period_comes_from_the_reports(load):
    inputs = load("period.start=null", "period.end=null")
    assert (inputs.start, inputs.dates[-1]) == (dt.date(2020, 1, 16), np.datetime64("2020-07-27"))
