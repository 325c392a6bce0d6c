import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from sweeping import PINNED, QUICK, tracked

import episweep
from episweep.runner.cli import main


def numbers(run):
    return {
        key: run.summary[key] for key in ("parameters", "estimates", "log_evidence", "max_log_likelihood")
    }


def test_a_run_leaves_its_folder_and_is_logged_and_ends_with_a_table_and_the_path(capsys):
    assert main(["run", "tiny.yaml", "assumptions.ifr=0.020", "output.dir=a"]) == 0
    printed = capsys.readouterr().out
    assert "Attack rate" in printed and printed.splitlines()[-1] == "Results: a"
    assert {"scenario.yaml", "summary.json", "posterior.zarr", "report.html", "figures"} <= {
        path.name for path in Path("a").iterdir()
    }
    assert not list(Path("a").glob(".*"))
    assert json.loads(Path("a/run.json").read_text())["overrides"] == ["assumptions.ifr=0.020"]
    run = episweep.Run(Path("a"))
    assert run.summary["parameters"]["beta"]["lower"] < 0.35 < run.summary["parameters"]["beta"]["upper"]
    assert run.tree["posterior"]["beta"].shape == (2, 200)
    assert tracked() == [("tiny", "FINISHED", None)]


def test_the_saved_scenario_gives_the_same_result_from_another_folder(fits, monkeypatch):
    first = episweep.run("tiny.yaml", ["seed=3", "assumptions.ifr=0.03", *QUICK])
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    again = episweep.run(first.folder / "scenario.yaml", QUICK)
    assert len(fits) == 2 and numbers(again) == numbers(first)
    assert again.folder.name == first.folder.name


def test_a_dataframe_is_kept_with_its_run(fits):
    from_file = episweep.run("tiny.yaml", [*PINNED, *QUICK])
    frame = pd.read_csv("tiny.csv", parse_dates=["date"], index_col="date")
    Path("tiny.csv").unlink()
    first = episweep.run("tiny.yaml", [*PINNED, *QUICK], data=frame)
    assert numbers(first) == numbers(from_file)
    assert episweep.run("tiny.yaml", [*PINNED, *QUICK], data=frame.copy()) == first and len(fits) == 2
    assert numbers(episweep.run("tiny.yaml", [*PINNED, *QUICK], data=frame + 1)) != numbers(first)

    shutil.move(first.folder, "moved")
    again = episweep.run("moved/scenario.yaml", ["output.dir=again", *QUICK])
    shutil.rmtree("moved")
    assert numbers(again) == numbers(from_file)
    assert episweep.check("again").points == 120


def test_a_fault_in_a_dataframe_names_it_and_no_scratch_file():
    frame = pd.read_csv("tiny.csv").astype(object)
    frame.loc[5, "daily_cases"] = "many"
    with pytest.raises(episweep.InputError, match=r"E404 DataFrame:7 .*many") as caught:
        episweep.run("tiny.yaml", QUICK, data=frame)
    assert "counts.csv" not in str(caught.value) and not Path("runs").exists()


def test_config_data_seed_and_version_each_make_another_run_and_nothing_else_does(fits, monkeypatch):
    def folder(*words, source="tiny.yaml"):
        return episweep.run(source, [*PINNED, *QUICK, *words]).folder

    first = folder()
    Path("copy").mkdir()
    for name in ("tiny.yaml", "tiny.csv"):
        shutil.copy(name, "copy")
    assert folder("assumptions.death_undercount=2.0") == folder(source="copy/tiny.yaml") == first
    assert len(fits) == 1

    others = {folder("seed=2"), folder("assumptions.ifr=0.01")}
    Path("tiny.csv").write_text(Path("tiny.csv").read_text().replace("01-01,3,", "01-01,4,"))
    others.add(folder())
    monkeypatch.setattr("episweep.runner.cell.version", lambda name: "99")
    assert len(others | {first, folder()}) == len(fits) == 5


@pytest.mark.parametrize("place", ["a", ".", "tiny.csv", "tiny.csv/below"])
def test_nothing_is_overwritten(place, fits, capsys):
    episweep.run("tiny.yaml", [*PINNED, *QUICK, "output.dir=a"])
    before = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    for sweep in (["seed=2"], ["-m", "seed=1,2"]):
        assert main(["run", "tiny.yaml", *sweep, *PINNED, *QUICK, f"output.dir={place}"]) == 2
        assert "E501" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()} == before


def test_an_empty_working_folder_can_be_the_runs(fits, monkeypatch):
    Path("here").mkdir()
    monkeypatch.chdir("here")
    episweep.run("../tiny.yaml", [*PINNED, *QUICK, "output.dir=."])
    assert Path("summary.json").exists()


def test_a_run_that_lost_its_store_is_made_again(fits):
    first = episweep.run("tiny.yaml", [*PINNED, *QUICK])
    shutil.rmtree(first.folder / "posterior.zarr")
    assert "trajectories" in episweep.run("tiny.yaml", [*PINNED, *QUICK]).tree


def test_results_are_saved_when_tracking_fails(fits, capsys):
    Path("broken.db").write_text("This is not a database.")
    assert main(["run", "tiny.yaml", *PINNED, "output.dir=a", "tracking.uri=broken.db"]) == 0
    assert "Tracking failed" in capsys.readouterr().err and Path("a/summary.json").exists()


def test_bad_input_leaves_nothing_behind(capsys):
    assert main(["run", "tiny.yaml", "sampler.drawz=3", "seed=-1"]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 2 and not Path("runs").exists()


def test_an_archive_is_fitted_afresh_and_its_run_outlives_it(fits, capsys):
    first = episweep.run("tiny.yaml", QUICK)
    assert main(["pack", str(first.folder), "-o", "sent.zip"]) == 0
    Path("tiny.csv").unlink()
    again = episweep.run("sent.zip", QUICK)
    assert len(fits) == 2 and again.agreement.identical
    assert episweep.run("sent.zip", ["assumptions.ifr=0.01", *PINNED, *QUICK]).agreement is None
    assert main(["run", "sent.zip", *QUICK]) == 0
    assert "The numbers agree" in capsys.readouterr().out
    Path("sent.zip").unlink()
    assert episweep.check(again.folder / "scenario.yaml").points == 120
