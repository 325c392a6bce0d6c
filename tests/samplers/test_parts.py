import numpy as np
import pytest
from known_integrals import Known, gaussian
from scipy import stats

from episweep.runner.samplers import convergence
from episweep.runner.samplers.bend import fit_bend
from episweep.runner.samplers.contest import hold_contest
from episweep.runner.samplers.mixture import Mixture
from episweep.runner.samplers.moves import Mover
from episweep.runner.samplers.peaks import laplace, scout
from episweep.runner.samplers.target import Target, log_prior
from episweep.runner.samplers.weights import resample


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def lopsided():
    roots = np.array([[[0.5, 0], [0.4, 0.6]], [[1.5, 0.3], [0, 0.8]]])
    return Mixture(np.array([0.8, 0.2]), np.array([[1.0, 0], [-1, 1]]), roots, np.array([4.0, 9]))


def test_mixture_density_is_scipys(rng):
    mixture, z = lopsided(), rng.normal(size=(700, 2))
    parts = zip(mixture.weights, mixture.means, mixture.roots, mixture.degrees, strict=True)
    expected = sum(w * stats.multivariate_t(mean, root @ root.T, nu).pdf(z) for w, mean, root, nu in parts)
    assert np.exp(mixture.log_density(z)) == pytest.approx(expected)


def test_moves_and_contests_keep_the_target_however_poor_the_mixture(rng):
    target = Target(Known(2, lambda x: np.zeros(len(x))))
    start, values = rng.normal(size=(20_000, 2)), np.zeros(20_000)
    walked = Mover(target, rng, 10).walk(start, values, lopsided(), travel=9).z[-1]
    for z in (walked, hold_contest(target, start, values, lopsided(), rng, 3).winners()[0]):
        assert (z != start).mean() > 0.5
        assert min(stats.kstest(z, "norm").pvalue) > 1e-3


def test_scouts_reach_a_sharp_peak_and_measure_it(rng):
    problem = gaussian(6, 1e-3)
    ends, _, roots = scout(Target(problem), rng.normal(size=(3, 6)), np.tile(0.03 * np.eye(6), (3, 1, 1)))
    assert np.abs(ends - problem.mean).max() < 3e-4
    root = laplace(Target(problem), ends[0], roots[0])
    assert root @ root.T == pytest.approx(problem.covariance, rel=1e-3)


def test_a_bend_finds_the_scale_and_keeps_densities(rng):
    z = rng.normal(size=(3000, 4))
    z[:, :3] = (1 + 0.02 * z[:, :3]) * np.exp(-0.4 * z[:, 3:])
    bend = fit_bend(z, len(z), [])
    y = bend.straighten(z)
    assert np.linalg.slogdet(np.cov(y.T))[1] < np.linalg.slogdet(np.cov(z.T))[1] - 3
    restored, correction = bend.restore(y)
    assert restored == pytest.approx(z)
    jacobian = (bend.restore(y[0] + 1e-6 * np.eye(4))[0] - z[0]) / 1e-6
    expected = log_prior(z)[0] - log_prior(y)[0] + np.linalg.slogdet(jacobian)[1]
    assert correction[0] == pytest.approx(expected, abs=1e-3)


def test_resampling_is_within_one_of_expectation(rng):
    weights = rng.random(50) * (rng.random(50) < 0.7)
    counts = np.bincount(resample(weights, 333, rng), minlength=50)
    assert np.abs(counts - 333 * weights / weights.sum()).max() < 1


def test_rhat_is_arvizs(rng):
    arviz = pytest.importorskip("arviz")
    draws = rng.standard_t(3, (3, 200, 3)).round(1)
    draws[0, :, 1] += 1
    draws[1, :, 2] *= 3
    assert convergence.rhat(draws) == pytest.approx([arviz.rhat(draws[..., k]) for k in range(3)])


def test_copies_and_stray_chains_do_not_count_as_independent(rng):
    draws, apart = rng.normal(size=(2, 1000, 2)), np.tile(np.arange(1000), (2, 1))
    assert convergence.effective_draws(draws, apart) == pytest.approx([2000, 2000])
    family = rng.permutation(1000) // 10
    assert convergence.effective_draws(draws[:, family], np.array([family, family])) == pytest.approx(
        [200, 200]
    )
    draws[0, :, 1] += 1
    assert convergence.effective_draws(draws, apart)[1] < 10


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, None),
        ({"rhats": np.array([1, 1.05])}, "R-hat is 1.050 for b"),
        ({"sizes": np.array([40, 900])}, "a are worth only 40"),
        ({"evidence": [-5.0, -5.5]}, "from -5.50 to -5.00"),
        ({"modes": (np.arange(1000) < 20).reshape(2, 500).astype(int)}, "from 0% to 4%"),
    ],
)
def test_each_disagreement_is_named(change, words):
    sound = {
        "rhats": np.ones(2),
        "sizes": np.full(2, 900),
        "modes": (np.arange(1000) % 14 == 0).reshape(2, 500).astype(int),
        "evidence": [-5.0, -5.05],
        "errors": [0.02, 0.02],
    }
    found = convergence.disagreements(["a", "b"], **sound | change)
    assert [words in text for text in found] == ([True] if words else [])


def test_the_error_of_the_evidence_is_no_less_than_the_chains_scatter():
    assert convergence.pooled_evidence([0, 0], [0.1, 0.1]) == pytest.approx((0, 0.1 / np.sqrt(2)))
    assert convergence.pooled_evidence([0, 1], [0.1, 0.1]) == pytest.approx((np.log((1 + np.e) / 2), 0.5))
