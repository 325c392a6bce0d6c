"""Nothing reported after period.fit_until reaches the fit."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import episweep
from episweep.models.problem import Problem
from episweep.models.trajectories import Trajectories
from episweep.runner.config.compose import compose
from episweep.runner.data.inputs import load_inputs

TINY = Path(__file__).parents[1] / "samples" / "tiny.yaml"
ORIGIN = 35  # the row of 2021-02-05
CLEANED = ["period.fit_until=2021-02-05", "data.cleaning={backlogs: spread, corrections: spread}"]


def counts():
    return pd.read_csv(TINY.with_suffix(".csv")).set_axis(["date", "cases", "deaths"], axis=1)


def with_value(row, value):
    def change(table):
        table.loc[row, "cases"] = value
        return table

    return change


LATER = {
    "backlog": with_value(ORIGIN + 1, 9000),
    "correction": with_value(ORIGIN + 1, -800),
    "gap": lambda table: table.drop(index=range(ORIGIN + 1, ORIGIN + 5)),
    "collapse": lambda table: table.assign(cases=table.cases.where(table.index <= ORIGIN, 0)),
    "fewer days": lambda table: table[: ORIGIN + 4],
}


def survey(positive):
    return (
        f"+surveys.late={{start: 2021-02-03, end: 2021-02-08, positive: {positive}, tested: 1000, fit: true}}"
    )


def problem(table, overrides, kind="daily"):
    totals = table.assign(cases=table.cases.cumsum(), deaths=table.deaths.cumsum())
    (totals if kind == "cumulative" else table).to_csv("counts.csv", index=False)
    scenario = compose(TINY, [*CLEANED, "data.file=counts.csv", f"data.counts={kind}", *overrides]).scenario
    return Problem(scenario, load_inputs(scenario))


def test_later_reports_leave_every_draw_as_it_was():
    changed = with_value(ORIGIN + 3, -800)(LATER["backlog"](counts())).drop(index=range(45, 49))
    first, second = (
        episweep.run(TINY, [*CLEANED, survey(positive), "tracking=off"], data=table, cell_reports=False)
        for table, positive in ((counts(), 100), (changed, 900))
    )
    assert first.tree["posterior"].to_dataset().identical(second.tree["posterior"].to_dataset())
    assert np.array_equal(*(run.tree["trajectories"]["infections"] for run in (first, second)))
    assert first.summary["log_evidence"] == second.summary["log_evidence"]
    assert second.summary["scores"]["cases"]["days"] == 20
    assert second.summary["scores"]["cases"]["crps"] > 5 * first.summary["scores"]["cases"]["crps"]


# Each of these could carry later reports into the fit, if it were let.
TEMPTING = [
    "period.end=null",
    "model.flows.infection.rate=beta * season * I / N",
    "+curves.season={form: spline, values: [1, 1.1, 0.9, 1]}",
    "priors.seeds.high=10 * days",
    "+observations.ahead={observed: 'reported(cases, day + 2)', expected: detected * infection,"
    " likelihood: {dist: normal, sigma: 500}}",
]


@pytest.mark.parametrize("kind", ["daily", "cumulative"])
@pytest.mark.parametrize("change", LATER)
def test_the_likelihood_ignores_each_later_change(change, kind):
    first, second = (problem(table, TEMPTING, kind).probe() for table in (counts(), LATER[change](counts())))
    assert len(first) > 64 and np.array_equal(first, second)


def test_the_same_change_on_the_origin_does_reach_the_fit():
    first, second = (
        problem(table, TEMPTING).probe() for table in (counts(), with_value(ORIGIN, 9000)(counts()))
    )
    assert not np.array_equal(first, second)


def test_a_backlog_on_the_origin_is_spread_without_the_days_after():
    table = with_value(ORIGIN, 5000)(counts())
    first, second = (problem(x, []).assembly.series[0] for x in (table, LATER["collapse"](table)))
    assert first.observed[ORIGIN] < 1000
    assert np.array_equal(first.observed[: ORIGIN + 1], second.observed[: ORIGIN + 1])


def test_forecasts_carry_reporting_noise(held_out):
    drawn = held_out.tree["posterior_predictive"]["cases"].values[..., ORIGIN + 1 :]
    expected = held_out.tree["trajectories"]["reported_cases"].values[..., ORIGIN + 1 :]
    assert np.mean((drawn - expected) ** 2 / (expected + expected**2 / 20)) == pytest.approx(1, abs=0.08)


def test_random_transitions_start_with_the_forecast():
    trajectories = Trajectories(problem(counts(), ["trajectories.stochastic=true"]))
    paths = trajectories(np.tile([0.35, 20], (100, 1)), np.random.default_rng(0))
    spread = paths.series["output", "infections"].std(axis=1)
    assert spread[: ORIGIN + 1].max() < 1e-9 and spread[ORIGIN + 1 :].min() > 10


def test_weekly_reports_are_forecast_with_a_weeks_noise():
    weeks = counts()[:35].assign(date=lambda x: pd.to_datetime(x.date)).resample("W-THU", on="date").sum()
    trajectories = Trajectories(problem(weeks.reset_index(), ["period.fit_until=null"], "weekly"))
    paths = trajectories(np.tile([0.35, 20], (2000, 1)), np.random.default_rng(0))
    mean = paths.series["expected", "reported_cases"][42:49, 0].sum()
    assert paths.predicted["cases"][48].mean() == pytest.approx(mean, rel=0.02)
    assert paths.predicted["cases"][48].var() == pytest.approx(mean + mean**2 / 20, rel=0.12)
