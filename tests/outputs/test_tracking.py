import multiprocessing
import shutil
import socket
import sys
from collections import Counter
from dataclasses import replace

import pytest

from episweep.outputs import tracking_store
from episweep.outputs.summary import read_summary
from episweep.outputs.sweep import write_tables
from episweep.outputs.tracking import Tracker
from episweep.outputs.tracking_ahead import ahead
from episweep.runner import cli


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    return str(tmp_path_factory.mktemp("tracking") / "100% sure? é" / "mlflow.db")


@pytest.fixture
def fresh(database, request):
    """Makes trackers of this test's own experiment, as separate commands would."""
    return lambda: Tracker(database, request.node.name)


def logged(tracker, **search):
    client, experiment = tracking_store.connect(tracker.uri, tracker.experiment)
    return client.search_runs([experiment], **search)


def test_a_run_is_logged_whole_and_once(grid, fresh, tmp_path, monkeypatch):
    monkeypatch.setenv("MLFLOW_RUN_ID", "0" * 32)
    folder = shutil.copytree(grid[1][0].folder, tmp_path / "a")
    (tmp_path / "private.txt").write_text("not a result")
    (folder / "figures" / "link.png").symlink_to(tmp_path / "private.txt")
    assert fresh().log_run(folder) == ""
    assert fresh().log_run(shutil.copytree(folder, tmp_path / "moved" / "a")) == ""
    (run,) = logged(fresh())
    assert run.info.status == "FINISHED"
    assert run.data.metrics["attack_rate_upper"] == read_summary(folder)["estimates"]["attack_rate"]["upper"]
    assert (run.data.params["assumptions.ifr"], run.data.metrics["log_evidence"]) == ("0.001", -100)
    assert (run.data.tags["sha256.counts.csv"], run.data.tags["versions.episweep"]) == ("ab" * 32, "0.1.0")
    client, _ = tracking_store.connect(fresh().uri, fresh().experiment)
    files = {file.path for path in (None, "figures") for file in client.list_artifacts(run.info.run_id, path)}
    assert files >= {"report.html", "scenario.yaml", "summary.json", "figures/panels.png"}
    assert "figures/link.png" not in files


def test_checks_and_awkward_names(finished, fresh, tmp_path):
    check = {"name": "prior_bound", "passed": False, "message": "See ![x](y.png) <b>"}
    modes = [{"weight": w, "estimates": {"attack_rate": w / 2}} for w in (0.9, 0.1)]
    diagnostics = {"checks": [check], "modes": modes, "prior_sensitivity": {"attack_rate": 0.2}}
    folder = finished(tmp_path / "a", diagnostics=diagnostics, scenario={"description": "long " * 2000})
    swept = {"a[0]": 1, "a+0]": 2, "../x": "y", "k" * 400: 3}
    assert fresh().log_run(folder, swept=swept) == ""
    (run,) = logged(fresh())
    assert sorted(value for key, value in run.data.metrics.items() if key.startswith("a_0")) == [1, 2]
    assert run.data.tags["checks.prior_bound"] == "failed"
    assert r"Warning: See !\[x\](y.png) \<b\>" in run.data.tags["mlflow.note.content"]
    expected = {"modes.2.weight": 0.1, "modes.2.attack_rate": 0.05, "prior_sensitivity.attack_rate": 0.2}
    assert run.data.metrics.items() >= expected.items()


def test_a_sweep_is_a_parent_with_one_child_for_each_cell(grid, fresh, tmp_path):
    folder, tracker = tmp_path / "sweep", fresh()
    cells = [replace(cell, folder=folder / cell.name) for cell in grid[1]]
    folder.mkdir()
    parent = tracker.log_sweep(folder)
    for cell in grid[1][:5]:
        shutil.copytree(cell.folder, folder / cell.name)
    tracker.log_run(cells[0].folder, parent, cells[0].swept)
    write_tables(folder, cells)
    assert fresh().log_sweep(folder) == parent
    within = {"filter_string": f"tags.`mlflow.parentRunId` = '{parent}'"}
    children = logged(tracker, order_by=["metrics.`assumptions.undercount` DESC"], **within)
    assert [run.data.params["assumptions.undercount"] for run in children] == ["10", "10", "2", "2", "1", "1"]
    assert Counter(run.info.status for run in logged(tracker)) == {"FINISHED": 5, "FAILED": 2}

    shutil.copytree(cells[0].folder, cells[5].folder)
    write_tables(folder, [*cells[:5], replace(cells[5], status="done")])
    assert fresh().log_sweep(folder.rename(tmp_path / "renamed")) == parent
    assert [run.info.status for run in logged(tracker)] == ["FINISHED"] * 7


def test_a_report_that_comes_later_joins_its_run(grid, fresh, tmp_path):
    folder = shutil.copytree(grid[1][1].folder, tmp_path / "a")
    assert fresh().log_run(folder) == ""
    shutil.copy(grid[1][0].folder / "report.html", folder)
    assert fresh().log_run(folder) == ""
    client, _ = tracking_store.connect(fresh().uri, fresh().experiment)
    (run,) = logged(fresh())
    assert "report.html" in [file.path for file in client.list_artifacts(run.info.run_id)]


def test_logging_that_was_cut_short_is_completed(grid, fresh, tmp_path, monkeypatch):
    folder, tracker = shutil.copytree(grid[1][1].folder, tmp_path / "a"), fresh()
    tracker.prepare()

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(tracker._client, "set_terminated", interrupt)
    with pytest.raises(KeyboardInterrupt):
        tracker.log_run(folder)
    assert [run.info.status for run in logged(tracker)] == ["RUNNING"]
    assert fresh().log_run(folder) == ""
    assert [run.info.status for run in logged(tracker)] == ["FINISHED"]


@pytest.mark.skipif(sys.platform != "linux", reason="forks, to spare eight imports of MLflow")
def test_eight_workers_on_an_empty_folder_lose_no_run(grid, fresh, tmp_path):
    fresh().prepare()
    folders = [shutil.copytree(grid[1][1].folder, tmp_path / f"run{k}") for k in range(8)]
    context = multiprocessing.get_context("fork")
    together = context.Barrier(8)

    def work(folder):
        together.wait()
        sys.exit(Tracker().log_run(folder) or Tracker().log_run(folders[0]) or 0)

    workers = [context.Process(target=work, args=[folder]) for folder in folders]
    for step in ("start", "join"):
        for worker in workers:
            getattr(worker, step)()
    assert [worker.exitcode for worker in workers] == [0] * 8
    assert (tmp_path / "runs" / "mlflow.db").is_file()
    assert sorted(run.data.tags["folder"] for run in logged(Tracker())) == list(map(str, folders))


def test_a_second_process_logs_the_run(grid, fresh, tmp_path, monkeypatch):
    folder, tracker = shutil.copytree(grid[1][1].folder, tmp_path / "a"), fresh()
    with monkeypatch.context() as patch:
        patch.delitem(sys.modules, "mlflow", raising=False)
        with ahead(tracker) as log_run:
            assert log_run(folder) == ""
    assert tracker.logged == 0 and len(logged(tracker)) == 1


def test_a_server_that_is_down_is_a_message_without_the_password(grid, monkeypatch, capsys):
    monkeypatch.setenv("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "0")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://me:secret@127.0.0.1:{closed.getsockname()[1]}")
        message = Tracker().log_run(grid[1][0].folder)
        assert Tracker().log_sweep(grid[0]) is None
        assert cli.main(["log", str(grid[0])]) == 1
    for text in (message, capsys.readouterr().err):
        assert "Tracking failed" in text and "episweep log" in text and "secret" not in text


def test_a_damaged_database_is_a_message_and_is_left_alone(grid, tmp_path):
    (tmp_path / "a.db").write_text("these are notes, not a database\n" * 10)
    assert "not a database" in Tracker("a.db").log_run(grid[1][0].folder)
    assert (tmp_path / "a.db").read_text().startswith("these are notes")


def test_log_and_ui_refuse_with_the_cause(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for words, code in (
            (["log", "nothing"], "E502"),
            (["log", "tracking.url=x"], "E105"),
            (["ui", "--port", str(taken.getsockname()[1])], "E105"),
        ):
            assert cli.main(words) == 2
            assert capsys.readouterr().err.startswith(code)
