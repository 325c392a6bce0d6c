"""Each self-check passes on a sound fit, and fails on one made to have its fault."""

from dataclasses import replace
from pathlib import Path

import arviz
import numpy as np
import pytest
import xarray as xr
from declared import SIR, problem, solve
from scipy import special

from episweep.models import trajectories
from episweep.outputs.store import metadata
from episweep.runner.diagnostics import parameters, residuals, sensitivity
from episweep.runner.diagnostics.time_step import time_step
from episweep.runner.prior_predictive import draw, prior_predictions
from episweep.runner.record import data_fingerprint, record
from episweep.runner.samplers.fit import fit

OBSERVED = """
observations: {cases: {expected: seen * infection, likelihood: {dist: poisson}}}
priors: {seen: {dist: uniform, low: 0, high: 1}}
sampler: {draws: 300, particles: 64, evidence_draws: 2000}
"""


@pytest.fixture(scope="module")
def cases():
    return np.random.default_rng(0).poisson(0.02 * solve(problem(SIR), beta=0.45)["infections"])


@pytest.fixture(scope="module")
def sound(cases):
    made = problem(SIR, OBSERVED, data={"cases": cases})
    return made, fit(made, progress=False)


def recorded(made, posterior, name="posterior.zarr"):
    record(Path(name), made, posterior)
    return xr.open_datatree(name)


def warnings_of(cases, *changes):
    made = problem(SIR, OBSERVED, *changes, data={"cases": cases})
    return {x["code"]: x["message"] for x in metadata(recorded(made, fit(made, progress=False)))["warnings"]}


def test_a_sound_fit_passes_every_check_and_arviz_reads_it(sound):
    tree = recorded(*sound)
    about = metadata(tree)
    assert [x["passed"] for x in about["diagnostics"]["checks"]] == [True] * 10
    assert about["warnings"] == []
    assert about["aicc"] == pytest.approx(-2 * about["max_log_likelihood"] + 4 + 12 / 57)
    pointwise = tree["log_likelihood"]["cases"].sum("cases_date")
    np.testing.assert_allclose(pointwise, tree["sample_stats"]["total_log_likelihood"])
    data = arviz.from_datatree(tree)
    assert list(arviz.summary(data).index) == ["beta", "seen"]
    assert arviz.loo(data).p_loo == pytest.approx(2, abs=1)


def test_what_is_stored_does_not_depend_on_the_chunks(sound, monkeypatch):
    whole = recorded(*sound)["trajectories"].to_dataset()
    monkeypatch.setattr(trajectories, "CHUNK_VALUES", 80_000)
    assert trajectories.Trajectories(sound[0]).chunk < 300
    xr.testing.assert_equal(recorded(*sound, "chunked.zarr")["trajectories"].to_dataset(), whole)


def test_names_that_differ_only_in_case_get_folders_that_do_not(sound):
    made = problem(
        SIR,
        OBSERVED,
        "curves: {r: {form: constant, value: 2}}",
        data={"cases": sound[0].inputs.counts["cases"]},
    )
    paths = recorded(made, sound[1])["trajectories"]
    assert (paths["r_"].attrs["name"], float(paths["r_"].max()), paths["R"].attrs["role"]) == (
        "r",
        2,
        "compartment",
    )


def test_a_prior_that_cuts_off_the_truth_shows_at_its_bound_and_in_the_residuals(cases):
    found = warnings_of(cases, "priors: {beta: {dist: uniform, low: 0.1, high: 0.41}}")
    assert "beta (upper bound 0.41)" in found["prior_bound"]
    assert {"outside_band", "autocorrelated_residuals"} <= found.keys()


def test_a_fit_that_misses_the_reported_total_says_by_how_much(cases):
    found = warnings_of(cases, "fix: {beta: 0.45, seen: 0.01}")
    expected = 0.01 * solve(problem(SIR), beta=0.45)["infections"].sum()
    assert f"{expected:,.0f} cases against {cases.sum():,} reported" in found["totals_differ"]


def test_parameters_that_only_act_together_or_not_at_all_are_named(cases):
    more = """
    priors:
      tested: {dist: log_uniform, low: 0.03, high: 1}
      fatal: {dist: lognormal, median: 0.01, sigma: 0.3}
    model: {outputs: {deaths: fatal * recovery}}
    observations: {cases: {expected: tested * seen * infection}}
    """
    found = warnings_of(cases, more)
    assert "seen with tested" in found["trade_off"]
    assert "moved fatal from" in found["not_identified"]
    assert "true_deaths" in found["prior_sensitive"] and "attack_rate" not in found["prior_sensitive"]


def test_modes_are_given_with_their_weights_and_estimates(sound):
    mode = (np.arange(600) < 60).reshape(2, 300).astype(int)
    split = replace(sound[1], mode=mode, mode_weights=np.array([0.9, 0.1]))
    check = parameters.several_modes(parameters.modes(split, {"attack_rate": 0.3 + 0.3 * mode}))
    assert not check.passed and "90% (attack rate 30.0%) and 10% (attack rate 60.0%)" in check.message


@pytest.mark.parametrize("steps, passed", [(1, False), (16, True)])
def test_a_step_too_long_for_fast_rates_is_found_by_halving(cases, steps, passed):
    fast = {"model": {"constants": {"gamma": 1.0}, "steps_per_day": steps}}
    made = problem(SIR, OBSERVED, fast, days=12, data={"cases": cases[30:42]})
    theta = np.column_stack([np.linspace(2.4, 2.6, 8), np.full(8, 0.02)])
    assert time_step(made, trajectories.Trajectories(made), theta).passed == passed


def test_the_autocorrelation_of_an_ar1_series_is_recovered():
    noise = np.random.default_rng(0).standard_normal(20_000)
    series = np.convolve(noise, 0.6 ** np.arange(40))[:20_000] * 0.8
    assert "0.60 in cases" in residuals.autocorrelation({"cases": special.ndtr(series)}).message
    assert residuals.autocorrelation({"cases": special.ndtr(noise)}).passed


def test_power_scaling_sees_a_prior_at_odds_with_the_data_and_not_a_flat_one():
    x = special.ndtri((np.arange(4000) + 0.5) / 4000)
    flat, near, far = (
        sensitivity.prior_sensitivity({"x": x}, -0.5 * (x - at) ** 2 / 9 * bool(at))["x"] for at in (0, 3, 6)
    )
    assert flat == pytest.approx(0, abs=1e-5)
    # To first order the posterior moves in proportion to the prior's distance from it.
    assert far > sensitivity.SENSITIVE and far / near == pytest.approx(2, rel=0.2)


def test_the_data_fingerprint_follows_the_data_and_its_scale_and_not_the_model(cases):
    def fingerprint(data, *changes):
        return data_fingerprint(problem(SIR, OBSERVED, *changes, data={"cases": data}))

    noise = "observations: {{cases: {{likelihood: {}}}}}".format
    assert fingerprint(cases + 1) == fingerprint(cases + 1, noise("{dist: negative_binomial, size: 3}"))
    assert fingerprint(cases + 1) != fingerprint(cases + 1, noise("{dist: lognormal, sigma: 1}"))
    assert fingerprint(cases + 1) != fingerprint(cases + 2)


def test_the_prior_predictive_covers_the_data(sound, cases):
    lower, upper = np.quantile(prior_predictions(sound[0])["cases"], [0.01, 0.99], axis=1)
    assert ((lower <= cases) & (cases <= upper)).all() and upper.max() > 10 * cases.max()
    draw(sound[0], Path("prior.png"))
    assert Path("prior.png").read_bytes()[1:4] == b"PNG"
