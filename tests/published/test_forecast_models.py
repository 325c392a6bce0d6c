"""Each forecast model at one point, against its paper's figures and a NumPy version of its equations."""

import numpy as np
import pandas as pd
import pytest
from declared import row, solve
from scipy import integrate, interpolate, special, stats
from sweeping import no_drawing  # noqa: F401

import episweep
from episweep.models.problem import Problem
from episweep.models.trajectories import Trajectories
from episweep.runner.config.compose import compose
from episweep.runner.data.inputs import load_inputs

pytestmark = pytest.mark.usefixtures("real_data")

MONTH_ENDS = [230, 260, 291]  # 31 October, 30 November and 31 December, in days from 15 March
PERIODS = [0, 10, 31, 50, 64, 78, 108, 139, 170, 200]
PERIOD = np.searchsorted(PERIODS, np.arange(292), side="right") - 1
MODELS = ["baseline", "esir", "saphire", "seir_fansy", "icm", "seihdr"]


def shipped(name, *overrides):
    scenario = compose(None, [f"scenario={name}", *overrides]).scenario
    return Problem(scenario, load_inputs(scenario))


def numbered(stem, values):
    return {f"{stem}{k + 1}": value for k, value in enumerate(values)}


def log_likelihood(made, **values):
    return made.log_likelihood(row(made, **values))[0]


def initial(made, **values):
    system = made.assembly.system
    return {name: system.rules[stages[0][0]].initial.value for name, stages in system.compartments.items()}


@pytest.fixture
def india(real_data):
    return pd.read_csv(real_data / "covid19india" / "case_time_series.csv", index_col="Date_YMD")


def test_baseline_is_least_squares_and_its_recursion(india):
    totals = india.loc["2020-03-15":"2020-10-15", "Total Confirmed"].to_numpy()
    y = np.log((totals[2:] - totals[:-2]) / (2 * totals[2:]))
    b, a = np.polyfit(np.arange(213), y, 1)
    assert (a, b) == pytest.approx((-2.145070, -0.01101545), rel=1e-6)
    made = shipped("baseline")
    expected = stats.norm.logpdf(y, a + b * np.arange(213), 0.2).sum()
    assert log_likelihood(made, a=a, b=b, scatter=0.2) == pytest.approx(expected)
    forecast = solve(made, a=a, b=b, scatter=0.2)["cumulative_cases"][np.subtract(MONTH_ENDS, 2)]
    np.testing.assert_allclose(forecast, [8.699874e6, 11.081394e6, 13.281002e6], rtol=1e-6)


def test_baseline_has_no_forecast_once_the_growth_rate_reaches_a_half(no_drawing):  # noqa: F811
    pins = [f"+fix.a={np.log(0.5) - 2.505}", "+fix.b=0.01", "+fix.scatter=0.2"]
    run = episweep.run(None, ["scenario=baseline", *pins, "tracking=off"])
    warnings = {warning["code"]: warning["message"] for warning in run.summary["warnings"]}
    assert "cumulative_cases from 2020-11-23 (100% of the draws)" in warnings["forecast_missing"]
    forecast = run.tree["trajectories"]["cumulative_cases"].values.ravel()
    assert (forecast[:251] > 0).all()
    assert np.isnan(forecast[251:]).all()


def test_esir_at_the_authors_saved_fit(india):
    made = shipped("esir")
    point = {"R0": 3.45, "gamma": 0.0806, "kappa": 9e5, "lambda_active": 6e5, "lambda_removed": 6e5}
    assert (initial(made)["I"], initial(made)["R"], made.fitted_points) == (97, 15, 430)
    assert "approximate_likelihood" in [notice.code for notice in made.notices]
    paths = Trajectories(made, random=False)(row(made, **point), np.random.default_rng(0)).series
    state = [paths["compartment", name][214, 0] / 1.34e9 for name in "SIR"]
    np.testing.assert_allclose(state[1:], [6.067e-4, 4.893e-3], rtol=0.02)

    def slopes(t, x):
        new = 3.45 * 0.0806 * (0.28 if t < 231 else 0.336) * x[0] * x[1]
        return [-new, new - 0.0806 * x[1], 0.0806 * x[1]]

    ahead = integrate.solve_ivp(slopes, (215, 292), state, rtol=1e-9, atol=1e-13).y[:, -1]
    np.testing.assert_allclose([paths["compartment", x][-1, 0] / 1.34e9 for x in "SIR"], ahead, rtol=1e-5)
    scale = np.mean(
        india["Total Deceased"]["2020-10-13":"2020-10-15"] / paths["compartment", "R"][212:215, 0]
    )
    assert paths["output", "cumulative_deaths"][-1, 0] == pytest.approx(scale * ahead[2] * 1.34e9, rel=1e-5)
    for name, published in {
        "cumulative_cases": [8.35e6, 10.91e6, 14.85e6],
        "active_cases": [767_409, 1_102_169, 1_641_102],
        "cumulative_deaths": [129_483, 167_547, 225_579],
    }.items():
        np.testing.assert_allclose(paths["output", name][MONTH_ENDS, 0], published, rtol=0.03)


def test_saphire(india):
    b = np.array([1.99, 0.708, 0.498, 0.431, 0.448, 0.435, 0.467, 0.443, 0.473, 0.485])
    r = np.array([0.0371, 0.0216, 0.0138, 0.0153, 0.0171, 0.0156, 0.0152, 0.0133, 0.0157, 0.0155])
    point = numbered("b", b) | numbered("delta", np.diff(special.logit(r))) | {"r_first": r[0]}
    made = shipped("saphire")
    state = initial(made)
    assert [state[name] for name in "EPHRIA"] == [720, 240, 20, 15, 78, 698]
    paths = solve(made, **point)
    # The authors' saved first steps, which depend on no parameter.
    np.testing.assert_allclose([*paths["total_infections"][:2], paths["R"][0]], [914, 1081, 284], atol=2)

    s, e, p, i, a, h, removed = (state[name] for name in "SEPIAHR")
    cases, totals = [], []
    for k in PERIOD:
        new, onset = b[k] * s * (0.55 * (p + a) + i) / 1.34e9, p / 2.3
        s, e, p, i, a, h, removed = (
            s - new,
            e + new - e / 2.9,
            p + e / 2.9 - onset,
            i + r[k] * onset - i / 2.9 - i / 7,
            a + (1 - r[k]) * onset - a / 2.9,
            h + i / 7 - h / 17,
            removed + (a + i) / 2.9 + h / 17,
        )
        cases.append(r[k] * onset)
        totals.append(i + a + h + removed)
    np.testing.assert_allclose(paths["total_infections"], totals)
    np.testing.assert_allclose(paths["cumulative_cases"], 102 + np.cumsum(cases))
    by_period = b * (0.55 * 2.3 + (1 - r) * 0.55 * 2.9 + r / (1 / 2.9 + 1 / 7))
    np.testing.assert_allclose(paths["basic_rt"], by_period[PERIOD])
    expected = stats.poisson.logpmf(india["Daily Confirmed"]["2020-03-15":"2020-10-15"], cases[:215]).sum()
    assert log_likelihood(made, **point) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "expected", "fatality"),
    [
        ("seir_fansy_published", [3081, 873, 108, 46, 18, 6], 0.017006),
        ("seir_fansy_wave1", [43221, 12246, 1837, 324, 987, 310], 0.014526),
        ("seir_fansy_wave2", [3903900, 1106105, 165916, 29279, 61044909, 899440], 0.011068),
    ],
)
def test_seir_fansy_starts_where_the_authors_did(name, expected, fatality):
    made = shipped(name)
    assert [initial(made)[x] for x in ("E", "U", "P", "F", "RU", "DU")] == expected
    assert made.assembly.system.number("mu_c * 17.8", "") == pytest.approx(fatality, abs=1e-6)


def test_seir_fansy_at_the_published_point():
    paths = solve(shipped("seir_fansy_published"))
    days = np.subtract(MONTH_ENDS, 1)
    np.testing.assert_allclose(paths["cumulative_cases"][days], [8.501e6, 9.896e6, 10.961e6], rtol=2e-4)
    np.testing.assert_allclose(paths["total_infections"][days], [59.27e6, 68.65e6, 75.81e6], rtol=2e-4)
    np.testing.assert_allclose(paths["true_deaths"][days], [361_203, 441_840, 504_257], rtol=2e-4)
    np.testing.assert_allclose(paths["total_active"][days], [5.32e6, 3.99e6, 2.96e6], rtol=0.005)
    by_period = [1.13, 5.03, 1.90, 2.71, 2.33, 1.74, 1.79, 1.25, 1.06, 0.86]
    np.testing.assert_allclose(paths["basic_rt"][PERIODS], by_period, atol=0.006)
    # Births make up for other deaths, which the two compartments of the dead do not suffer.
    everyone = sum(paths[name] for name in ("S", "E", "U", "P", "F", "RU", "RR", "DU", "DR"))
    dead = (paths["DU"] + paths["DR"])[:-1]
    np.testing.assert_allclose(np.diff(everyone), (dead + 1.341e9 - everyone[:-1]) / 25336.84, atol=1e-5)


def test_seir_fansys_published_interval_is_that_of_chain_binomial_paths():
    random = ["trajectories.stochastic=true", "trajectories.stochastic_from=2020-03-15"]
    paths = Trajectories(shipped("seir_fansy_published", *random))(
        np.empty((400, 0)), np.random.default_rng(0)
    )
    limits = np.quantile(paths.series["output", "cumulative_cases"][-1], [0.025, 0.975])
    np.testing.assert_allclose(limits, [10.57e6, 11.40e6], rtol=0.01)


def test_seir_fansy_has_a_binomial_and_a_multinomial_likelihood(india):
    made = shipped("seir_fansy_wave2", "assumptions.tested=0.048")
    point = numbered("beta", [0.1466, 0.2555, 0.315, 0.4144, 0.5303, 0.4216, 0.2486])
    assert made.names == list(point)
    paths, window = solve(made, **point), india["2021-02-01":"2021-05-15"]
    cases, healed, died = (window[f"Daily {x}"].to_numpy() for x in ("Confirmed", "Recovered", "Deceased"))
    exposed, positive = np.r_[3903900, paths["E"][:-1]], np.r_[paths["P"][0], paths["P"][:-1]]
    fatality = died.sum() / (died.sum() + healed.sum())

    def multinomial(trials, counts, chances):
        counts, chances = [*counts, trials - sum(counts)], [*chances, 1 - sum(chances)]
        each = (y * np.log(p) - special.gammaln(y + 1) for y, p in zip(counts, chances, strict=True))
        return np.sum(special.gammaln(trials + 1) + sum(each))

    expected = multinomial(exposed, [cases], [0.048 * 0.85 / 5.2])
    expected += multinomial(positive, [healed, died], [(1 - fatality) / 17.8, fatality / 17.8])
    assert log_likelihood(made, **point) == pytest.approx(expected)
    factors = [paths[name][-1] for name in ("case_undercount", "death_undercount", "ifr", "ifr_reported")]
    np.testing.assert_allclose(factors, [26.8, 5.78, 0.00179, 0.00032], rtol=0.03)


def test_seir_fansy_warns_only_while_the_chance_of_a_test_is_free():
    def warned(*overrides):
        return any("not identified" in x.message for x in shipped("seir_fansy", *overrides).notices)

    assert warned()
    assert not warned("assumptions.tested=0.2")
    assert not warned("assumptions.tested={dist: beta, a: 20, b: 80}")


def test_icm(india):
    def gamma(mean, variation):
        return stats.gamma(1 / variation**2, scale=mean * variation**2)

    edges, onsets = np.r_[0, np.arange(1.5, 101)], gamma(5.1, 0.86).ppf((np.arange(4000) + 0.5) / 4000)
    generation = np.diff(gamma(6.5, 0.62).cdf(edges))
    to_death = np.diff(gamma(17.8, 0.45).cdf(edges[:, None] - onsets).mean(axis=1))
    np.testing.assert_allclose(generation[:5], [0.04653, 0.08706, 0.11206, 0.11935, 0.11454], atol=1e-5)
    np.testing.assert_allclose(to_death[[9, 19, 29]], [0.0186, 0.0467, 0.0256], atol=1e-4)

    steps = np.random.default_rng(1).normal(-0.5 * (np.arange(31) < 12), 0.3)
    reproduction = 3.3 * 2 * special.expit(0.3 * np.cumsum(steps))[np.minimum(np.arange(312) // 7, 30)]
    infections = np.zeros(312)
    for day in range(312):
        past = infections[:day][::-1][:100]
        renewed = (1 - infections.sum() / 1.34e9) * reproduction[day] * past @ generation[: len(past)]
        infections[day] = 80 if day < 6 else renewed
    deaths = 0.004 * 1.1 * np.convolve(infections, np.r_[0, to_death])[:312]

    made = shipped("icm")
    point = {"R0": 3.3, "sigma": 0.3, "tau": 50, "seeds": 80, "ifr_noise": 1.1, "psi": 20}
    point |= numbered("step", steps)
    assert made.names == list(point)  # the last step is on Monday 21 September
    paths = solve(made, **point)
    np.testing.assert_allclose(paths["infections"], infections, rtol=1e-4)
    np.testing.assert_allclose(paths["deaths"][20:], deaths[20:], rtol=1e-3)
    np.testing.assert_allclose(paths["rt"], reproduction * (1 - np.r_[0, infections[:-1].cumsum()] / 1.34e9))
    observed = india["Daily Deceased"]["2020-03-15":"2020-10-15"]
    expected = stats.nbinom.logpmf(observed, 20, 20 / (20 + paths["deaths"][20:235])).sum()
    assert log_likelihood(made, **point) == pytest.approx(expected)


def test_seihdr(india):
    nodes = [0.6197, 0.3842, 0.3678, 0.3395, 0.343, 0.3575, 0.5639, 0.0597]
    spline = interpolate.CubicSpline(np.linspace(0, 458, 8), np.log(nodes))
    beta = np.exp(spline(np.minimum(np.arange(459) + 0.5, 458)))
    s, e, i, h, deaths, left = 1.38e9 - 2.02 * 7550, 7550, 7550, 0.02 * 7550, [], []
    for rate in beta:
        deaths.append(0.05 * h / 14)
        new = rate * s * i / 1.38e9
        s, e, i, h = s - new, e + new - e / 2, i + e / 2 - i / 3, h + 0.02 * i / 3 - h / 14
        left.append(s / 1.38e9)
    made, point = shipped("seihdr"), numbered("beta", nodes) | {"seeds": 7550, "tau": 1 / 30}
    paths = solve(made, **point)
    np.testing.assert_allclose(paths["deaths"], deaths)
    np.testing.assert_allclose(paths["attack_rate"], 1 - np.array(left))
    np.testing.assert_allclose(paths["basic_rt"], 3 * beta)
    np.testing.assert_allclose(paths["attack_rate"][[172, 326]], [0.054, 0.10], rtol=0.25)
    observed = india["Daily Deceased"]["2020-03-12":"2021-04-28"]
    assert (made.fitted_points, observed.sum()) == (413, 204_221)
    expected = stats.nbinom.logpmf(observed, 30, 30 / (30 + np.array(deaths[:413]))).sum()
    assert log_likelihood(made, **point) == pytest.approx(expected)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("region", ["India", "Bihar"])  # Bihar's first report is after the first day
def test_each_model_forecasts_from_an_earlier_origin_with_no_idle_parameter(name, region):
    free = ["~fix"] if name == "esir" else []
    made = shipped(
        name, f"region.name={region}", "period.fit_until=2020-07-15", "period.end=2020-08-15", *free
    )
    z = np.random.default_rng(0).normal(-0.5, 0.7, (512, len(made.names)))
    z = z[made.log_likelihood(made.prior.transform(z)).argmax()]
    theta = made.prior.transform(z + 0.01 * np.eye(len(z) + 1, len(z), -1))
    values = made.log_likelihood(theta)
    assert np.isfinite(values[0])
    assert (values[1:] != values[0]).all()
    predicted = Trajectories(made, random=False)(theta[:1], np.random.default_rng(0)).predicted
    assert all(np.isfinite(series[-31:]).all() for series in predicted.values())
