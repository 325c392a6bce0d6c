import numpy as np
import pytest
from known_integrals import Known, funnel, gaussian, half_impossible, ridge, two_modes
from scipy import stats

from episweep.runner.samplers.fit import fit


def fitted(problem):
    posterior = fit(problem, progress=False)
    assert not posterior.notices
    assert posterior.log_evidence_error < 0.05
    assert abs(posterior.log_evidence - problem.log_evidence) < 4 * posterior.log_evidence_error
    return posterior, np.concatenate(posterior.z)


def miss(problem):
    """How far the fit's log evidence is above the truth, in stated errors."""
    posterior = fit(problem, progress=False)
    return (posterior.log_evidence - problem.log_evidence) / posterior.log_evidence_error


@pytest.mark.parametrize(("dim", "width"), [(1, 0.05), (3, 0.05), (12, 1e-4)])
def test_gaussian(dim, width):
    problem = gaussian(dim, width)
    posterior, z = fitted(problem)
    distances = np.einsum(
        "ni,ij,nj->n", z - problem.mean, np.linalg.inv(problem.covariance), z - problem.mean
    )
    assert stats.kstest(distances, stats.chi2(dim).cdf).pvalue > 1e-3
    assert posterior.mode_weights.tolist() == [1]
    assert posterior.max_log_likelihood == pytest.approx(problem.height, abs=1e-3)
    assert posterior.best == pytest.approx(problem.peak, abs=width / 10)
    assert problem.log_likelihood(z) == pytest.approx(posterior.log_likelihood.ravel())


@pytest.mark.parametrize("minor", [0.04, 0.3])
def test_two_modes_are_labelled_and_weighed(minor):
    posterior, z = fitted(two_modes(minor=minor))
    assert (posterior.mode.ravel() == (z[:, 0] < 0)).all()
    assert posterior.mode_weights == pytest.approx([1 - minor, minor], abs=4 * np.sqrt(minor / len(z)))


def test_half_of_the_prior_is_impossible():
    _, z = fitted(half_impossible())
    assert stats.kstest(z[:, 0], stats.halfnorm(scale=(1 + 0.2**-2) ** -0.5).cdf).pvalue > 1e-3


def test_a_bent_ridge_is_one_mode_with_both_its_ends():
    posterior, z = fitted(ridge())
    assert posterior.mode_weights.tolist() == [1]
    assert stats.kstest(z[:, 0], stats.norm(scale=0.7).cdf).pvalue > 1e-3


def test_the_scale_of_a_funnel_is_explored():
    problem = funnel()
    posterior, z = fitted(problem)
    assert posterior.mode_weights.tolist() == [1]
    assert stats.kstest(z[:, 0], problem.scale_cdf).pvalue > 1e-3


def test_data_that_say_nothing_leave_the_prior():
    _, z = fitted(Known(2, lambda x: np.full(len(x), -3.0), -3.0))
    assert stats.kstest(z.ravel(), "norm").pvalue > 1e-3


def test_nan_counts_as_impossible_even_when_little_else_is_possible():
    _, z = fitted(Known(2, lambda x: np.where(x[:, 0] > 3, 0.0, np.nan), stats.norm.logsf(3)))
    assert stats.kstest(z[:, 0], stats.truncnorm(3, np.inf).cdf).pvalue > 1e-3


@pytest.mark.parametrize("build", [gaussian, two_modes, half_impossible])
def test_the_stated_error_is_the_scatter_over_seeds(build):
    settings = {"chains": 1, "particles": 64, "draws": 100, "evidence_draws": 1000}
    misses = [miss(build(2, seed=seed, **settings)) for seed in range(12)]
    assert 0.4 < np.sqrt(np.mean(np.square(misses))) < 1.7


def test_the_far_ends_of_a_bent_ridge_are_counted_from_any_seed():
    misses = [miss(ridge(seed=seed, chains=1)) for seed in range(8)]
    assert np.mean(misses) > -4 / np.sqrt(len(misses))  # mass that no draw reaches makes the evidence low


def test_the_flow_gives_the_same_evidence():
    fitted(gaussian(2, 0.7, flow=True, chains=1, particles=32))
