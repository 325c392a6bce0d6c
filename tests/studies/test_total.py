from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from sweeping import QUICK

import episweep
from episweep.runner.cli import main

STUDY = """
tables:
  towns:
    columns: [town, state, people]
    rows:
      - [A, North, 100000]
      - [B, North, 120000]
      - {town: C, state: South, people: 500, set: {period.start: 2022-01-01, period.end: 2022-02-01}}
stages:
  fits:
    scenario: tiny.yaml
    for_each: towns
    set:
      region.population: ${row.people}
      +model.outputs.infected: N - S
      +model.estimates.infected.of: infected
  states:
    step: total
    from: fits
    by: state
    of: [infected, true_deaths]
    ratios: {ifr: [true_deaths, infected]}
"""


def test_totals_are_those_of_independent_draws_and_a_missing_part_leaves_none(no_drawing):
    Path("study.yaml").write_text(STUDY)
    study = episweep.study("study.yaml", ["output.dir=out", *QUICK])
    north, south = pd.read_csv("out/states.csv").to_dict("records")
    a, b = (xr.open_datatree(run.folder / "posterior.zarr")["estimates"] for run in study.runs)
    infected, deaths = (
        np.add.outer(a[x].values.ravel(), b[x].values.ravel()) for x in ("infected", "true_deaths")
    )
    for name, pairs in {"infected": infected, "ifr": deaths / infected}.items():
        found = [north[name + suffix] for suffix in ("_lower", "", "_upper")]
        np.testing.assert_allclose(found, np.quantile(pairs, [0.025, 0.5, 0.975]), atol=0.4 * pairs.std())
    assert (north["runs"], south["runs"]) == (2, 1)
    assert np.isnan(south["infected"])
    assert "1 of them are empty" in study.stages["states"]


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        ("stages.states.of=infected", 2, "needs the total of 'true_deaths'"),
        ("stages.states.of=[infected,true_deaths,atack_rate]", 1, "Did you mean 'attack_rate'?"),
    ],
)
def test_an_unknown_name_is_pointed_out(no_drawing, capsys, change, status, message):
    Path("study.yaml").write_text(STUDY)
    assert main(["study", "study.yaml", change, "fix.beta=0.35", "fix.seeds=20", *QUICK]) == status
    assert message in "".join(capsys.readouterr())
