"""A run and a sweep as format 1 wrote them, which every later version must read. Do not remake them."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import episweep
from episweep.outputs.folder import write_outputs
from episweep.outputs.store import open_result
from episweep.outputs.summary import read_summary, summary_table
from episweep.outputs.sweep import read_sweep, sweep_table
from episweep.outputs.tracked import run_entry, sweep_entry

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


@pytest.fixture
def samples():
    folder = shutil.copytree(Path(__file__).parents[1] / "samples" / "format1", Path("samples"))
    shutil.unpack_archive(folder / "results.zip", folder)
    return folder


def test_the_run_opens_whole(samples, page):
    run = samples / "run"
    stored = read_summary(run)
    for tree in (xr.open_datatree(run / "posterior.zarr"), open_result(run)):
        groups = {"posterior", "sample_stats", "log_likelihood", "observed_data", "posterior_predictive"}
        assert set(tree.load().children) >= groups | {"trajectories", "estimates", "prior", "surveys"}
    # A chunk that is missing would read as zeros.
    people = sum(tree["trajectories"][name] for name in "SIR")
    np.testing.assert_allclose(people, stored["population"], rtol=1e-6)
    assert tree["observed_data/cases_raw"].sum() == pd.read_csv(samples / "counts.csv").iloc[:, 1].sum()

    remade = write_outputs(run)
    for part in ("estimates", "parameters"):
        for name, entry in stored[part].items():
            assert {key: remade[part][name][key] for key in entry} == pytest.approx(entry)
    assert "83.3%" in summary_table(stored) and "83.3%" in page(run / "report.html").text
    assert run_entry(run, {}).metrics["log_evidence"] == stored["log_evidence"]["value"]
    assert episweep.check(run).scenario.name == "town"


def test_the_sweep_opens_whole(samples):
    sweep = samples / "sweep"
    table, dataset = pd.read_csv(sweep / "sweep.csv"), xr.load_dataset(sweep / "sweep.zarr")
    assert dataset["assumptions.reporting"].values.tolist() == [0.4, 0.5]
    last_day = dataset["trajectories.attack_rate"].sel(statistic="median").isel(date=-1)
    np.testing.assert_allclose(last_day, table["attack_rate"])
    assert "The data favour (reporting=0.5)" in sweep_table(read_sweep(sweep))
    assert sweep_entry(sweep).metrics["cells.done"] == 2
    remade = episweep.compare(sweep).table
    columns = table.columns.drop("folder")
    pd.testing.assert_frame_equal(remade[columns], table[columns])


def test_a_later_format_is_refused_by_name(samples):
    listing = samples / "sweep" / "sweep.json"
    listing.write_text(json.dumps(json.loads(listing.read_text()) | {"format": 2}))
    with pytest.raises(episweep.InputError, match=r"E107.*Upgrade episweep"):
        episweep.compare(samples / "sweep")
