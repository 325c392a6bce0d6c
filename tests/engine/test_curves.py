import numpy as np
import pytest
from declared import SIR, problem, solve
from scipy import interpolate, special

MIDDAY = np.arange(60) + 0.5
ANY = "{dist: normal, mean: 0, sd: 1}"


def curve(form, priors="", columns=None, **values):
    text = f"{{model: {{}}, curves: {{c: {form}}}, priors: {{{priors}}}}}"
    return solve(problem(text, columns=columns), **values)["c"]


@pytest.mark.parametrize(
    "form, expected",
    [
        ("{form: constant, value: 1 / 4}", np.full(60, 0.25)),
        (
            "{form: tanh, first: 5, last: 1, midpoint: 2021-01-24, width: 8}",
            3 - 2 * np.tanh((MIDDAY - 20) / 8),
        ),
        ("{form: decay, timescale: 30}", np.exp(-MIDDAY / 30)),
        (
            "{form: decay, timescale: 9, first: 3, last: 1, start: 10}",
            1 + 2 * np.exp(-np.maximum(MIDDAY - 10, 0) / 9),
        ),
        ("{form: steps, values: [1, 0, 4], at: [2021-01-14, 20.25]}", [1] * 10 + [0] * 10 + [3] + [4] * 39),
        ("{form: linear, values: [1, 5, 2], at: [5, 25, 40]}", np.interp(MIDDAY, [5, 25, 40], [1, 5, 2])),
        ("{form: linear, values: [1, 100], link: log}", 100 ** np.minimum(MIDDAY / 59, 1)),
    ],
)
def test_fixed_curves_match_their_formulas(form, expected):
    np.testing.assert_allclose(curve(form), expected, rtol=1e-12)


@pytest.mark.parametrize("ends", ["not-a-knot", "natural", "clamped"])
def test_a_spline_matches_scipy(ends):
    values, at = [0.2, 0.9, 0.4, 0.5, 0.1], [3, 10, 30, 42, 55]
    form = f"{{form: spline, values: v_k, at: {at}, ends: {ends}, link: log}}"
    found = curve(
        form, "v_k: {dist: uniform, low: 0, high: 1}", **{f"v{k + 1}": x for k, x in enumerate(values)}
    )
    expected = np.exp(interpolate.CubicSpline(at, np.log(values), bc_type=ends)(np.clip(MIDDAY, 3, 55)))
    np.testing.assert_allclose(found, expected, rtol=1e-11)


def test_a_random_walk_adds_up_its_steps_on_the_link_scale():
    steps = np.random.default_rng(0).normal(size=8)
    form = "{form: random_walk, first: 0.2, steps: s_k, scale: 0.5, link: logit}"
    found = curve(form, **{f"s{k + 1}": x for k, x in enumerate(steps)})
    levels = special.expit(special.logit(0.2) + 0.5 * np.append(0, steps.cumsum()))
    np.testing.assert_allclose(found, np.repeat(levels, 7)[:60])


def test_a_column_is_taken_day_by_day():
    values = np.linspace(1, 2, 60)
    np.testing.assert_array_equal(
        curve("{form: column, file: x.csv, column: x}", columns={"c": values}), values
    )


WINDOWS = """
curves:
  beta: {form: steps, windows: 4, values: beta_k, at: node_k}
priors:
  beta: null
  beta_k: {dist: uniform, low: 0.1, high: 1}
  beta2: {dist: uniform, low: 0.2, high: 0.3}
  beta9: {dist: uniform, low: 0.2, high: 0.3}
  node_k: {dist: uniform, low: 0, high: 50}
  node1: {dist: uniform, low: 5, high: 2021-01-14}
observations: {cases: {expected: infection, likelihood: {dist: poisson}}}
"""


def test_one_key_sets_the_number_of_windows_and_change_dates_share_their_range():
    made = problem(SIR, WINDOWS)
    assert made.names == ["beta1", "beta2", "beta3", "beta4", "node1", "node2", "node3"]
    assert made.prior.dates == ["node1", "node2", "node3"]
    limits = [tuple(made.prior.limits(name).values()) for name in made.names]
    assert limits == [(0.1, 1), (0.2, 0.3), (0.1, 1), (0.1, 1), (5, 10), (10, 30), (30, 50)]
    assert problem(SIR, WINDOWS, "curves: {beta: {windows: 1}}").names == ["beta1"]


def test_the_likelihood_is_continuous_in_a_change_date_and_zero_when_dates_cross():
    made = problem(SIR, WINDOWS, data={"cases": np.arange(60.0)})
    values = made.log_likelihood(
        [[0.6, 0.25, 0.3, 0.2, 7, node, 40] for node in (20 - 1e-9, 20 + 1e-9, 20.5, 41)]
    )
    assert values[0] == pytest.approx(values[1], rel=1e-8)
    assert values[2] != pytest.approx(values[1], rel=1e-4)
    assert values[3] == -np.inf
