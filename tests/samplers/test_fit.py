import dataclasses
import itertools
import multiprocessing
import os
import sys
from pathlib import Path

import numpy as np
import pytest
from known_integrals import Known, gaussian, half_impossible, two_modes

from episweep.models.problem import Problem
from episweep.runner.config.compose import compose
from episweep.runner.data.inputs import load_inputs
from episweep.runner.samplers import parallel
from episweep.runner.samplers.fit import fit
from episweep.runner.samplers.posterior import Posterior
from episweep.schemas.errors import InputError, Notice

TINY = Path(__file__).parents[1] / "samples" / "tiny.yaml"
SMALL = {"particles": 64, "draws": 100, "evidence_draws": 1000}


def tiny(*overrides):
    scenario = compose(TINY, overrides).scenario
    return Problem(scenario, load_inputs(scenario))


def test_draws_depend_on_the_seed_and_not_on_the_cores():
    alone, shared = (fit(tiny("sampler.chains=3"), cores, progress=False) for cores in (1, 2))
    assert np.array_equal(alone.theta, shared.theta)
    assert alone.log_evidence == shared.log_evidence
    other = fit(tiny("seed=99"), progress=False)
    assert len(np.unique(np.vstack([alone.theta[:, 0], other.theta[:, 0]]), axis=0)) == 5
    assert not multiprocessing.active_children()


def test_systems_without_fork_give_the_same_draws(monkeypatch):
    problem = tiny("sampler=optimize")
    alone = fit(problem, progress=False)
    monkeypatch.setattr(parallel, "START", "loky")
    assert np.array_equal(fit(problem, cores=2, progress=False).theta, alone.theta)


def test_chains_take_turns_in_a_process_that_may_have_no_children(monkeypatch):
    monkeypatch.setitem(multiprocessing.current_process()._config, "daemon", True)
    assert parallel.side_by_side([os.getpid, os.getpid], 2) == [os.getpid()] * 2


def test_a_chain_that_fails_or_dies_is_reported():
    with pytest.raises(ZeroDivisionError):
        parallel.side_by_side([os.getpid, lambda: 1 / 0], 2)
    with pytest.raises(RuntimeError, match="died"):
        parallel.side_by_side([os.getpid, lambda: os._exit(1)], 2)


def test_the_global_generators_are_left_alone():
    import torch

    def state():
        return np.random.get_state()[1].tolist(), torch.get_rng_state().tolist(), torch.get_num_threads()

    before = state()
    fit(gaussian(2, **SMALL), progress=False)
    assert state() == before


def test_progress_is_shown_only_when_asked_for(capsys):
    fit(gaussian(2, **SMALL), progress=False)
    assert capsys.readouterr() == ("", "")
    fit(gaussian(2, **SMALL))
    assert "Fitting 100%" in capsys.readouterr().err


def test_chains_that_disagree_get_more_effort_and_then_a_warning():
    batches = itertools.count()  # the likelihood creeps upward, so no two chains see the same evidence
    problem = Known(1, lambda x: 0.01 * next(batches) - x[:, 0] ** 2, max_effort=5, **SMALL)
    posterior = fit(problem, progress=False)
    assert posterior.effort == 4
    assert [notice.code for notice in posterior.notices] == ["chains_disagree"]
    assert "log evidence runs from" in posterior.notices[0].message


@pytest.mark.parametrize("name", ["pocomc", "optimize"])
@pytest.mark.parametrize("dim", [0, 2])
def test_impossible_data_are_refused(name, dim):
    with pytest.raises(InputError, match="E308"):
        fit(Known(dim, lambda x: np.full(len(x), -np.inf), name=name), cores=2, progress=False)


def test_with_everything_pinned_there_is_one_draw():
    problem = tiny("+fix.beta=0.35", "+fix.seeds=20")
    posterior = fit(problem)
    assert posterior.theta.shape == (1, 1, 0)
    assert posterior.log_evidence == problem.log_likelihood(np.empty((1, 0)))[0]


@pytest.mark.parametrize("draws", [10, 777])
def test_any_number_of_draws_is_kept(draws):
    posterior = fit(gaussian(2, particles=32, draws=draws, evidence_draws=500), progress=False)
    assert posterior.theta.shape == (2, draws, 2)
    assert not posterior.notices


@pytest.mark.parametrize("name", ["pocomc", "optimize"])
def test_a_posterior_is_read_back_as_it_was_saved(name):
    posterior = fit(gaussian(2, name=name, **SMALL), progress=False)
    posterior.notices.append(Notice("note", "Ñ and 'quotes'"))
    posterior.save("fit")
    np.testing.assert_equal(dataclasses.asdict(Posterior.load("fit")), dataclasses.asdict(posterior))


def test_optimize_finds_the_likelihoods_peak_and_not_the_posteriors():
    problem = gaussian(5, 0.5, name="optimize")
    posterior = fit(problem, progress=False)
    assert posterior.best == pytest.approx(problem.peak, abs=1e-3)
    assert posterior.max_log_likelihood == pytest.approx(problem.height, abs=1e-5)
    assert np.cov(np.concatenate(posterior.z).T) == pytest.approx(problem.covariance, abs=0.02)
    assert posterior.log_evidence is None
    assert [notice.code for notice in posterior.notices] == ["laplace_approximation"]


def test_optimize_picks_the_highest_of_several_peaks():
    posterior = fit(two_modes(minor=0.3, name="optimize"), progress=False)  # the lighter mode is the taller
    assert posterior.best == pytest.approx(np.full(4, -0.8), abs=0.01)


def test_optimize_keeps_within_the_priors_and_to_possible_draws():
    posterior = fit(tiny("sampler=optimize", "priors.beta.high=0.3"), progress=False)
    assert 0.2999 < posterior.best[0] <= 0.3
    assert np.isfinite(fit(half_impossible(name="optimize"), progress=False).log_likelihood).all()


def test_nested_sampling_agrees_with_a_known_integral():
    pytest.importorskip("dynesty")
    problem = half_impossible(2, name="nested", particles=64, draws=200, chains=1)
    posterior = fit(problem, progress=False)
    assert abs(posterior.log_evidence - problem.log_evidence) < 4 * posterior.log_evidence_error
    variance = 1 / (1 + 0.2**-2)
    information = variance - 1 - np.log(variance) + np.log(2)  # from the prior to the posterior
    assert posterior.log_evidence_error == pytest.approx(np.sqrt(information / 256), rel=0.2)
    assert posterior.z[..., 0].min() >= 0
    assert posterior.z[..., 1].std() == pytest.approx(np.sqrt(variance), rel=0.2)


def test_nested_sampling_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "dynesty", None)
    with pytest.raises(InputError, match=r"E504.*\[nested\]"):
        fit(gaussian(name="nested"))
