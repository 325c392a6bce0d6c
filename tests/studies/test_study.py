from pathlib import Path

import pandas as pd
import pytest
from sweeping import QUICK, tracked

import episweep
from episweep.runner.cli import main
from episweep.runner.studies.plan import read_plan

STUDY = """
tables:
  towns:
    columns: [town, people]
    rows:
      - ["=<b>A", 100000]
      - {town: B, people: 100000, set: {fix.seeds: 25}}
      - {town: Empty, people: 500, set: {period.start: 2022-01-01, period.end: 2022-02-01}}
stages:
  fits:
    scenario: tiny.yaml
    for_each: towns
    set:
      region.population: ${row.people}
      fix.seeds: 20
    sweep:
      fix.beta: [0.25, 0.35]
  best:
    step: select
    from: fits
    by: town
    highest: max_log_likelihood
    columns: [town, fix.beta, attack_rate]
  baseline:
    step: select
    from: best
    where: {town: B}
  refits:
    scenario: tiny.yaml
    for_each: [towns, best]
    set:
      fix.beta: ${baseline.fix.beta}
      fix.seeds: 20
      assumptions.ifr: ${row.attack_rate} / 100
"""


def write(text=STUDY, path="towns.yaml"):
    Path(path).write_text(text)
    return path


def cells(*words, text=STUDY, stage="fits"):
    return [entry.cell for entry in read_plan(write(text), words).ready[stage] if entry.cell]


def test_later_stages_take_values_from_earlier_ones_and_a_repeat_fits_nothing(fits, capsys):
    command = ["study", write(), "cores=1", "output.dir=s"]
    assert main(command) == 0
    assert "fits: 6 cells: 4 done, 2 skipped." in capsys.readouterr().out
    best, table = pd.read_csv("s/best.csv"), pd.read_csv("s/sweep.csv")
    assert list(best.town) == ["'=<b>A", "B"] and list(best["fix.beta"]) == [0.35, 0.35]
    assert [scenario.fix["seeds"] for scenario in fits] == [20, 20, 25, 25, 20, 25]
    refits = table[table.stage == "refits"]
    assert list(refits.ifr) == pytest.approx(list(best.attack_rate / 100), rel=1e-5)
    assert table[table.status == "skipped"].error.str.contains("too few counts").tolist() == [True, True]
    assert all(Path("s", cell, "summary.json").exists() for cell in table[table.status == "done"].cell)
    report = Path("s/report.html").read_text()
    assert "too few counts" in report and "&lt;b&gt;A" in report and "<b>A" not in report

    assert main(command) == 0 and len(fits) == 6
    assert pd.read_csv("s/sweep.csv").equals(table)
    parents = [parent for _, status, parent in tracked() if status == "FINISHED"]
    assert len(tracked()) == len(parents) == 7 and parents.count(None) == 1 and len(set(parents)) == 2


def test_a_failed_step_stops_only_the_stages_that_wait_for_it(fits):
    last = "  last: {scenario: tiny.yaml, set: {fix.beta: 0.3, fix.seeds: 20}}\n"
    words = ["stages.best.highest=max_log_likelihod", "stages.fits.where.town=B", "fix.beta=0.3", *QUICK]
    result = episweep.study(write(STUDY + last), words)
    assert list(result.failed) == ["best", "baseline", "refits"]
    assert "Did you mean 'max_log_likelihood'" in result.failed["best"]
    assert list(result.table.stage) == ["fits", "last"]


def test_a_value_refused_late_fails_its_cell_and_the_status_is_1(fits):
    words = ["stages.fits.where.town=B", "fix.beta=0.3", "stages.refits.set.seed=${row.attack_rate}"]
    assert main(["study", write(), *words, *QUICK, "output.dir=s"]) == 1
    table = pd.read_csv("s/sweep.csv")
    assert list(table.status) == ["done", "failed"] and "E203" in table.error[1]


def test_overrides_reach_every_cell_or_replace_an_axis_or_change_the_study():
    assert [cell.config["seed"] for cell in cells("seed=7")] == [7] * 4
    assert [cell.config["fix"]["beta"] for cell in cells("fix.beta=0.1,0.2,0.3")] == [0.1, 0.2, 0.3] * 2
    narrowed = cells("stages.fits.where.town=B", "stages.fits.sweep.seed=3,4", "fix.beta=0.1")
    assert [cell.swept for cell in narrowed] == [
        {"stage": "fits", "town": "B", "fix.beta": 0.1, "seed": seed} for seed in (3, 4)
    ]
    assert list(read_plan(write(), ["~stages.refits"]).needs) == ["fits", "best", "baseline"]


def test_paths_and_groups_are_found_beside_the_study(monkeypatch):
    Path("scenario").mkdir()
    Path("tiny.yaml").rename("scenario/mine.yaml")
    Path("rows.csv").write_bytes("\ufeffname;rate;code\r\ntiny;0,25;007\r\n\r\nTotal;0,25;\r\n".encode())
    write("""
tables: {rows: {file: rows.csv}}
stages:
  fits:
    for_each: rows
    set: {data.file: "${row.name}.csv", fix.beta: "${row.rate}", region.name: "${row.code}"}
    sweep: {scenario: [mine, scenario/mine.yaml]}
""")
    monkeypatch.chdir("scenario")
    found = [entry.cell.config for entry in read_plan("../towns.yaml", []).ready["fits"]]
    assert [(c["fix"]["beta"], c["region"]["name"]) for c in found] == [(0.25, "007")] * 2
    assert found[0]["data"]["file"] == str(Path("../tiny.csv").resolve())


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (
            "for_each: towns",
            "for_each: town",
            "E204 towns.yaml:10 stages.fits: there is no table 'town'. Did",
        ),
        ("from: fits", "from: refits", "reads the tables and the stages above it"),
        ("for_each: towns", "for_eech: towns", "E201 towns.yaml:12"),
        ("${row.people}", "${row.peple}", "Did you mean 'people'"),
        ("${baseline.fix.beta}", "${base.fix.beta}", "there is no table 'base'"),
        ("assumptions.ifr:", "sampler.drawz:", "E201 towns.yaml:34 sampler.drawz"),
        ("[towns, best]", "[towns, best]\n    sweep: {sed: [1]}", "E201"),
        ("tiny.yaml\n    for_each: [", "tinny\n    for_each: [", "E101 towns.yaml:29"),
        ("[0.25, 0.35]", "[]", "has no values"),
        ("[0.25, 0.35]", "[0.25, abc]", "E204 towns.yaml:17"),
        ("highest:", "higest:", "E201 towns.yaml:22 stages.best.higest"),
        ("by: town", "by: town\n    lowest: rank", "not clear which row is best"),
        ("  baseline:", "  sweep:", "the name 'sweep' is taken"),
        ("  baseline:", "  ../up:", "cannot be a name"),
        ('A", 100000]', 'A"]', "row 1 has 1 values for 2 columns"),
        ("for_each: towns", "for_each: towns\n    where: {town: Emty}", "Did you mean 'Empty'"),
        ("tables:", "format: 2\ntables:", "E107"),
        # A study is data.
        ("step: select\n    from: fits", "step: os.system\n    from: fits", "there is no step 'os.system'"),
        ("tables:", "hydra: {run: {dir: out}}\ntables:", "E201"),
        ("assumptions.ifr:", "tracking.uri:", "E104"),
        ("fix.seeds: 25", "output.dir: ../out", "E104"),
        ("region.population:", "hydra/launcher:", "E104"),
        ("fix.seeds: 25", "model._target_: os.system", "E104"),
        ("${row.people}", "${oc.env:HOME}", "E104"),
        ("${row.people}", "!!python/name:os.system", "E104"),
    ],
)
def test_faults_are_found_before_anything_is_fitted(old, new, fault, capsys):
    assert old in STUDY
    assert main(["study", write(STUDY.replace(old, new)), *QUICK]) == 2
    assert fault in capsys.readouterr().err and not Path("runs").exists()


@pytest.mark.parametrize(
    ("words", "fault"),
    [
        (["towns.yaml", "seed=1,2"], "no stage of the study sweeps this key"),
        (["towns.yaml", "stages.fit.where.town=B"], "Did you mean 'fits'"),
        (["towns.yaml", "sampler.drawz=5"], "E201 command line sampler.drawz"),
        (["tiny.yaml"], "this is a scenario, not a study"),
        (["nowhere"], "there is no study 'nowhere'"),
    ],
)
def test_a_mistaken_command_is_refused(words, fault, capsys):
    write()
    assert main(["study", *words]) == 2
    assert fault in capsys.readouterr().err


def test_check_lists_the_stages_and_writes_nothing(capsys):
    assert main(["study", write(), "--check"]) == 0
    printed = capsys.readouterr().out
    assert "fits: 6 cell(s)" in printed and "refits: a sweep that waits for baseline, best." in printed
    assert not Path("runs").exists()
