import copy
import hashlib
import json
import shutil
import zipfile
from pathlib import Path

import pytest

import episweep
from episweep.runner.agreement import agreement
from episweep.runner.archive import unpacked
from episweep.runner.config.compose import compose

SAMPLE = "town/archive.zip"
QUICK = ["tracking=off", "cores=1", "--no-cell-reports"]


def contents(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def repacked(changes, listed=True, top=""):
    """The sample with some files changed. With `listed`, its manifest vouches for them."""
    files = contents(SAMPLE) | changes
    if listed:
        manifest = json.loads(files["manifest.json"])
        manifest["files"] |= {name: hashlib.sha256(content).hexdigest() for name, content in changes.items()}
        files["manifest.json"] = json.dumps(manifest).encode()
    with zipfile.ZipFile("changed.zip", "w") as archive:
        for name, content in files.items():
            if content is not None:
                archive.writestr(top + name, content)
    return "changed.zip"


def test_the_samples_of_format_1_open_and_reproduce(command, town):
    assert compose(town).scenario.priors["beta"].high == 0.8
    assert command("diff", town, SAMPLE) == "No differences.\n"
    assert "The numbers agree" in command("run", SAMPLE, *QUICK)


def test_a_packed_run_reproduces_with_its_data_gone(command, town, tmp_path):
    command("run", town, "output.dir=runs/a", *QUICK)
    command("pack", "runs/a")
    files = contents("a.zip")
    assert files["data/counts.csv"] == Path("town/counts.csv").read_bytes()
    assert not any(tmp_path.name.encode() in content for content in files.values())

    edited = Path("runs/a/scenario.yaml")
    original = edited.read_text()
    edited.write_text(original.replace("seed: 1", "seed: 2"))
    assert "edited after the run" in command("pack", "runs/a", "-o", "b.zip", status=2)
    edited.write_text(original)
    Path("town/counts.csv").write_bytes(files["data/counts.csv"] + b"\n")
    assert command("pack", "runs/a", "-o", "b.zip", status=2).startswith("E409")

    shutil.rmtree("town")
    shutil.rmtree("runs")
    assert "they are the same" in command("run", "a.zip", "output.dir=runs/b", *QUICK)
    assert episweep.pack("runs/b").read_bytes() == Path("a.zip").read_bytes()


def test_a_named_source_is_packed(command, town, monkeypatch):
    source = Path("published/covid19india/case_time_series.csv")
    source.parent.mkdir(parents=True)
    rows = [f"2021-01-{day:02},{10 + day % 7},0" for day in range(1, 29)]
    source.write_text("\n".join(["Date_YMD,Daily Confirmed,Daily Deceased", *rows]))
    monkeypatch.setenv("EPISWEEP_DATA", "published")
    words = ["~data.file", "data.source=covid19india", "region.name=India", "fix.beta=0.2"]
    command("run", town, *words, "output.dir=a", *QUICK)
    command("pack", "a")
    monkeypatch.delenv("EPISWEEP_DATA")
    shutil.rmtree("published")
    assert "they are the same" in command("run", "a.zip", "output.dir=b", *QUICK)
    assert "case_time_series.csv" in command("check", "b")


@pytest.mark.parametrize("named", ["jhu", "jhu/time_series_covid19_confirmed_global.csv"])
def test_a_set_of_files_and_a_namesake_stay_apart(command, town, named):
    days = ",".join(f"1/{day}/21" for day in range(1, 21))
    Path("jhu").mkdir()
    for series in ("confirmed", "deaths"):
        totals = ",".join(str(day * 9) for day in range(20))
        text = f"Province/State,Country/Region,Lat,Long,{days}\n,Town,0,0,{totals}\n"
        Path(f"jhu/time_series_covid19_{series}_global.csv").write_text(text)
    Path("time_series_covid19_deaths_global.csv").write_text("date,level\n2021-01-01,0.5\n2021-03-01,0.7\n")
    words = [f"data.file={named}", "fix.beta=0.2", "observations.deaths.expected=level * recovery"]
    words.append("curves.level={form: column, file: time_series_covid19_deaths_global.csv, column: level}")
    command("run", town, *words, "output.dir=a", *QUICK)
    command("pack", "a")
    shutil.rmtree("jhu")
    assert "they are the same" in command("run", "a.zip", "output.dir=b", *QUICK)


def test_other_numbers_are_reported_with_status_1(command, town):
    summary = json.loads(contents(SAMPLE)["summary.json"])
    summary["parameters"]["beta"]["median"] = 0.5
    said = command("run", repacked({"summary.json": json.dumps(summary).encode()}), *QUICK, status=1)
    assert "do not agree" in said and "beta median" in said and "0.5 in the archive" in said


def test_agreement_allows_for_sampling_error_and_no_more():
    ours = {
        "estimates": {"ifr": {"median": 5.0, "lower": 0.0, "upper": 10.0}},
        "log_evidence": {"value": -100.0, "error": 0.05},
        "versions": {"numpy": "2"},
    }

    def against(median=5.0, evidence=-100.0):
        theirs = copy.deepcopy(ours) | {"versions": {"numpy": "1"}}
        theirs["estimates"]["ifr"]["median"], theirs["log_evidence"]["value"] = median, evidence
        return agreement(theirs, ours)

    assert against().identical
    assert against(5.9, -100.4).agrees and not against(5.9).identical
    assert not any(found.agrees for found in (against(6.1), against(evidence=-100.5), against("five")))
    assert "numpy 2 here, 1 there" in str(against(6.1))
    assert not agreement({"estimates": []}, ours).agrees


@pytest.mark.parametrize(
    ("changes", "listed", "code"),
    [
        ({"../outside.txt": b"x"}, True, "E104"),
        ({"data/../../outside.txt": b"x"}, True, "E104"),
        ({"data/..\\outside.txt": b"x"}, True, "E104"),
        ({"data/counts.csv/inside": b"x"}, True, "E104"),
        ({"scenario.yaml": b"data: {file: ../counts.csv}"}, True, "E104"),
        ({"scenario.yaml": b"name: /counts.csv\ndata: {file: '${name}'}"}, True, "E104"),
        ({"scenario.yaml": b"name: !!python/name:os.system"}, True, "E104"),
        ({"summary.json": b"[1"}, True, "E502"),
        ({"data/counts.csv": b"date,cases"}, False, "E409"),
        ({"data/counts.csv": None}, False, "E502"),
        ({"manifest.json": None}, False, "E502"),
        ({"manifest.json": b'{"format": 1, "files": []}'}, False, "E502"),
        ({"manifest.json": b'{"format": 2}'}, False, "E107"),
    ],
)
def test_a_bad_archive_is_refused_by_name(command, town, changes, listed, code):
    said = command("check", repacked(changes, listed), status=2)
    assert said.startswith(f"{code} changed.zip") and "episweep-" not in said


def test_a_cut_off_archive_is_refused(command, town):
    Path("half.zip").write_bytes(Path(SAMPLE).read_bytes()[:2000])
    assert command("check", "half.zip", status=2).startswith("E502 half.zip")


def test_an_archive_zipped_again_opens_and_only_listed_files_come_out(town):
    with unpacked(repacked({"data/extra.py": b"", "../x": b""}, listed=False, top="folder/")) as archive:
        assert [path.name for path in archive.data.iterdir()] == ["counts.csv"]
    assert not archive.data.exists()


def test_an_unzipped_archive_is_a_scenario(town):
    shutil.unpack_archive(SAMPLE, "opened")
    assert episweep.check("opened").points == 50


def test_diff_of_scenarios(command):
    found = {entry.key: entry[2:] for entry in episweep.diff("india_early", "scenario=india")}
    assert found["curves.beta.windows"] == (1, 3) and found["priors.node1"][0] is None
    assert "seed" not in found
    assert "  period.end: 2020-07-27 -> 2021-02-15\n" in command("diff", "india_early", "india")


def test_diff_compares_data_by_contents_and_not_by_folder(town):
    shutil.copytree("town", "moved")
    assert episweep.diff(town, "moved") == []
    Path("moved/counts.csv").write_text("date,cases")
    assert [entry[:2] for entry in episweep.diff(town, "moved")] == [("data", "counts.csv")]


def test_diff_of_runs_shows_the_results(command, town):
    command("run", town, "fix.beta=0.3", "output.dir=pinned", *QUICK)
    found = {entry[:2] for entry in episweep.diff(SAMPLE, "pinned")}
    assert {("scenario", "fix.beta"), ("results", "estimates.attack_rate")} <= found
