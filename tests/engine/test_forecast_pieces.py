"""What lets one scenario serve any origin, region or assumption."""

import dataclasses
import datetime as dt

import numpy as np
import pytest
from declared import SIR, START, counts, problem, solve

STEPS = """
curves:
  beta: {form: steps, values: beta_k, at: [10, 20, 30], end: fit_days - 5}
priors:
  beta_k: {dist: uniform, low: 0, high: 1}
model:
  outputs: {twice: 2 * beta}
"""


@pytest.mark.parametrize(("fit_until", "windows"), [("2021-01-27", 2), ("2021-01-28", 3), (None, 4)])
def test_windows_after_the_end_are_dropped_and_the_last_one_runs_on(fit_until, windows):
    made = problem(STEPS, {"period": {"fit_until": fit_until}}, days=40)
    assert made.names == [f"beta{k + 1}" for k in range(windows)]
    beta = solve(made, beta1=1, beta2=2, beta3=3, beta4=4)["beta"]
    np.testing.assert_array_equal(beta, np.minimum(np.arange(40) // 10 + 1, windows))


def test_a_curve_that_is_only_an_unneeded_fallback_brings_no_parameters():
    either = "model: {outputs: {twice: '2 * default(given, beta)'}}"
    assert len(problem(STEPS, either, "assumptions: {given: null}").names) == 4
    assert problem(STEPS, either, "assumptions: {given: 3}").names == []
    assert len(problem(STEPS, either, "{assumptions: {given: 3}, model: {outputs: {also: beta}}}").names) == 4


@pytest.mark.parametrize(
    ("day", "total", "warned"), [(1, 0, True), (3, 50, False), (9, 50, False), (10, 80, False)]
)
def test_a_total_on_one_date_is_the_last_reported_by_then(day, total, warned):
    weekly = counts([np.nan] * 7 + [30])
    weekly = dataclasses.replace(
        weekly, first=START + dt.timedelta(days=3), total=np.array([50, *[np.nan] * 6, 80])
    )
    start = {"model": {"initial": {"R": f"reported_total(cases, {day})", "I": 0}}, "fix": {"beta": 0.2}}
    made = problem(SIR, start, data={"cases": weekly})
    assert solve(made)["R"][0] == total
    assert ("total_before_first_report" in [notice.code for notice in made.notices]) == warned
