import numpy as np
import pytest
from declared import SIR, problem
from scipy import stats

Z = np.linspace(-5, 5, 41)


@pytest.mark.parametrize(
    "prior, expected",
    [
        ("{dist: uniform, low: 2, high: 7}", stats.uniform(2, 5)),
        ("{dist: uniform, low: 2021-01-06, high: 2021-01-11}", stats.uniform(2, 5)),
        ("{dist: log_uniform, low: 0.01, high: 50}", stats.loguniform(0.01, 50)),
        ("{dist: normal, mean: -1, sd: 3}", stats.norm(-1, 3)),
        ("{dist: truncated_normal, mean: 3, sd: 2, low: 0}", stats.truncnorm(-1.5, np.inf, 3, 2)),
        ("{dist: truncated_normal, mean: 0, sd: 1, low: 9, high: 10}", stats.truncnorm(9, 10)),
        ("{dist: half_normal, sd: 5}", stats.halfnorm(scale=5)),
        ("{dist: lognormal, median: 2, sigma: 0.5}", stats.lognorm(0.5, scale=2)),
        ("{dist: lognormal, mean: 1, sd: 1}", stats.lognorm(np.sqrt(np.log(2)), scale=0.5**0.5)),
        ("{dist: beta, a: 10, b: 90}", stats.beta(10, 90)),
        ("{dist: gamma, shape: 2, rate: 0.0001}", stats.gamma(2, scale=1e4)),
        ("{dist: exponential, rate: 0.25}", stats.expon(scale=4)),
        ("{dist: exponential, mean: 4}", stats.expon(scale=4)),
    ],
)
def test_quantiles_and_densities_match_scipy(prior, expected):
    made = problem(f"{{model: {{outputs: {{y: x}}}}, priors: {{x: {prior}}}}}").prior
    theta = made.transform(Z[:, None])
    np.testing.assert_allclose(theta[:, 0], expected.ppf(stats.norm.cdf(Z)), rtol=1e-7, atol=1e-12)
    np.testing.assert_allclose(made.log_density(theta), expected.logpdf(theta[:, 0]), rtol=1e-12)


def test_a_prior_may_depend_on_a_parameter_declared_after_it():
    chained = """
    model: {outputs: {y: x}}
    priors:
      x: {dist: normal, mean: 2 * centre, sd: 0.5}
      centre: {dist: normal, mean: 1, sd: 3}
    """
    prior = problem(chained).prior
    theta = prior.transform(np.random.default_rng(0).standard_normal((20, 2)))
    joint = stats.multivariate_normal([2, 1], [[36.25, 18], [18, 9]])
    assert prior.names == ["x", "centre"]
    np.testing.assert_allclose(prior.log_density(theta), joint.logpdf(theta))
    np.testing.assert_allclose(prior.transform([[1, 1]]), [[8.5, 4]])


OBSERVED = """
assumptions: {undercount: 2, ifr: 0.01}
observations: {deaths: {expected: ifr * recovery / undercount, likelihood: {dist: poisson}}}
"""
DATA = {"deaths": np.arange(60) % 5}


def test_pinning_a_parameter_gives_the_likelihood_at_that_value():
    free, pinned = problem(SIR, OBSERVED, data=DATA), problem(SIR, OBSERVED, "fix: {beta: 0.4}", data=DATA)
    assert (pinned.names, pinned.pinned) == ([], {"beta": 0.4})
    assert pinned.log_likelihood(np.empty((1, 0))) == pytest.approx(free.log_likelihood([[0.4]]))


def test_an_assumption_can_be_given_a_prior():
    fitted = problem(SIR, OBSERVED, "assumptions: {undercount: {dist: uniform, low: 1, high: 5}}", data=DATA)
    assert fitted.names == ["beta", "undercount"]
    assert fitted.log_likelihood([[0.4, 2]]) == pytest.approx(
        problem(SIR, OBSERVED, data=DATA).log_likelihood([[0.4]])
    )


def test_probes_agree_only_where_the_likelihood_does():
    def probe(undercount, ifr):
        return problem(
            SIR, OBSERVED, {"assumptions": {"undercount": undercount, "ifr": ifr}}, data=DATA
        ).probe()

    np.testing.assert_allclose(probe(2, 0.01), probe(6, 0.03), rtol=1e-9)
    assert not np.allclose(probe(2, 0.01), probe(2.001, 0.01), rtol=1e-9)


def test_spare_priors_and_caveats_become_notices():
    extra = (
        "{priors: {waning: {dist: half_normal, sd: 1}}, caveats: {beta: Mind beta., always: Mind the gap.}}"
    )
    assert [notice.code for notice in problem(SIR, extra).notices] == ["unused_prior", "caveat", "caveat"]
    assert problem(SIR, extra, "fix: {beta: 0.3}").notices[1].message == "Mind the gap."
