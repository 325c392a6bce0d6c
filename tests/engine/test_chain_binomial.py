"""Stochastic trajectories, against the moments that their draws must have."""

import numpy as np
import pytest
from declared import SIR, problem

from episweep.models.trajectories import Trajectories

DRAWS = 6000
RANDOM = "trajectories: {stochastic: true}"
EXITS = """
model:
  kind: daily
  compartments: [A, B, C, D, born, counted]
  initial: {A: 1000}
  flows:
    branching: {from: A, to: {B: 0.25, C: rest}, rate: 0.2}
    competing: {from: A, to: D, rate: 0.1}
    birth: {to: born, amount: 3}
    parallel: {to: counted, amount: competing}
"""


def paths(*parts, theta=(), days=10, **more):
    made = problem(*parts, RANDOM, days=days, **more)
    drawn = Trajectories(made)(np.tile(theta, (DRAWS, 1)), np.random.default_rng(0))
    return {name: values for (_, name), values in drawn.series.items()}


def test_competing_exits_and_branches_are_multinomial():
    drawn = paths(EXITS)
    people = np.array([drawn[name][4] for name in "ABCD"])
    chances = np.r_[0.7**5, (1 - 0.7**5) * np.array([0.05, 0.15, 0.1]) / 0.3]
    assert (people == people.round()).all()
    assert (people.sum(axis=0) == 1000).all()
    np.testing.assert_allclose(people.mean(axis=1), 1000 * chances, atol=0.8)
    np.testing.assert_allclose(
        np.cov(people), 1000 * (np.diag(chances) - np.outer(chances, chances)), atol=12
    )


def test_births_are_poisson_and_a_parallel_flow_repeats_the_draw():
    drawn = paths(EXITS)
    assert (drawn["born"][-1].mean(), drawn["born"][-1].var()) == pytest.approx((30, 30), rel=0.06)
    np.testing.assert_array_equal(drawn["counted"], drawn["D"])


def test_a_small_outbreak_dies_out_as_a_branching_process_does():
    drawn = paths(SIR, "model: {kind: daily, initial: {I: 1}}", theta=[0.5], days=25, population=(1e9,))
    extinct = 0.0
    for _ in range(25):  # each day a case stays with chance 0.8, and infects a Poisson number
        extinct = (0.2 + 0.8 * extinct) * np.exp(0.5 * (extinct - 1))
    assert (drawn["I"][-1] == 0).mean() == pytest.approx(extinct, abs=0.02)


def test_a_differential_equations_paths_keep_its_mean_in_a_large_population():
    start = "model: {initial: {I: 10000}}"
    drawn = paths(SIR, start, theta=[0.3], population=(1e7,))
    smooth = Trajectories(problem(SIR, start, days=10, population=(1e7,)))(np.array([[0.3]]), None)
    np.testing.assert_allclose(drawn["I"].mean(axis=1), smooth.series["compartment", "I"][:, 0], rtol=0.01)
    assert drawn["I"][-1].std() > 100


def test_a_renewal_equations_paths_keep_its_mean():
    renewal = """
    model:
      kind: daily
      compartments: [infected]
      delays: {generation: {weights: [0.5, 0.5], shortest: 1}}
      flows:
        infection:
          to: infected
          amount: 10 * (day < 1) + 1.2 * delayed(infection, generation)
          infects: true
    """
    mean = [0, 10]
    for _ in range(9):
        mean.append(0.6 * (mean[-1] + mean[-2]))
    drawn = paths(renewal)
    np.testing.assert_allclose(drawn["infections"].mean(axis=1), mean[1:], rtol=0.03)
    assert drawn["infections"][1].var() == pytest.approx(6 + 0.36 * 10, rel=0.07)
    np.testing.assert_allclose(drawn["rt"], 1.2)


def test_paths_are_random_only_in_the_forecast():
    drawn = paths(EXITS, "period: {fit_until: 2021-01-08}")
    np.testing.assert_allclose(drawn["A"][4], 1000 * 0.7**5)
    assert drawn["A"][5].var() == pytest.approx(1000 * 0.7**5 * 0.21, rel=0.06)
    assert (drawn["A"] >= 0).all()
