import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd

import episweep
from episweep.runner.config.compose import compose
from episweep.runner.data.inputs import load_inputs


def test_check_says_what_would_be_fitted_and_writes_nothing(command, town):
    found = episweep.check(town)
    assert (found.start, found.end) == (dt.date(2021, 1, 1), dt.date(2021, 2, 19))
    assert (list(found.priors), found.points, found.population) == (["beta"], 50, 1e5)
    assert str(found) in command("check", town)
    assert "forward run" in command("check", town, "fix.beta=0.4", "output.dir=runs/a")
    assert not Path("runs").exists()


def test_check_takes_a_data_frame(town):
    assert episweep.check(town, data=pd.read_csv("town/counts.csv").head(30)).points == 30


def test_check_validates_every_cell(command, town):
    assert "first of 4 cells" in command("check", town, "-m", "seed=1,2", "assumptions.reporting=0.2,0.5")
    said = command("check", town, "-m", "priors.beta.high=0.1,0.9", status=2)
    assert said.startswith("E301") and "high=0.1" in said and "high=0.9" not in said


def test_a_fault_in_the_data_or_the_numbers_is_found(command, town):
    assert command("check", town, "data.file=none.csv", status=2).startswith("E401")
    assert command("check", town, "model.constants.gamma=-1", status=2).startswith("E302 town/scenario.yaml:")


def test_the_prior_predictive_is_drawn(command, town):
    command("check", town, "--prior-predictive", "figures/prior.png")
    assert Path("figures/prior.png").read_bytes().startswith(b"\x89PNG")


def test_simulated_counts_are_read_back_as_daily_even_when_they_only_rise(command, town):
    words = ["fix.beta=0.8", "period.end=2021-01-09"]
    said = command("simulate", town, *words, "-o", "new/counts.csv")
    counts, truth, _ = episweep.simulate(town, words)
    assert truth["beta"] == 0.8 and "0.8\n" in said and counts["daily_cases"].is_monotonic_increasing
    read = load_inputs(compose(town, [*words, "data.file=new/counts.csv"]).scenario).counts["cases"]
    assert read.first == dt.date(2021, 1, 1)
    np.testing.assert_array_equal(read.raw, counts["daily_cases"].to_numpy(float))


def test_simulate_sets_aside_the_keys_that_describe_another_table(town):
    words = ["data.counts=cumulative", "data.columns.cases=Total"]
    counts, _, more = episweep.simulate(town, words, output="a,b.csv")
    read = load_inputs(compose(town, words + more).scenario).counts["cases"]
    np.testing.assert_array_equal(read.raw, counts["daily_cases"].to_numpy(float))


def test_the_default_scenario_reads_its_own_simulation(command):
    command("simulate", "output.dir=made")
    assert "simulated.csv" in command("check", "data.file=made/simulated.csv")


def test_simulate_follows_the_seed_and_overwrites_nothing(command, town):
    command("simulate", town, "data.file=absent.csv")
    first = Path("simulated.csv").read_bytes()
    command("simulate", town)
    assert command("simulate", town, "seed=2", status=2).startswith("E501")
    assert Path("simulated.csv").read_bytes() == first
    assert sorted(path.name for path in Path().glob("*") if path.name != "cache") == ["simulated.csv", "town"]
