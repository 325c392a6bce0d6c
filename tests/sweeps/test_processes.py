"""Sweeps in real processes: killed, interrupted, side by side, and through Hydra's launchers."""

import os
import signal
import threading
from contextlib import closing
from pathlib import Path

import numpy as np
import psutil
import pytest
from sweeping import PINNED, QUICK, cells_in, start, tracked, until

import episweep
from episweep.runner.cell import Source, prepare
from episweep.runner.cli import main
from episweep.runner.sweeps import launchers
from episweep.runner.sweeps.folders import claim
from episweep.runner.sweeps.job import Job
from episweep.runner.sweeps.pool import Pool


def gone(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(ended, processes))


def test_after_a_kill_and_ctrl_c_the_same_command_fits_and_logs_each_cell_once(fits):
    words = ["run", "-m", "tiny.yaml", "seed=range(12)", *PINNED, "output.dir=s", "--no-cell-reports"]
    made = {}
    for stop in (lambda pid: os.kill(pid, signal.SIGKILL), lambda pid: os.killpg(pid, signal.SIGINT)):
        command = start(*words, "cores=2", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        until(lambda c=command, m=made: len(cells_in("s")) > len(m) + 1 or c.poll() is not None)
        workers = psutil.Process(command.pid).children(recursive=True)
        stop(command.pid)
        printed = command.communicate(timeout=120)[0]
        until(lambda workers=workers: gone(workers), 60)
        assert not Path("s/sweep.csv").exists()
        assert cells_in("s") == sorted(Path("s").glob("seed*"))
        made = {cell: (cell / "fit.npz").stat().st_mtime_ns for cell in cells_in("s")} | made
    assert command.returncode == 1 and "Interrupted" in printed
    assert "Traceback" not in printed and "Warning" not in printed

    saved = len(list(Path("s/.partial").glob("*.npz")))
    assert main([*words, "cores=1"]) == 0
    assert len(made) + saved + len(fits) == len(cells_in("s")) == 12
    assert all((cell / "fit.npz").stat().st_mtime_ns == when for cell, when in made.items())
    assert sorted(run[:2] for run in tracked()) == sorted(
        (name, "FINISHED") for name in ["s", *(f"seed={seed}" for seed in range(12))]
    )
    assert not Path("s/.partial").exists()


def test_a_second_command_on_a_folder_waits_and_then_reuses(fits, capsys):
    words = ["run", "-m", "tiny.yaml", "seed=1,2", *PINNED, *QUICK, "output.dir=s"]
    statuses = []
    threads = [threading.Thread(target=lambda: statuses.append(main(words))) for _ in range(2)]
    printed = []
    with claim(Path("s"), "sweep"):
        for thread in threads:
            thread.start()
        until(lambda: printed.append(capsys.readouterr().err) or "".join(printed).count("Waiting") == 2)
        assert not fits
    for thread in threads:
        thread.join()
    assert statuses == [0, 0] and len(fits) == 2


class Fatal:
    """Ends the process that unpickles it, as running out of memory would."""

    def __reduce__(self):
        return os._exit, (9,)


def job(seed, **changes):
    cell = prepare(Source("tiny.yaml"), [*PINNED, f"seed={seed}"])
    return Job(cell, Path(f"s/{seed}").absolute(), Path("s/.partial").absolute(), report=False, **changes)


def test_a_worker_that_dies_takes_only_its_own_cell():
    with closing(Pool(2)) as pool:
        outcomes = {o.folder.name: o for o in pool.run([[job(1, earlier=Fatal())], [job(2)], [job(3)]])}
    assert "killed or crashed" in outcomes["1"].error
    assert outcomes["2"].how == outcomes["3"].how == "fitted"


def test_a_task_that_the_launcher_loses_takes_only_its_own_cell(monkeypatch):
    pytest.importorskip("submitit")
    monkeypatch.setattr(launchers, "_SILENCE", 6)
    with closing(launchers.choose_launcher(["hydra/launcher=submitit_local"], 2)) as launcher:
        outcomes = {o.folder.name: o for o in launcher.run([[job(1, earlier=Fatal())], [job(2)]])}
    assert "lost its task" in outcomes["1"].error and outcomes["2"].how == "fitted"


@pytest.mark.parametrize(
    ("needs", "how"),
    [("joblib", "cores=2"), ("submitit", "hydra/launcher=submitit_local"), ("ray", "hydra/launcher=ray")],
)
def test_the_results_do_not_depend_on_the_launcher(needs, how, fits):
    import importlib.util

    if not importlib.util.find_spec(needs):
        pytest.skip(f"needs {needs}")
    words = ["assumptions.death_undercount=1,2", "assumptions.ifr=0.01", "seed=1", *QUICK]
    here, there = (
        episweep.run("tiny.yaml", [*words, *more], multirun=True, cell_reports=False)
        for more in (["output.dir=here"], ["output.dir=there", how])
    )
    assert len(fits) == 2 and not there.failed
    assert there.table.equals(here.table)
    for ours, theirs in zip(here.runs, there.runs, strict=True):
        assert np.array_equal(ours.tree["posterior"]["beta"], theirs.tree["posterior"]["beta"])


def test_a_local_ray_cluster_listens_on_loopback_and_has_no_usage_reporter():
    pytest.importorskip("hydra_plugins.hydra_ray_launcher")
    from omegaconf import OmegaConf

    from episweep.runner.sweeps.ray_cluster import connected

    before = set(psutil.Process().children(recursive=True))
    with connected(OmegaConf.create({"address": None}), 1):
        cluster = set(psutil.Process().children(recursive=True)) - before
        assert any("raylet" in process.name() for process in cluster)
        assert not any("dashboard.py" in " ".join(process.cmdline()) for process in cluster)
        hosts = {link.laddr.ip for process in cluster for link in process.net_connections("tcp")}
        assert hosts and hosts <= {"127.0.0.1", "::ffff:127.0.0.1", "::1"}
    until(lambda: gone(cluster), 60)


@pytest.mark.parametrize(
    ("words", "fault"),
    [
        (["hydra/launcher=rey"], "Did you mean 'ray'"),
        (["hydra/launcher=submitit_local", "hydra.launcher.timeout=5"], "hydra.launcher.timeout"),
        (["hydra.launcher.timeout_min=5"], "no effect"),
    ],
)
def test_a_mistaken_launcher_is_refused_before_anything_is_written(words, fault, capsys):
    assert main(["run", "-m", "tiny.yaml", "seed=1,2", *words]) == 2
    assert fault in capsys.readouterr().err and not Path("runs").exists()
