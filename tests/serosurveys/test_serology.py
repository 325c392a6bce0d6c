"""The survey model, against sums written out day by day."""

import datetime as dt
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, stats

import episweep
from episweep.models.problem import Problem
from episweep.models.serology import antibodies
from episweep.models.trajectories import Trajectories
from episweep.runner.config.compose import compose
from episweep.runner.config.files import read_yaml
from episweep.runner.data.inputs import load_inputs
from episweep.runner.diagnostics.surveys import surveys_met
from episweep.schemas.errors import InputError

SAMPLES = Path(__file__).parents[1] / "samples"
SURVEY = {"start": "2021-02-10", "tested": 500, "positive": 200}  # on day 40
THETA = np.array([[0.35, 20]])


def tiny(**survey):
    config = read_yaml(SAMPLES / "tiny.yaml")
    config["data"]["file"] = str(SAMPLES / "tiny.csv")
    return config | {"surveys": {"a": SURVEY | survey}}


def problem_of(config, *overrides):
    scenario = compose(config, overrides).scenario
    return Problem(scenario, load_inputs(scenario))


def paths_of(problem, theta=THETA):
    return Trajectories(problem)(theta, np.random.default_rng(0))


@pytest.mark.parametrize("half_life", [np.inf, 40, 10 * np.log(2)])  # the last equals the rate of converting
@pytest.mark.parametrize("shape", ["linear", "exponential"])
def test_antibodies_are_conversion_convolved_with_survival(shape, half_life):
    converting = stats.uniform(0, 10) if shape == "linear" else stats.expon(scale=10)
    for since in (0.0, 4.0, 10.0, 60.0):
        expected = integrate.quad(
            lambda s, since=since: converting.pdf(s) * 0.5 ** ((since - s) / half_life), 0, since, points=[10]
        )[0]
        assert antibodies(np.array(since), shape, 10, np.log(2) / half_life) == pytest.approx(expected)


def test_without_delay_or_error_a_survey_finds_the_attack_rate():
    paths = paths_of(problem_of(tiny(seroconversion=0)))
    assert paths.positivity["a"] == pytest.approx(paths.series["output", "attack_rate"][39])


def test_positivity_over_several_days_with_delay_waning_and_an_imperfect_test():
    survey = {
        "end": "2021-02-16",
        "seroconversion": 9,
        "half_life": 30,
        "sensitivity": 0.9,
        "specificity": 0.97,
    }
    paths = paths_of(problem_of(tiny(**survey)))
    infections = paths.series["output", "infections"][:, 0]
    people = [
        20 * 0.5 ** (day / 30) + sum(infections[i] * 0.5 ** ((day - i - 9) / 30) for i in range(day - 9))
        for day in range(40, 47)
    ]
    share = np.mean(people) / 100_000
    assert paths.positivity["a"][0] == pytest.approx(0.9 * share + 0.03 * (1 - share))


def test_a_survey_of_some_ages_weighs_the_bands_by_the_people_covered():
    config = tiny(seroconversion=0, ages={"youngest": 15, "oldest": 39})
    config["region"]["ages"] = {"people": [2, 5, 3]}
    config["model"] |= {"age_bands": [0, 20, 60]}
    config["model"]["constants"]["exposure"] = [0.5, 1.5, 1]
    config["model"]["flows"]["infection"]["rate"] = "exposure * beta * sum(I) / N"
    paths = paths_of(problem_of(config))
    people, covered = np.array([20_000, 50_000, 30_000]), np.array([5 / 20, 20 / 40, 0])
    infected = people - paths.series["compartment", "S"][39, 0]
    assert paths.positivity["a"][0] == pytest.approx(covered @ infected / (covered @ people))


def test_a_model_without_compartments_is_surveyed_through_its_own_infections():
    config = {
        "period": {"start": "2021-01-01", "end": "2021-03-01"},
        "region": {"population": 10_000},
        "model": {"outputs": {"infections": "daily"}},
        "priors": {"daily": {"dist": "uniform", "low": 0, "high": 100}},
        "surveys": {"a": SURVEY},
    }
    expected = stats.binom.logpmf(200, 500, (40 - 14) * 50 / 10_000)
    assert problem_of(config).log_likelihood(np.array([[50.0]]))[0] == pytest.approx(expected)


@pytest.mark.parametrize("concentration", [None, 1.4, 300])
def test_a_fitted_survey_adds_scipys_density_and_a_check_adds_nothing(concentration):
    noise = {"likelihood": "beta_binomial", "concentration": concentration} if concentration else {}
    fitted, check = problem_of(tiny(**noise)), problem_of(tiny(fit=False, **noise))
    p = paths_of(check).positivity["a"][0]
    law = stats.betabinom(500, concentration * p, concentration * (1 - p)) if noise else stats.binom(500, p)
    assert (fitted.log_likelihood(THETA) - check.log_likelihood(THETA))[0] == pytest.approx(law.logpmf(200))


def test_an_interval_counts_as_a_sample_that_is_as_precise_whatever_the_number_tested():
    figures = {"positive": None, "tested": 12_405, "estimate": 0.184, "lower": 0.148, "upper": 0.226}
    positive, tested = compose(tiny(**figures)).scenario.surveys["a"].sample
    limits = stats.binomtest(round(positive), round(tested)).proportion_ci(method="wilson")
    assert limits == pytest.approx((0.148, 0.226), abs=0.002)


def test_each_draw_has_its_own_settings_and_an_impossible_test_is_ruled_out():
    priors = {
        "sensitivity": {"dist": "normal", "mean": 0.9, "sd": 0.1},
        "half_life": {"dist": "normal", "mean": 50, "sd": 30},
    }
    problem = problem_of(tiny(**priors))
    assert problem.names[2:] == ["a_sensitivity", "a_half_life"]
    settings = [(0.8, 30), (0.95, 90), (1.05, 30), (0.8, -30)]
    found = problem.log_likelihood(np.array([[*THETA[0], *row] for row in settings]))
    pinned = [problem_of(tiny(sensitivity=a, half_life=b)).log_likelihood(THETA)[0] for a, b in settings[:2]]
    assert found == pytest.approx([*pinned, -np.inf, -np.inf])


@pytest.mark.parametrize(
    ("survey", "cause"),
    [
        ({"positive": 501}, "501 positives are more than the 500 tested"),
        ({"sensitivity": 0.5, "specificity": 0.5}, "no better than chance"),
        ({"sensitivity": 92}, "not between 0 and 1"),
        ({"start": "2020-12-31"}, "outside the period"),
        ({"end": "2021-03-02"}, "outside the period"),
        ({"end": "2021-02-01"}, "ends before it starts"),
        ({"positive": None, "estimate": 22.8}, "Write 22.8% as 0.228"),
        ({"positive": None, "estimate": 0.2, "lower": 0.3, "upper": 0.4}, "not an estimate and interval"),
        ({"estimate": 0.4}, "not given in one way"),
        ({"half_life": 0}, "half_life is not above 0"),
        ({"ages": {"youngest": 60, "oldest": 18}}, "oldest age is below"),
        ({"likelihood": "beta_binomial"}, "needs a concentration"),
    ],
)
def test_impossible_figures_are_refused_with_the_cause(survey, cause):
    with pytest.raises(InputError, match=rf"surveys\.a.*{cause}"):
        problem_of(tiny(**survey))


@pytest.mark.parametrize(
    ("survey", "overrides", "said"),
    [
        ({}, ["period.fit_until=2021-02-01"], "only a check"),
        ({"ages": {"youngest": 18}}, [], "compared with everyone"),
        ({"concentration": 5}, [], "does nothing"),
    ],
)
def test_a_setting_that_cannot_act_is_warned_of(survey, overrides, said):
    assert any(said in notice.message for notice in problem_of(tiny(**survey), *overrides).notices)


@pytest.mark.parametrize("concentration", [None, 30])
@pytest.mark.parametrize(("quantile", "passes"), [(1e-4, False), (0.03, True), (0.97, True), (0.9999, False)])
def test_a_survey_is_missed_outside_its_predictive_interval(concentration, quantile, passes):
    noise = {"likelihood": "beta_binomial", "concentration": concentration} if concentration else {}
    law = stats.betabinom(500, 0.3 * 30, 0.7 * 30) if noise else stats.binom(500, 0.3)
    problem = problem_of(tiny(positive=int(law.ppf(quantile)), **noise))
    assert surveys_met(problem, THETA, {"a": np.array([[0.3]])}).passed == passes


def test_a_run_warns_of_a_survey_that_it_misses():
    words = ["fix.beta=0.35", "fix.seeds=20", "tracking=off"]
    warnings = episweep.run(tiny(positive=480, fit=False), words, cell_reports=False).summary["warnings"]
    assert any(x["code"] == "survey_missed" and "a found 96.0%" in x["message"] for x in warnings)


def test_a_joint_fit_recovers_a_known_undercount_that_counts_alone_cannot():
    """Far from herd immunity, the counts give the epidemic's shape and only the survey its size."""
    config = tiny(tested=4000, sensitivity=0.9, specificity=0.99, half_life=90, start=dt.date(2021, 3, 1))
    config["region"]["population"] = 2_000_000
    del config["model"]["constants"]["detected"]
    config["priors"]["detected"] = {"dist": "log_uniform", "low": 0.01, "high": 1}
    config["priors"]["seeds"] = {"dist": "log_uniform", "low": 100, "high": 30_000}
    config["assumptions"]["death_undercount"] = {"dist": "log_uniform", "low": 1, "high": 20}
    config["model"]["flows"]["infection"] = {"from": "S", "to": "I", "amount": "beta * I", "infects": True}
    config["priors"]["beta"] = {"dist": "uniform", "low": 0.1, "high": 0.3}
    truth = ["fix.beta=0.25", "fix.seeds=3000", "fix.detected=0.1", "fix.death_undercount=4"]
    counts = episweep.simulate(config, truth).counts
    share = paths_of(problem_of(config, *truth), np.empty((1, 0))).positivity["a"][0]
    positive = f"surveys.a.positive={np.random.default_rng(1).binomial(4000, share)}"
    joint, alone = (
        episweep.run(
            config,
            [positive, f"surveys.a.fit={fit}", "tracking=off", "cores=1"],
            data=counts,
            cell_reports=False,
        ).summary["parameters"]["death_undercount"]
        for fit in ("true", "false")
    )
    assert joint["lower"] < 4 < joint["upper"] < 1.6 * joint["lower"]
    assert alone["upper"] > 5 * alone["lower"]
