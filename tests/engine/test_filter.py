"""The filter for process noise, against an exact Kalman filter and a particle filter."""

import numpy as np
import pytest
from declared import SIR, problem, row, solve
from scipy import special, stats

from episweep.models.trajectories import Trajectories
from episweep.schemas.errors import InputError

CHAIN = """
model:
  kind: daily
  compartments: [A, B, C]
  initial: {B: 20000, C: 10000, A: rest}
  flows:
    first: {from: A, to: B, rate: speed}
    second: {from: B, to: C, rate: 0.1}
  noise: {dist: dirichlet, concentration: 5000}
priors:
  speed: {dist: uniform, low: 0, high: 1}
observations:
  cases: {expected: B, likelihood: {dist: normal, sigma: 800}}
"""
STEP = np.array([[0.95, 0, 0], [0.05, 0.9, 0], [0, 0.1, 1]])


def kalman(observed):
    """The log-likelihood, and each day's means and covariances."""
    mean, covariance, total, days = np.array([7e4, 2e4, 1e4]), np.zeros((3, 3)), 0.0, []
    for y in observed:
        mean = STEP @ mean
        covariance = STEP @ covariance @ STEP.T + (1e5 * np.diag(mean) - np.outer(mean, mean)) / 5001
        if np.isfinite(y):
            variance = covariance[1, 1] + 800**2
            total += stats.norm.logpdf(y, mean[1], variance**0.5)
            gain = covariance[1] / variance
            mean, covariance = mean + gain * (y - mean[1]), covariance - np.outer(gain, covariance[1])
        days.append((mean, covariance))
    return total, *map(np.array, zip(*days, strict=True))


@pytest.fixture
def observed():
    values = np.random.default_rng(0).normal(kalman(np.full(30, np.nan))[1][:, 1], 1000)
    values[[4, 5]] = values[20:] = np.nan
    return values


def test_a_linear_model_with_normal_observations_gets_the_kalman_filter(observed):
    made = problem(
        CHAIN, {"model": {"outputs": {"so_far": "cumulative(B)"}}}, days=30, data={"cases": observed}
    )
    total, means, _ = kalman(observed)
    assert made.log_likelihood(row(made, speed=0.05))[0] == pytest.approx(total)
    paths = Trajectories(made, random=False)(row(made, speed=0.05), np.random.default_rng(0)).series
    np.testing.assert_allclose(np.hstack([paths["compartment", name] for name in "ABC"]), means)
    np.testing.assert_allclose(paths["output", "so_far"][:, 0], means[:, 1].cumsum())


@pytest.mark.parametrize("day", [20, 29])
def test_forecasts_carry_the_filters_uncertainty_and_new_noise(observed, day):
    made = problem(CHAIN, days=30, data={"cases": observed})
    paths = Trajectories(made)(np.full((8000, 1), 0.05), np.random.default_rng(0)).series
    drawn = np.array([paths["compartment", name][day] for name in "ABC"])
    _, means, covariances = kalman(observed)
    np.testing.assert_allclose(drawn.sum(axis=0), 1e5)
    np.testing.assert_allclose(drawn.mean(axis=1), means[day], rtol=0.003)
    np.testing.assert_allclose(drawn.var(axis=1), np.diag(covariances[day]), rtol=0.06)


@pytest.mark.parametrize(
    ("likelihood", "scale", "noise"),
    [
        ({"dist": "beta", "concentration": 2e4}, 1e-5, lambda m: stats.beta(2e4 * m, 2e4 * (1 - m))),
        ({"dist": "poisson"}, 0.2, stats.poisson),
    ],
)
def test_skewed_noise_on_a_small_compartment_agrees_with_a_particle_filter(likelihood, scale, noise):
    rng = np.random.default_rng(2)

    def advance(x, beta):
        new, out = beta * x[0] * x[1], 0.2 * x[1]
        drawn = rng.gamma(2e4 * np.array([x[0] - new, x[1] + new - out, x[2] + out]))
        return drawn / drawn.sum(axis=0)

    def particle_filter(beta):
        x, total = np.tile([[1 - 2e-4], [2e-4], [0]], 20_000), 0.0
        for y in observed:
            x = advance(x, beta)
            about = noise(np.maximum(scale * 1e5 * x[1], 1e-200))
            log_weights = about.logpdf(y) if likelihood["dist"] == "beta" else about.logpmf(y)
            total += special.logsumexp(log_weights) - np.log(x.shape[1])
            x = x[:, rng.choice(x.shape[1], x.shape[1], p=special.softmax(log_weights))]
        return total

    observed = noise(scale * 20 * 1.1 ** np.arange(1, 26)).rvs(random_state=rng)
    changes = {
        "model": {
            "kind": "daily",
            "initial": {"I": 20},
            "noise": {"dist": "dirichlet", "concentration": 2e4},
        },
        "observations": {"cases": {"expected": f"{scale} * I", "likelihood": likelihood}},
    }
    made, betas = problem(SIR, changes, days=25, data={"cases": observed}), np.array([0.15, 0.3, 0.45])
    exact = [particle_filter(beta) for beta in betas]
    assert np.ptp(exact) > 2
    np.testing.assert_allclose(made.log_likelihood(betas[:, None]), exact, atol=0.4)


def test_an_observation_of_a_flow_is_refused(observed):
    with pytest.raises(InputError, match="formula of the compartments"):
        problem(CHAIN, "observations: {cases: {expected: first}}", days=30, data={"cases": observed})


def test_with_no_data_the_whole_path_is_drawn():
    drawn, expected = solve(problem(CHAIN, days=30), speed=0.05)["B"], kalman(np.full(30, np.nan))
    errors = (drawn - expected[1][:, 1]) / np.sqrt(expected[2][:, 1, 1])
    assert 0.1 < np.abs(errors).max() < 4
