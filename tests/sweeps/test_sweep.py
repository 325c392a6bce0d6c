import errno
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sweeping import PINNED, QUICK, cells_in, tracked

import episweep
from episweep.models.problem import Problem
from episweep.runner.cell import Source, prepare
from episweep.runner.cli import main
from episweep.runner.sweeps.twins import one_fit_groups
from episweep.schemas.sampler import Sampler


def sweep(*words, **options):
    return episweep.run("tiny.yaml", [*QUICK, *words], multirun=True, **options)


def test_cells_that_are_one_fit_are_fitted_once_and_still_differ_in_true_deaths(fits):
    table = sweep("assumptions.death_undercount=1,2", "assumptions.ifr=0.01,0.02").table
    assert len(fits) == 3 and list(table.status) == ["done"] * 4
    assert list(table.same_fit_as.fillna("")) == ["", "", "", table.cell[0]]
    assert table.attack_rate[3] == pytest.approx(table.attack_rate[0]) != table.attack_rate[1]
    assert table.true_deaths[3] == pytest.approx(2 * table.true_deaths[0])

    alone = episweep.run("tiny.yaml", [*QUICK, "output.dir=alone"]).summary
    assert len(fits) == 4
    assert alone["estimates"]["true_deaths"]["median"] == pytest.approx(table.true_deaths[3], rel=0.01)
    assert alone["log_evidence"]["value"] == pytest.approx(table.log_evidence[3], abs=0.05)


def test_a_probe_that_misleads_is_caught_at_the_posterior(fits, monkeypatch):
    monkeypatch.setattr(Problem, "probe", lambda self: np.ones(3))
    table = sweep("assumptions.ifr=0.02,0.0201").table
    assert len(fits) == 2 and table.same_fit_as.isna().all()


@settings(derandomize=True, deadline=None, max_examples=50, suppress_health_check=["function_scoped_fixture"])
@given(
    st.lists(st.tuples(st.integers(-3, 3), st.integers(-3, 3), st.integers(1, 2), st.floats(-1e-12, 1e-12)))
)
def test_grouping_is_by_equal_probe_and_seed_whatever_the_rounding(cells):
    problems = [
        SimpleNamespace(
            names=["x"],
            scenario=SimpleNamespace(sampler=Sampler(), seed=seed),
            probe=lambda probe=np.array([a, b, -np.inf]) * (1 + noise): probe,  # noqa: B008
        )
        for a, b, seed, noise in cells
    ]
    expected = {}
    for position, cell in enumerate(cells):
        expected.setdefault(cell[:3], []).append(position)
    assert one_fit_groups(problems) == list(expected.values())


def test_every_cell_is_validated_before_any_is_fitted(fits, capsys):
    words = ["model.constants.gamma=0.2,-1", "seed=1,2", "sampler.drawz=1"]
    assert main(["run", "-m", "tiny.yaml", *words[:2], *QUICK]) == 2
    (fault,) = capsys.readouterr().err.splitlines()
    assert "E302" in fault and "model.constants.gamma=-1 seed=1 and 1 more" in fault
    assert main(["run", "-m", "tiny.yaml", *words[1:], *QUICK]) == 2
    assert "in the cell" not in capsys.readouterr().err
    assert not fits and not Path("runs").exists()


@pytest.mark.parametrize("place", [[], ["output.dir=s"]])
def test_a_repeated_or_widened_sweep_fits_only_what_is_new(place, fits):
    first = sweep("assumptions.ifr=0.01,0.02", *place)
    table = (first.folder / "sweep.csv").read_text()
    assert sweep("assumptions.ifr=0.01,0.02", *place) == first and len(fits) == 2
    assert (first.folder / "sweep.csv").read_text() == table

    wider = sweep("assumptions.death_undercount=1,2", "assumptions.ifr=0.01,0.02", *place)
    assert [(fit.assumptions["death_undercount"], fit.assumptions["ifr"]) for fit in fits[2:]] == [(1, 0.02)]
    assert wider.table.same_fit_as.notna().sum() == 1
    assert sorted(run.folder for run in wider.runs) == cells_in(wider.folder)
    assert all("trajectories" in run.tree for run in (first.runs[0], wider.runs[2]))


def test_edited_data_are_fitted_again_and_the_old_cells_stay(fits):
    before = sweep("seed=1,2", *PINNED, "output.dir=s").table
    Path("tiny.csv").write_text(Path("tiny.csv").read_text().replace("01-01,3,", "01-01,9,"))
    after = sweep("seed=1,2", *PINNED, "output.dir=s").table
    assert len(fits) == len(cells_in("s")) == 4
    assert (after.max_log_likelihood < before.max_log_likelihood).all()


def test_a_failed_cell_is_named_at_once_stops_no_other_and_is_tried_again(fits, monkeypatch, capsys):
    from episweep.runner.samplers import fit

    real = fit.fit
    command = ["run", "-m", "tiny.yaml", "seed=1,2,3", *PINNED, "cores=1", "output.dir=s"]
    with monkeypatch.context() as patch:
        patch.setattr(fit, "fit", lambda p, **options: 1 / 0 if p.scenario.seed == 2 else real(p, **options))
        assert main(command) == 1
    progress = capsys.readouterr().err
    assert progress.index("seed=2: FAILED: ZeroDivisionError") < progress.index("seed=3: fitted")
    table = episweep.Sweep(Path("s"), [], {}).table
    assert list(table.status) == ["done", "failed", "done"] and "division by zero" in table.error[1]

    assert main(command) == 0
    assert [scenario.seed for scenario in fits] == [1, 3, 2]
    runs = sorted(tracked())
    assert [run[:2] for run in runs] == [(name, "FINISHED") for name in ("s", "seed=1", "seed=2", "seed=3")]
    assert len({parent for _, _, parent in runs[1:]} - {None}) == 1


def test_a_full_disk_stops_the_sweep_and_costs_no_fit(fits, monkeypatch, capsys):
    from episweep.runner import record

    real = record.record

    def filling(path, problem, posterior):
        real(path, problem, posterior)
        if problem.scenario.seed > 1:
            raise OSError(errno.ENOSPC, "No space left on device")

    sweep("seed=1", *PINNED, "output.dir=s")
    with monkeypatch.context() as patch:
        patch.setattr(record, "record", filling)
        assert main(["run", "-m", "tiny.yaml", "seed=1,2,3", *PINNED, *QUICK, "output.dir=s"]) == 1
    assert "Make room" in capsys.readouterr().err
    assert len(list(Path("s").rglob("posterior.zarr"))) == 1 and not Path("s/sweep.csv").exists()
    assert len(sweep("seed=1,2,3", *PINNED, "output.dir=s").runs) == 3
    assert [scenario.seed for scenario in fits] == [1, 2, 3] and not Path("s/.partial").exists()


def test_skipped_reports_are_added_later_without_a_fit(fits):
    assert main(["run", "-m", "tiny.yaml", "seed=1,2", *PINNED, *QUICK, "--no-cell-reports"]) == 0
    assert not list(Path("runs").glob("*/*/report.html"))
    assert all((run.folder / "report.html").exists() for run in sweep("seed=1,2", *PINNED).runs)
    assert len(fits) == 2


def test_users_text_stays_inside_the_sweeps_folder(fits):
    result = sweep("region.name='../../up','a/b\\\\c','<b>=1'," + "x" * 300, "name='../..'", *PINNED)
    assert result.folder.parent == Path("runs").absolute()
    assert [run.folder.parent for run in result.runs] == [result.folder] * 4
    assert result.table["region.name"][0] == "../../up"


def test_two_values_that_mean_the_same_each_get_a_row(fits):
    result = sweep("data.file=tiny.csv,./tiny.csv", *PINNED)
    assert len({run.folder for run in result.runs}) == 2 and len(fits) == 1


def test_in_indsci_sim_only_the_ratio_of_ifr_to_undercount_counts():
    pairs = [(0.003, 2), (0.003, 2.001), (0.0015, 1), (0.0033, 2.2)]
    words = [[f"assumptions.ifr={ifr}", f"assumptions.death_undercount={u}"] for ifr, u in pairs]
    assert one_fit_groups([prepare(Source(None), cell).problem for cell in words]) == [[0, 2, 3], [1]]
