import numpy as np
import pytest
from declared import SIR, counts, problem, row, solve
from scipy import integrate, stats

from episweep.models.delays import delay_weights
from episweep.models.likelihoods import NOISES
from episweep.models.simulate import simulate_counts
from episweep.models.trajectories import Trajectories
from episweep.schemas.errors import InputError
from episweep.schemas.model import Delay

CASES = np.random.default_rng(0).poisson(np.linspace(1, 90, 60)).astype(float)
CASES[[3, 20]], CASES[30], CASES[40] = 0, np.nan, -4


def observing(likelihood, more="", cases=CASES, **options):
    text = f"observations: {{cases: {{expected: 0.5 * infection, likelihood: {likelihood}, {more}}}}}"
    return problem(SIR, text, data={"cases": cases}, **options)


@pytest.fixture(scope="module")
def expected():
    return 0.5 * solve(problem(SIR), beta=0.28)["infections"]


@pytest.mark.parametrize(
    "likelihood, least, log_density",
    [
        ("{dist: poisson}", 0, stats.poisson.logpmf),
        (
            "{dist: negative_binomial, size: 3.5}",
            0,
            lambda y, m: stats.nbinom.logpmf(y, 3.5, 3.5 / (3.5 + m)),
        ),
        (
            "{dist: negative_binomial, size: expected^0.5}",
            0,
            lambda y, m: stats.nbinom.logpmf(y, m**0.5, 1 / (1 + m**0.5)),
        ),
        (
            "{dist: lognormal, sigma: 0.3}",
            1,
            lambda y, m: stats.norm.logpdf(np.log(y), np.log(m), np.sqrt(0.09 + 1 / y)),
        ),
        (
            "{dist: lognormal, sigma: 0.3, count_variance: false}",
            1,
            lambda y, m: stats.norm.logpdf(np.log(y / m), 0, 0.3),
        ),
        ("{dist: binomial, trials: 500}", 0, lambda y, m: stats.binom.logpmf(y, 500, m / 500)),
        ("{dist: normal, sigma: 7}", -9, lambda y, m: stats.norm.logpdf(y, m, 7)),
    ],
)
def test_densities_match_scipy_and_leave_out_what_they_cannot_use(expected, likelihood, least, log_density):
    made, used = observing(likelihood), least <= CASES
    each = log_density(CASES[used], expected[used])
    assert made.fitted_points == used.sum()
    assert made.log_likelihood([[0.28]])[0] == pytest.approx(each.sum(), rel=1e-10)
    pointwise = Trajectories(made)(row(made, beta=0.28), np.random.default_rng(0)).log_density["cases"]
    np.testing.assert_allclose(pointwise[:, 0], each, rtol=1e-9)


@pytest.mark.parametrize(
    "dist, mean, given",
    [
        ("poisson", 30, {}),
        ("negative_binomial", 30, {"size": 4}),
        ("binomial", 30, {"trials": 50}),
        ("normal", 30, {"sigma": 4}),
        ("beta", 0.2, {"concentration": 40}),
        ("lognormal", 3000, {"sigma": 0.05, "count_variance": True}),
    ],
)
def test_draws_have_the_stated_mean_and_variance(dist, mean, given):
    drawn = NOISES[dist].draw(np.random.default_rng(0), np.full(100_000, float(mean)), **given)
    assert drawn.mean() == pytest.approx(mean, rel=0.01)
    assert drawn.var() == pytest.approx(NOISES[dist].variance(mean, **given), rel=0.03)


def test_a_weekly_total_or_a_gap_is_compared_with_the_sum_over_its_days(expected):
    values, span = np.full(60, np.nan), np.ones(60, dtype=int)
    for day, days, count in ((2, 7, 99), (9, 7, 20), (16, 7, 31), (17, 1, 6), (30, 3, 40)):
        values[day], span[day] = count, days
    sums = [expected[3:10].sum(), expected[10:17].sum(), expected[17], expected[28:31].sum()]
    # The first total reaches back before the period, so it is not fitted.
    found = observing("{dist: poisson}", cases=counts(values, span)).log_likelihood([[0.28]])
    assert found[0] == pytest.approx(stats.poisson.logpmf([20, 31, 6, 40], sums).sum())


def test_start_end_and_fit_until_choose_the_days():
    assert observing("{dist: normal, sigma: 1}", "start: 2021-01-06, end: 2021-01-15").fitted_points == 10
    text = (
        "{period: {fit_until: 2021-01-10}, observations: {cases: {expected: I, likelihood: {dist: poisson}}}}"
    )
    assert problem(SIR, text, data={"cases": CASES}).fitted_points == 7


def test_a_day_of_week_effect_starts_on_monday_and_keeps_the_weeks_total(expected):
    made = observing("{dist: poisson}", "weekday: true")
    effects = np.log([2, 1, 1, 1, 1, 0.5, 0.5]) + 0.7
    found = solve(made, beta=0.28, **{f"cases_weekday{k + 1}": x for k, x in enumerate(effects)})
    np.testing.assert_allclose(found["reported_cases"], expected * np.resize([2, 1, 1, 1, 1, 0.5, 0.5], 60))


def test_a_fitted_reporting_delay_is_a_convolution(expected):
    text = """
    priors: {wait: {dist: uniform, low: 1, high: 9}}
    observations: {cases: {expected: 0.5 * infection, delay: {mean: wait, sd: 2, longest: 40}}}
    """
    weights = np.diff(stats.gamma(4, scale=1).cdf(np.arange(40) + 0.5), prepend=0, append=1)
    found = solve(problem(SIR, text), beta=0.28, wait=4)["reported_cases"]
    np.testing.assert_allclose(found, np.convolve(expected, weights)[:60])


def test_delays_in_parts_add_up():
    parts = [{"mean": 5, "sd": 4}, {"dist": "lognormal", "mean": 12, "sd": 5}]
    variance = np.log(1 + (5 / 12) ** 2)
    first, second = (
        stats.gamma(25 / 16, scale=16 / 5),
        stats.lognorm(variance**0.5, scale=12 / np.exp(variance / 2)),
    )
    exact = integrate.quad(lambda x: first.pdf(x) * (second.cdf(15.5 - x) - second.cdf(14.5 - x)), 0, 15.5)[0]
    weights = delay_weights(Delay(parts=parts, longest=100), [5, 4, 12, 5])
    assert weights[15] == pytest.approx(exact, rel=1e-4)
    assert weights.sum() == pytest.approx(1)


def test_a_count_where_none_is_expected_is_impossible_but_a_zero_is_not():
    text = (
        "observations: {cases: {expected: 0 * beta, likelihood: {dist: negative_binomial, size: expected}}}"
    )
    assert problem(SIR, text, data={"cases": np.zeros(60)}).log_likelihood([[0.3]])[0] == 0
    assert problem(SIR, text, data={"cases": np.ones(60)}).log_likelihood([[0.3]])[0] == -np.inf


def test_a_series_with_nothing_to_fit_is_refused_and_dropped_zeros_are_announced():
    with pytest.raises(InputError, match=r"E407 observations\.cases"):
        observing("{dist: lognormal, sigma: 1}", cases=np.zeros(60))
    [notice] = observing("{dist: lognormal, sigma: 1}", cases=np.arange(60) % 2).notices
    assert "30 of the 60" in notice.message


def test_simulated_counts_are_whole_and_repeat_with_the_seed():
    made = observing("{dist: poisson}")
    (truth, first), (_, again), (other, _) = (simulate_counts(made, seed) for seed in (1, 1, 2))
    assert first["cases"].tolist() == again["cases"].tolist() == first["cases"].round().tolist()
    assert truth != other
    assert first["cases"].sum() == pytest.approx(solve(made, **truth)["reported_cases"].sum(), rel=0.05)
