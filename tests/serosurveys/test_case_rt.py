import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import episweep
from episweep.models import case_rt
from episweep.runner import cli

TINY = Path(__file__).parents[1] / "samples" / "tiny.yaml"


def frame(cases):
    return pd.DataFrame({"date": pd.date_range("2020-03-01", periods=len(cases)), "daily_cases": cases})


def test_the_notebooks_worked_example():
    table = episweep.rt(data=frame([20, 40, 55, 90]), sigma=0, window=1, cutoff=0)
    assert table["mode"].tolist() == [5.85, 4.22, 4.33]
    published = [[3.89, 7.55], [2.96, 5.33], [3.42, 5.12]]
    assert table[["lower", "upper"]].to_numpy() == pytest.approx(np.array(published), abs=0.011)
    assert table["date"][0] == pd.Timestamp("2020-03-02")


@pytest.mark.parametrize(("level", "sigma"), [(30, 0.25), (50_000, 0.1), (12, 1)])
def test_the_filter_equals_a_full_matrix_filter_in_logs(level, sigma):
    cases = np.random.default_rng(level).poisson(level * np.exp(0.3 * np.sin(np.arange(8) / 2))).astype(float)
    grid = np.linspace(0, 12, 1201)
    step = stats.norm.logpdf(grid[:, None], grid, sigma)
    step -= special.logsumexp(step, axis=0)
    belief, total, posteriors = np.full(1201, -np.log(1201)), 0, []
    for yesterday, today in itertools.pairwise(cases):
        belief = special.logsumexp(step + belief, axis=1)
        belief += stats.poisson.logpmf(today, yesterday * np.exp((grid - 1) / 7))
        total += special.logsumexp(belief)
        belief -= special.logsumexp(belief)
        posteriors.append(np.exp(belief))
    found = case_rt.filter_rt(cases, 0, sigma)
    assert found.posteriors == pytest.approx(np.array(posteriors), abs=1e-9)
    assert found.log_likelihood == pytest.approx(total)


def test_an_interval_holds_its_level_and_none_shorter_does():
    found = case_rt.filter_rt(np.array([30.0, 24, 31, 60]))
    for posterior, limits in zip(found.posteriors, found.interval(0.9).T, strict=True):
        first, last = np.rint(100 * limits).astype(int)
        assert posterior[first : last + 1].sum() > 0.9
        assert np.convolve(posterior, np.ones(last - first)).max() <= 0.9


def test_smoothing_equals_the_pandas_window():
    cases = pd.Series(np.random.default_rng(0).poisson(200, 40), dtype=float).mask(lambda x: x.index == 9)
    expected = cases.rolling(7, win_type="gaussian", min_periods=1, center=True).mean(std=2).round()
    assert case_rt.smooth(cases.to_numpy()).tolist() == expected.tolist()


def test_steady_growth_gives_its_own_r_and_the_least_sigma():
    table = episweep.rt(data=frame(np.rint(1e5 * np.exp(0.1 * np.arange(20)))), serial_interval=5, window=1)
    assert set(table["mode"]) == {1.5}
    assert table.attrs["sigma"] == 0.05


def test_it_starts_at_25_cases_or_else_10_and_skips_a_day_after_none():
    high = episweep.rt(data=frame([5, 12, 30, 8, 0, 0, 9, 11]), sigma=0.25, window=1)
    assert high["date"].dt.day.tolist() == [4, 5, 8]
    assert episweep.rt(data=frame([5, 12, 14, 8]), sigma=0.25, window=1)["date"].dt.day.tolist() == [3, 4]


def test_the_command_writes_a_table_and_a_plot_for_several_regions(capsys):
    regions = {"North": [30, 40, 50, 70], "=South": [90, 80, 70, 60], "Isle": [1, 0, 2, 1]}
    pd.concat([frame(cases).assign(region=name) for name, cases in regions.items()]).to_csv(
        "c.csv", index=False
    )
    assert cli.main(["rt", "-m", "c.csv", "region.name=North,'=South',Isle", "-o", "rt.csv"]) == 0
    assert "Isle has too few cases" in capsys.readouterr().out
    modes = pd.read_csv("rt.csv").groupby("region")["mode"].last()
    assert modes["North"] > 1 > modes["'=South"]
    assert Path("rt.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("days", "words", "cause"),
    [
        (1, ["--window", "4"], "no middle day"),
        (1, ["--sigma", "-1"], "sigma"),
        (1, ["--cutoff", "1000", "data.counts=daily"], "1000 or more cases"),
        (1, ["-o", "rt.txt"], "not the name of a CSV file"),
        (7, ["data.counts=weekly", "data.week_dates=end"], "not daily counts"),
    ],
)
def test_bad_input_is_refused(days, words, cause, capsys):
    dates = pd.date_range("2020-03-01", periods=6, freq=f"{days}D")
    pd.DataFrame({"date": dates, "cases": [30, 45, 40, 70, 60, 90]}).to_csv("c.csv", index=False)
    assert cli.main(["rt", "c.csv", *words]) == 2
    assert cause in capsys.readouterr().err


def test_a_run_stores_the_estimate_and_reads_nothing_after_fit_until():
    words = ["fix.beta=0.35", "fix.seeds=20", "period.fit_until=2021-02-09", "tracking=off"]
    stored = episweep.run(TINY, words, cell_reports=False).tree["case_rt"]
    alone = episweep.rt(data=pd.read_csv(TINY.with_suffix(".csv"))[:40], sigma=0.25)
    assert str(stored["date"].values[-1])[:10] == "2021-02-09"
    for name in ("mode", "lower", "upper"):
        assert stored[name].values.tolist() == alone[name].tolist()
