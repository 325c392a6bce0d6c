import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import episweep
from episweep.outputs.forecast import Forecast, ensemble
from episweep.outputs.scores import daily_scores, point_scores, rel_mspe, scores
from episweep.outputs.tracked import run_entry
from episweep.runner import cli

SAMPLES = Path(__file__).parents[1] / "samples"
ORIGIN = np.datetime64("2021-01-01")


def forecast(draws, observed):
    days = len(observed)
    dates, span = ORIGIN + 1 + np.arange(days), np.ones(days, int)
    return Forecast("cases", ORIGIN, dates, np.array(draws, float), np.array(observed, float), span)


def test_point_scores_worked_out_on_paper():
    found = point_scores(np.array([110.0, 180, 330]), np.array([100.0, 200, 300]))
    assert found["smape_half"] == pytest.approx(100 * (10 / 210 + 20 / 380 + 30 / 630) / 3)
    assert found["smape"] == pytest.approx(100 * (10 / 105 + 20 / 190 + 30 / 315) / 3)
    assert found["msrpe"] == pytest.approx(0.1)
    assert rel_mspe(np.array([11.0, 18]), np.array([13.0, 28]), np.array([10.0, 20])) == pytest.approx(
        12.5**0.5
    )


@pytest.mark.parametrize("seed", range(3))
def test_correlations_match_scipy_and_lins_own_form(seed):
    rng = np.random.default_rng(seed)
    observed = rng.gamma(3, 50, 40)
    predicted = 1.3 * observed + rng.normal(20, 40, 40)
    found, r = point_scores(predicted, observed), stats.pearsonr(predicted, observed).statistic
    scale = predicted.std() / observed.std()
    shift = (predicted.mean() - observed.mean()) / np.sqrt(predicted.std() * observed.std())
    assert found["pearson"] == pytest.approx(r)
    assert found["lin"] == pytest.approx(r * 2 / (scale + 1 / scale + shift**2))


def test_zeros_and_constants_give_no_infinity():
    found = point_scores(np.array([0.0, 3, 3]), np.array([0.0, 0, 2]))
    assert found["smape_half"] == pytest.approx(40) and found["msrpe"] == pytest.approx(0.5)
    found = point_scores(np.full(3, 0.1), np.zeros(3))
    assert np.isnan(found["pearson"]) and np.isnan(found["msrpe"]) and found["smape"] == 200


def test_crps_matches_the_normal_closed_form_and_the_energy_form():
    draws = 10 + 3 * stats.norm.ppf((np.arange(2000) + 0.5) / 2000)
    observed, z = np.array([4.0, 10, 19]), np.array([-2.0, 0, 3])
    exact = 3 * (z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - np.pi**-0.5)
    assert daily_scores(np.tile(draws[:, None], 3), observed)["crps"] == pytest.approx(exact, rel=1e-4)
    counts = np.random.default_rng(0).poisson(4, 50).astype(float)
    energy = np.abs(counts - 6).mean() - np.abs(counts - counts[:, None]).mean() / 2
    assert daily_scores(counts[:, None], np.array([6.0]))["crps"] == pytest.approx([energy])


@pytest.mark.parametrize("observed", [-5.0, 40, 95, 900])
def test_wis_matches_its_definition_by_intervals(observed):
    """Bracher et al. (2021), doi:10.1371/journal.pcbi.1008618."""
    draws = np.random.default_rng(1).lognormal(4.5, 0.6, 500)
    total = abs(observed - np.median(draws)) / 2
    for alpha in [0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]:
        lower, upper = np.quantile(draws, [alpha / 2, 1 - alpha / 2])
        total += alpha / 2 * (upper - lower + 2 / alpha * max(lower - observed, observed - upper, 0))
    assert daily_scores(draws[:, None], np.array([observed]))["wis"] == pytest.approx([total / 11.5])


def test_the_true_distribution_is_covered_and_scores_best():
    rng = np.random.default_rng(2)
    observed, draws = rng.normal(size=1500), rng.normal(size=(300, 1500))
    true, *wrong = (scores(forecast(x, observed)) for x in (draws, draws / 2, draws * 2, draws + 0.5))
    assert (true["coverage_50"], true["coverage_95"]) == pytest.approx((0.5, 0.95), abs=0.03)
    assert all(true[name] < other[name] for other in wrong for name in ("crps", "wis"))


def test_a_single_draw_scores_its_absolute_error():
    found = scores(forecast([[10, 20]], [13, 19]))
    assert (found["crps"], found["wis"]) == pytest.approx((2, 2))


def test_an_ensemble_weighs_members_alike_whatever_their_draws():
    together = ensemble([forecast([[0, 0, 0]], [1, 1, 1]), forecast(np.full((90, 2), 10), [1, 1])])
    assert together.draws.mean(axis=0).tolist() == [5, 5]


def test_missing_reports_and_broken_draws_are_left_out():
    one = forecast(
        [[1, 2, np.nan, 4], [1, np.nan, np.nan, 4], [3, 3, np.nan, 3]], [np.nan, 2, 3, 4]
    ).held_out()
    assert one.horizon.tolist() == [2, 4] and one.draws.tolist() == [[2, 4], [3, 3]]


def test_a_run_carries_its_scores(held_out):
    data = pd.read_csv(SAMPLES / "tiny.csv").iloc[:, 1].to_numpy()
    draws = held_out.tree["posterior_predictive"]["cases"].values.reshape(-1, 60)[:, 36:]
    totals = data[:36].sum() + draws.cumsum(axis=1)
    for name, predicted, observed in (
        ("cases", draws, data[36:]),
        ("cumulative_cases", totals, data.cumsum()[36:]),
    ):
        found, mean = held_out.summary["scores"][name], predicted.mean(axis=0)
        assert found["days"] == 24
        assert found["smape"] == pytest.approx(200 * np.mean(abs(mean - observed) / (mean + observed)))
    assert "The forecast" in (held_out.folder / "report.html").read_text()
    assert run_entry(held_out.folder, {}).metrics["scores.cumulative_cases.wis"] == found["wis"]


def test_rolling_origins_are_a_sweep(rolling, capsys):
    assert rolling.table["scores.cases.days"].tolist() == [31, 31, 24, 24]
    assert "Forecast scores" in (rolling.folder / "report.html").read_text()
    words = ["score", str(rolling.folder), "--series", "cases", "--horizon", "14", "--ensemble", "-o", "out"]
    assert cli.main(words) == 0
    assert "Best by the weighted interval score: beta=0.35 for cases" in capsys.readouterr().out
    table, days = pd.read_csv("out/scores.csv"), pd.read_csv("out/days.csv")
    assert table.model.tolist() == ["beta=0.35", "beta=0.3", "ensemble"] * 2
    assert set(table.days) == {14} and set(table.reference) == {"beta=0.35"}
    by_model = days.groupby(["origin", "model"], sort=False)
    assert by_model.wis.mean().tolist() == pytest.approx(table.wis.tolist())
    best, worse, both = (days[days.model == x].reset_index()[:14] for x in table.model[:3])
    assert both["mean"].tolist() == pytest.approx(((best["mean"] + worse["mean"]) / 2).tolist())
    ratio = (best.observed - best["mean"]) / (worse.observed - worse["mean"])
    assert table.rel_mspe[:2].tolist() == pytest.approx([1, np.sqrt((ratio**2).mean())])


def test_a_running_total_crosses_a_gap_and_a_declared_one_wins(tiny, tmp_path):
    table = pd.read_csv(SAMPLES / "tiny.csv").set_axis(["date", "cases", "deaths"], axis=1).set_index("date")
    table.cumsum().drop(table.index[[34, 35, 36, 50]]).to_csv("totals.csv")
    declared = "+observations.cumulative_deaths={expected: D / 2, observed: reported_total(deaths)}"
    words = ["data.file=totals.csv", "data.counts=cumulative", "fix={beta: 0.35, seeds: 20}", declared]
    run = tiny(tmp_path / "run", *words, "period.fit_until=2021-02-05")
    episweep.score(run.folder, output="out")
    days = pd.read_csv("out/days.csv").pivot(index="date", columns="series", values="mean")
    assert len(days) == 22
    assert days.cumulative_cases.tolist() == (table.cases[:34].sum() + days.cases.cumsum()).tolist()
    assert days.cumulative_deaths.iloc[-1] == pytest.approx(
        run.summary["estimates"]["true_deaths"]["mean"] / 2
    )


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--series", "case"], "E204: no run has a forecast of 'case' to score. Did you mean 'cases'?"),
        (["--horizon", "0"], "E203"),
        (["nowhere"], "E502 nowhere"),
        (["-o", "mine"], "E501"),
        (["seed=2"], "E105"),
    ],
)
def test_mistakes_are_named(held_out, capsys, words, said):
    Path("mine").mkdir()
    Path("mine/scores.csv").write_text("mine")
    assert cli.main(["score", str(held_out.folder), *words]) == 2
    assert said in capsys.readouterr().err and Path("mine/scores.csv").read_text() == "mine"


def test_a_run_that_saw_everything_has_no_scores(tiny, tmp_path):
    run = tiny(tmp_path / "run", "fix={beta: 0.35, seeds: 20}")
    assert json.loads((run.folder / "summary.json").read_text())["scores"] == {}
    with pytest.raises(episweep.InputError, match="nothing to score"):
        episweep.score(run.folder)


STUDY = """
tables:
  models: {columns: [model, beta], rows: [[fast, 0.35], [slow, 0.3], [stopped, 0.1]]}
  paper: {columns: [model, series, smape_half], rows: [[slow, cases, 12.5]]}
  paper_values: {columns: [model, series, at, mean], rows: [[fast, rt, start, 1.7]]}
stages:
  fits:
    scenario: tiny.yaml
    for_each: models
    set: {period.fit_until: 2021-02-05, fix.seeds: 20, fix.beta: "${row.beta}"}
  scores: {step: score, from: fits, series: [cases, active], ensemble: [fast, slow], published: paper}
  values:
    step: extract
    from: fits
    series: [rt, D]
    at: {start: {start: 2021-01-01}, end: {start: 2021-02-20, end: 2021-03-01}, beyond: {start: 2021-03-02}}
    ensemble: true
    published: paper_values
"""


def test_a_study_sets_scores_and_values_beside_published_ones(no_sweep_report):
    for name in ("tiny.yaml", "tiny.csv"):
        shutil.copy(SAMPLES / name, name)
    Path("rivals.yaml").write_text(STUDY)
    study = episweep.study("rivals.yaml", ["tracking=off", "cores=1"], cell_reports=False)
    assert not study.failed and "No run has a forecast of active" in study.stages["scores"]
    table = pd.read_csv(study.folder / "scores.csv").set_index("model")
    assert table.members["ensemble"] == "fast; slow"
    assert table.published_smape_half.dropna().to_dict() == {"slow": 12.5}
    assert table.wis["slow"] == pytest.approx(study.runs[1].summary["scores"]["cases"]["wis"])
    values = pd.read_csv(study.folder / "values.csv").set_index(["series", "model", "at"])
    assert values["mean"]["rt", "ensemble", "start"] == pytest.approx(0.25 / 0.2, rel=1e-3)
    assert values["mean"]["D", "slow", "end"] == pytest.approx(
        study.runs[1].tree["trajectories"]["D"][..., -10:].mean()
    )
    assert values.published_mean.dropna().to_dict() == {("rt", "fast", "start"): 1.7}
    assert np.isnan(values["mean"]["rt", "fast", "beyond"])


def test_the_five_model_study_scores_the_published_forecasts(real_data, no_sweep_report):
    """The two forecasts that need no long fit, against the paper's SMAPE, on its half scale."""
    words = ["stages.fits.where.model=[baseline,seir_fansy_published]", "stages.scores.ensemble=false"]
    words += ["stages.projections.ensemble=false", "sampler.draws=200", "tracking=off", "cores=1"]
    study = episweep.study("five_models", words, cell_reports=False)
    assert not study.failed
    table = pd.read_csv(study.folder / "scores.csv")
    assert set(table.days) == {77} and len(table) == 4
    cases = table[table.series == "cumulative_cases"]
    assert cases.smape_half.tolist() == pytest.approx([6.889, 2.285], abs=0.2)
    assert table.smape_half.tolist() == pytest.approx(table.published_smape_half.tolist(), abs=0.2)
