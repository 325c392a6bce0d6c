import csv
import itertools
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import episweep
from episweep.outputs.spread import split_spread
from episweep.outputs.summary import read_summary
from episweep.outputs.sweep import CellResult, read_sweep, sweep_table, write_sweep, write_tables
from episweep.runner import cli

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
SMALL = {"parameters": 0, "days": 9, "outputs": ("attack_rate",), "observations": ()}


def flat(text):
    return " ".join(text.split())


def test_the_table_has_a_row_for_each_cell(grid):
    folder, cells = grid
    table = pd.read_csv(folder / "sweep.csv").set_index(["assumptions.undercount", "assumptions.ifr"])
    entry = read_summary(cells[2].folder)["estimates"]["attack_rate"]
    row = table.loc[2, 0.001]
    assert row[["attack_rate", "attack_rate_lower"]].tolist() == pytest.approx(
        [entry["median"], entry["lower"]]
    )
    assert (row["log_evidence"], row["log_evidence_error"]) == (-104, 0.1)
    assert table["rank"].fillna(0).tolist() == [1, 3, 4, 1, 5, 0]
    assert table.loc[(10, 0.002), ["status", "error"]].tolist() == ["failed", "ValueError: it broke"]
    assert table.loc[(10, 0.001), "warnings"] == "prior_bound"


def test_the_dataset_has_the_swept_keys_as_dimensions(grid):
    folder, cells = grid
    dataset = xr.open_dataset(folder / "sweep.zarr")
    assert dataset["log_evidence"].dims == ("assumptions.undercount", "assumptions.ifr")
    cell = dataset.sel({"assumptions.undercount": 2, "assumptions.ifr": 0.001, "statistic": "upper"})
    draws = xr.open_datatree(cells[2].folder / "posterior.zarr")["trajectories/attack_rate"]
    np.testing.assert_allclose(cell["trajectories.attack_rate"], draws.quantile(0.975, ["chain", "draw"]))
    assert cell["attack_rate"] == cell["trajectories.attack_rate"][-1]
    assert dataset["status"][-1, -1] == "failed" and dataset["attack_rate"][-1, -1].isnull().all()


def test_the_report_and_terminal_say_what_the_sweep_shows(grid, page):
    folder, _ = grid
    report = page(folder / "report.html")
    for text in (report.text, flat(sweep_table(read_sweep(folder)))):
        assert "cannot tell (undercount=1, ifr=0.001) and (undercount=2, ifr=0.002) apart" in text
        assert "The next cell is 2.0 lower in log evidence" in text
        assert "may not tell one assumption from another" in text and "disagree" not in text
        assert "Of 6 cells, 1 failed" in text and "% from undercount" in text
    assert "undercount=10, ifr=0.002: failed. ValueError: it broke" in report.text
    assert len(report.values("src")) == 3
    assert [link for link in report.values("href") if link[0] != "#"] == ["./u1-i0.001/report.html"]


def test_the_spread_of_an_additive_grid_is_that_of_its_terms():
    a, b = np.array([0.0, 1, 5]), np.array([0.0, 2])
    i, j = np.array(list(itertools.product(range(3), range(2)))).T
    keys, data = split_spread({"a": i, "b": j}, a[i] + b[j], [1.5] * 6)
    total = a.var() + b.var() + 1.5**2
    assert (keys["a"], keys["b"], data) == pytest.approx((a.var() / total, b.var() / total, 1.5**2 / total))


def test_keys_that_act_only_together_share_evenly():
    levels = {"a": [0, 0, 1, 1] * 2, "b": [0, 1] * 4, "idle": [0] * 4 + [1] * 4}
    keys, data = split_spread(levels, [0, 1, 1, 0] * 2, [0] * 8)
    assert [*keys.values(), data] == pytest.approx([0.5, 0.5, 0, 0])
    assert split_spread(levels, [0.1] * 8, [0] * 8) is None


@pytest.mark.parametrize("keys", [1, 3, 7])
def test_in_any_ragged_set_the_datas_share_is_the_variance_within_cells(keys):
    rng = np.random.default_rng(keys)
    places = np.unique(rng.integers(0, 4, (25, keys)), axis=0)
    draws = rng.normal(places[:, :1], rng.uniform(0.5, 2, (len(places), 1)), (len(places), 200))
    levels = {f"key{k}": places[:, k] for k in range(keys)}
    shares, data = split_spread(levels, draws.mean(axis=1), draws.std(axis=1))
    assert data == pytest.approx(draws.var(axis=1).mean() / draws.var())
    assert max(shares, key=shares.get) == "key0"


def test_aicc_ranks_where_there_is_no_evidence(tmp_path, finished):
    cells, warned = [], [{"code": "chains_disagree", "message": "They do."}]
    for nodes, aicc in ((3, 210.0), (4, 200.0), (5, 201.0)):
        folder = finished(tmp_path / str(nodes), log_evidence=None, aicc=aicc, warnings=warned, **SMALL)
        cells.append(CellResult(folder.name, {"curves.beta.nodes": nodes}, folder, "done"))
    listing = write_tables(tmp_path, cells)
    assert [cell["rank"] for cell in listing["cells"]] == [3, 1, 2]
    said = "favour (beta.nodes=4) and (beta.nodes=5), about equally. The next cell is 10.0 higher in AICc"
    assert f"{said}. The chains disagree in 3 cells" in flat(sweep_table(listing))


def test_a_ragged_set_with_awkward_values(tmp_path, grid, page):
    names = ["=1+1", "@SUM(A1)", "<b>$\\x$</b>", "-2+3", "a,\nb"]
    cells = [
        CellResult(
            name, {"region.name": name, "prior": {"low": k}, "x": -0.5 * k, "y": k or None}, c.folder, "done"
        )
        for k, (name, c) in enumerate(zip(names, grid[1], strict=False))
    ]
    tmp_path /= "new"
    write_sweep(tmp_path, cells, names[2])
    with (tmp_path / "sweep.csv").open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [row["region.name"] for row in rows] == ["'=1+1", "'@SUM(A1)", names[2], "'-2+3", names[4]]
    assert (rows[1]["x"], rows[1]["prior"], rows[0]["y"]) == ("-0.5", "{low: 1}", "null")
    dataset = xr.open_dataset(tmp_path / "sweep.zarr")
    assert dataset["attack_rate"].dims == ("cell", "statistic")
    assert dataset["region.name"].values.tolist() == names
    assert page(tmp_path / "report.html").text.count(names[2]) >= 3


def test_a_sweep_in_which_every_cell_failed_replaces_the_earlier_one(tmp_path, grid, page):
    shutil.copytree(grid[0] / "figures", tmp_path / "figures")
    shutil.copytree(grid[0] / "sweep.zarr", tmp_path / "sweep.zarr")
    cells = [CellResult(str(k), {"seed": k}, tmp_path / str(k), "failed", "no") for k in (1, 2)]
    assert "Of 2 cells, 2 failed" in sweep_table(write_sweep(tmp_path, cells))
    assert not list((tmp_path / "figures").iterdir())
    assert "attack_rate" not in xr.open_dataset(tmp_path / "sweep.zarr")
    assert "seed=2: failed. no" in page(tmp_path / "report.html").text


def test_compare_finds_the_keys_and_the_runs_that_are_one_fit(grid):
    comparison = episweep.compare([cell.folder for cell in grid[1][:4]] + [grid[1][0].folder])
    table = comparison.table
    assert list(table.columns[:2]) == ["assumptions.undercount", "assumptions.ifr"]
    assert table["same_fit_as"].fillna("").tolist() == ["", "", "", "u1-i0.001"]
    assert table["rank"].tolist() == [1, 3, 4, 1]


def test_compare_does_not_rank_runs_that_saw_different_data(tmp_path, finished, capsys):
    finished(tmp_path / "a" / "run", data_fingerprint="1", log_evidence={"value": -5, "error": 0.1}, **SMALL)
    finished(tmp_path / "b" / "run", data_fingerprint="2", **SMALL | {"days": 12})
    assert cli.main(["compare", "a/run", "b", "output.dir=both"]) == 0
    said = flat(capsys.readouterr().out)
    assert "saw different data (2 sets), so they are not ranked by evidence" in said and "favour" not in said
    table = pd.read_csv("both/sweep.csv")
    assert table["run"].tolist() == ["a/run", "b/run"] and table["rank"].isna().all()
    assert xr.open_dataset("both/sweep.zarr")["trajectories.attack_rate"].count("date")[
        :, 0
    ].values.tolist() == [9, 12]


def test_compare_refuses_with_the_cause(grid, capsys):
    first, second = (str(cell.folder) for cell in grid[1][:2])
    damaged = shutil.copytree(second, Path("damaged"))
    (damaged / "posterior.zarr/trajectories/attack_rate/c.0.0.0").write_bytes(b"cut short" * 9)
    for words, faults in (
        ([first, "damaged"], ["E502"]),
        ([first], ["E503"]),
        ([first, "nothing", "nowhere"], ["E502", "E502"]),
        ([first, second, "-o", first], ["E501"]),
        ([first, second, "seed=2"], ["E105"]),
    ):
        assert cli.main(["compare", *words]) == 2
        assert [line[:4] for line in capsys.readouterr().err.splitlines()] == faults
