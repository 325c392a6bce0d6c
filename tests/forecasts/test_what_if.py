import functools
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import episweep
from episweep.models.paired import PairedDraws
from episweep.runner import cli

SAMPLES = Path(__file__).parents[1] / "samples"
PINNED = "fix={beta: 0.35, seeds: 20}"
project = functools.partial(episweep.project, cell_reports=False)


def change(factor, start="2021-02-10", name="transmission"):
    return [f"changes.{name}.factor={factor}", f"changes.{name}.start={start}"]


def series(projection, name, which):
    return projection.tree["trajectories"][name].sel(scenario=which).values


def codes(projection):
    return [warning["code"] for warning in projection.summary["warnings"]]


def solve(beta, seeds, factor, first, last, days):
    """Total infections and deaths of the tiny model, by SciPy."""
    state = [1e5 - seeds, seeds, 0]
    for begin, end, b in ((0, first, beta), (first, last, beta * factor), (last, days, beta)):

        def slopes(_, x, b=b):
            return [-b * x[0] * x[1] / 1e5, b * x[0] * x[1] / 1e5 - 0.2 * x[1], 0.004 * x[1]]

        state = integrate.solve_ivp(slopes, (begin, end), state, rtol=1e-10, atol=1e-10).y[:, -1]
    return np.array([1e5 - seeds - state[0], state[2]])


def test_each_draws_averted_counts_match_scipy(held_out, capsys):
    words = [*change(0.5), "changes.transmission.end=2021-02-19", "period.end=2021-04-10", "output.dir=out"]
    assert cli.main(["project", str(held_out.folder), *words]) == 0
    assert "The change acts from 10 Feb 2021. By 10 Apr 2021 it averts" in capsys.readouterr().out
    projection = project(held_out.folder, words)
    averted, posterior = projection.tree["averted"], held_out.tree["posterior"]
    for draw in (0, 17, -1):
        beta, seeds = (posterior[name].values[-1, draw] for name in ("beta", "seeds"))
        exact = solve(beta, seeds, 1, 40, 50, 100) - solve(beta, seeds, 0.5, 40, 50, 100)
        assert [averted[x].values[-1, draw] for x in ("infections", "deaths")] == pytest.approx(
            exact, rel=1e-4
        )
    found = projection.summary["averted"]["deaths"]
    assert [found["lower"], found["upper"]] == pytest.approx(np.quantile(averted["deaths"], [0.025, 0.975]))
    assert (
        "Deaths averted" in Path("out/report.html").read_text()
        and Path("out/figures/projection.png").exists()
    )


def test_a_flow_a_parameter_and_transmission_are_one_change(held_out):
    first, *others = (
        project(held_out.folder, words).summary["averted"]["infections"]["mean"]
        for words in (
            change(1.4),
            change(1.4, name="beta"),
            [*change(2, name="infection"), *change(0.7, name="masks"), "changes.masks.of=transmission"],
        )
    )
    assert first < -1000 and others == pytest.approx([first, first], rel=1e-9)


def test_a_longer_period_moves_nothing_that_was_fitted(tiny, tmp_path):
    words = [
        "model.flows.infection.rate=beta * season * walk * (1 + day / days / 10) * I / N",
        "+curves.season={form: spline, values: [1, 1.1, 0.9, 1]}",
        "+curves.walk={form: random_walk, first: 1, steps: step_k, scale: 0.1, every: 40}",
        "data.cleaning.backlogs=spread",
        "period={start: null, end: null, lead_in: 3}",
        "fix={beta: 0.35, seeds: fit_days / 3}",
    ]
    run = tiny(tmp_path / "run", *words)
    longer = project(run.folder, ["period.end=2021-09-01"])
    stored = run.tree["trajectories"]["infections"].values
    assert series(longer, "infections", "what_if")[..., : stored.shape[-1]] == pytest.approx(
        stored, rel=1e-12
    )
    assert not codes(longer) and longer.summary["first_change"] is None
    # A walk can be let go on, with its new steps drawn from their prior.
    walking = project(run.folder, ["period.end=2021-09-01", "curves.walk.end=2021-04-01"])
    assert codes(walking) == ["drawn_from_prior"] and walking.summary["first_change"] == "2021-03-19"
    assert (
        series(walking, "walk", "what_if")[..., -1].var() > series(walking, "walk", "baseline")[..., -1].var()
    )


def test_a_lockdown_lifted_earlier_is_a_run_with_that_lockdown(tiny, tmp_path):
    words = [PINNED, "model.flows.infection.rate=beta * contact(I)", "model.mixing.lockdown={all: 0.5}"]
    run, lifted = (
        tiny(tmp_path / end, *words, f"region.lockdowns=[{{start: 2021-01-20, end: {end}}}]")
        for end in ("2021-02-20", "2021-02-05")
    )
    projection = project(run.folder, ["region.lockdowns.0.end=2021-02-05"])
    deaths = [x.summary["estimates"]["true_deaths"]["mean"] for x in (run, lifted)]
    assert projection.summary["first_change"] == "2021-02-06"
    assert projection.summary["averted"]["deaths"]["mean"] == pytest.approx(deaths[0] - deaths[1])


def test_random_transitions_are_paired(held_out):
    words = ["trajectories.stochastic=true", "period.end=2021-02-20", *change("1,0.98", "2021-02-12")]
    same, slower = project(held_out.folder, words, multirun=True).runs
    assert not same.tree["averted"]["infections"].values.any()
    before, after = (series(slower, "infections", which) for which in ("baseline", "what_if"))
    assert np.array_equal(before, series(same, "infections", "baseline"))
    assert np.array_equal(before[..., :42], after[..., :42]) and not (before[..., 36:] % 1).any()
    # Chance alone moves the last day's infections by more than their square root.
    assert (before - after)[..., -1].std() < 0.4 * np.sqrt(before[..., -1].mean())
    assert slower.summary["averted"]["infections"]["lower"] > 0


@pytest.mark.parametrize(
    ("n", "p"), [(0, 0.3), (5, 1), (7, 0.9), (60, 0.5), (10**9, 1e-8), (90, 0.4), (10**6, 3e-5)]
)
def test_paired_draws_are_the_quantiles_of_their_distribution(n, p):
    u = stats.norm.cdf(np.random.default_rng(3).standard_normal(20_000))
    for drawn, exact in (
        (PairedDraws(3).binomial(np.int64(n), p, len(u)), stats.binom(n, p)),
        (PairedDraws(3).poisson(n * p, len(u)), stats.poisson(n * p)),
    ):
        assert (exact.cdf(drawn - 1) - 0.001 <= u).all() and (u <= exact.cdf(drawn) + 0.001).all()
    assert PairedDraws(3).gamma(n + 0.5, len(u))[:50] == pytest.approx(stats.gamma(n + 0.5).ppf(u[:50]))


def test_the_filter_does_not_pull_a_what_if_back_to_the_reports(tiny, tmp_path):
    words = [PINNED, "model.noise={dist: dirichlet, concentration: 1e7}", "observations.deaths=null"]
    words += [
        "observations.cases.expected=0.08 * I",
        "~assumptions.death_undercount",
    ]
    projection = project(tiny(tmp_path / "run", *words).folder, change(0, "2021-02-01"))
    assert codes(projection) == ["filter_stopped"]
    assert series(projection, "reported_cases", "what_if")[..., -1] < 2


def test_a_sweep_of_what_ifs_over_a_sweep_of_fits(rolling):
    sweep = project(rolling.folder, change(0.5))
    table = sweep.table
    assert list(table.columns[:2]) == ["period.fit_until", "fix.beta"]
    exact = [(solve(x, 20, 1, 40, 60, 60) - solve(x, 20, 0.5, 40, 60, 60))[1] for x in table["fix.beta"]]
    assert len(exact) == 4 and table["averted.deaths"].tolist() == pytest.approx(exact, rel=1e-3)
    assert (sweep.folder / "figures" / "projections.png").exists()


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["priors.beta.high=0.5"], "E105 command line priors.beta"),
        (["period.fit_until=2021-02-20"], "E105 command line period.fit_until"),
        (["period.end=2021-01-20"], "E306 command line period.end"),
        (["changes.transmision.factor=2"], "Did you mean 'transmission'?"),
        (["changes.seeds.factor=2"], "'seeds' cannot change with time"),
        (["changes.beta.factor=2 * beta"], "E207"),
        (["changes.beta.start=2021-02-01"], "'factor' is missing"),
        ([*change(2), "changes.transmission.end=2021-01-01"], "E304"),
        (change(-1), "the rate is negative or not a number on 2021-02-10"),
        (change(60, name="ifr"), "E303"),
        (change(200, name="gamma"), "model.steps_per_day"),
        (change("1,2"), "Add -m"),
    ],
)
def test_mistakes_are_named_and_leave_nothing(held_out, capsys, words, said):
    assert cli.main(["project", str(held_out.folder), *words]) == 2
    assert said in capsys.readouterr().err and not Path("runs").exists()


def test_doubtful_what_ifs_are_warned_of(held_out):
    late = project(held_out.folder, change(2, "2021-06-01"))
    assert "give a later period.end" in late.summary["warnings"][0]["message"]
    assert codes(project(held_out.folder, ["assumptions.ifr=0.04"])) == ["changed_from_start"]
    beta = held_out.tree["posterior"]["beta"].values
    partly = project(held_out.folder, change(f"({np.median(beta)} - beta) * 100"))
    assert codes(partly) == ["draws_left_out"]
    assert np.array_equal(np.isnan(partly.tree["averted"]["deaths"]), beta > np.median(beta))


def test_edited_data_are_noticed(tiny, tmp_path):
    run, counts = tiny(tmp_path / "run", PINNED, "period.end=null"), tmp_path / "tiny.csv"
    first = counts.read_text()
    counts.write_text(first + "2021-03-02,300,20\n")
    grown = project(run.folder, change(2))
    assert codes(grown) == ["file_changed"] and grown.summary["period"]["end"] == "2021-03-01"
    table = pd.read_csv(SAMPLES / "tiny.csv")
    table.iloc[30, 1] += 1
    table.to_csv(counts, index=False)
    with pytest.raises(episweep.InputError, match=r"E409 .*tiny\.csv"):
        project(run.folder, change(2))
    Path("moved.csv").write_text(first)
    moved = project(run.folder, [*change(2), "data.file=moved.csv"])
    assert moved.summary["averted"] == grown.summary["averted"] and not codes(moved)
    scenario = run.folder / "scenario.yaml"
    scenario.write_text(scenario.read_text().replace("gamma: 0.2", "gamma: 0.3"))
    with pytest.raises(episweep.InputError, match="edited after the run"):
        project(run.folder, change(2))


def test_nothing_is_overwritten(held_out):
    def contents(folder):
        return {
            path: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.rglob("*") if path.is_file()
        }

    first = project(held_out.folder, [*change(2), "output.dir=out"])
    before = contents(first.folder), contents(held_out.folder)
    assert project(held_out.folder, [*change(2), "output.dir=out"]) == first
    for folder in ("out", held_out.folder):
        with pytest.raises(episweep.InputError, match="E501"):
            project(held_out.folder, [*change(3), f"output.dir={folder}"])
    assert (contents(first.folder), contents(held_out.folder)) == before


def test_a_projection_of_format_1_is_read_and_a_newer_one_refused():
    shutil.unpack_archive(SAMPLES / "format1" / "projection.zip", "old")
    summary = json.loads(Path("old/projection.json").read_text())
    table = pd.read_csv(episweep.export("old")[0]).query("group == 'averted' and statistic == 'mean'")
    assert dict(zip(table.name, table.value, strict=True)) == pytest.approx(
        {name: entry["mean"] for name, entry in summary["averted"].items()}
    )
    assert summary["averted"]["infections"]["mean"] > 0
    Path("old/projection.json").write_text(json.dumps(summary | {"format": 2}))
    with pytest.raises(episweep.InputError, match="E107"):
        episweep.export("old", output="new.csv")
