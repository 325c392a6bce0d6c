import hashlib
import http.server
import threading
from pathlib import Path

import pytest

from episweep.runner.data import sources
from episweep.runner.data.ledger import Ledger
from episweep.runner.data.sources import Published, cache_folder, data_folder, read_published

NAME, BODY = "covid19india/case_time_series.csv", b"date,new_cases\n2020-03-20,5\n" * 100
SHA256 = hashlib.sha256(BODY).hexdigest()


@pytest.fixture
def server(monkeypatch):
    """Publishes NAME at a path of a server on loopback, and gives the list of its requests."""
    requests = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            self.send_response(404 if self.path == "/gone" else 200)
            self.send_header("Content-Length", str(len(BODY)))
            self.end_headers()
            self.wfile.write({"/cut": BODY[:500], "/altered": BODY[::-1]}.get(self.path, BODY))

        def log_message(self, *args):
            pass

    def publish(path, sha256=SHA256):
        entry = Published(f"http://127.0.0.1:{running.server_port}{path}", sha256)
        monkeypatch.setattr(sources, "registry", lambda: {NAME: entry})
        return requests

    running = http.server.HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("EPISWEEP_OFFLINE")
    yield publish
    running.shutdown()
    running.server_close()


def cached():
    return [path for path in cache_folder().rglob("*") if path.is_file()]


def test_a_file_is_downloaded_once_and_again_if_it_is_damaged(server, ledger):
    requests = server("/file")
    assert read_published(NAME, "key", ledger).data == read_published(NAME, "key", ledger).data == BODY
    assert (len(requests), cached()) == (1, [cache_folder() / NAME])
    assert [(file.name, file.sha256) for file in ledger.files] == [(NAME, SHA256)]
    (cache_folder() / NAME).write_bytes(BODY[:9])
    assert (read_published(NAME, "key", Ledger()).data, len(requests)) == (BODY, 2)


@pytest.mark.parametrize(
    ("path", "sha256", "expected"),
    [
        ("/gone", SHA256, "answered 404"),
        ("/cut", SHA256, "cut off"),
        ("/cut", None, "cut off"),
        ("/altered", SHA256, "E409"),
    ],
)
def test_a_failed_download_leaves_nothing(server, ledger, refusal, path, sha256, expected):
    server(path, sha256)
    message = refusal(read_published, NAME, "key", ledger)
    assert expected in message and "EPISWEEP_DATA" in message
    assert not cached()


def test_the_users_folders_come_first(server, ledger, monkeypatch):
    requests = server("/file")
    for folder in ("own", "archive"):
        Path(folder, NAME).parent.mkdir(parents=True)
        Path(folder, NAME).write_text(folder)
    monkeypatch.setenv("EPISWEEP_DATA", "own")
    with data_folder("archive"):
        assert read_published(NAME, "key", ledger).data == b"archive"
    assert read_published(NAME, "key", ledger).data == b"own"
    assert not requests


def test_offline_every_missing_file_is_named_with_its_place(load, refusal, monkeypatch):
    monkeypatch.setenv("EPISWEEP_DATA", "mine")
    message = refusal(load, "scenario=india")
    for name in (NAME, "census2011/census_age.csv", "prem2017/MUestimates_home_1.xlsx"):
        assert f"save it as {Path('mine', name)}" in message
    assert "meta" not in message


def test_the_default_scenario_needs_no_download(load):
    inputs = load()
    assert (inputs.days, round(inputs.population.sum())) == (149, 1_332_900_000)
    assert (inputs.counts["cases"].total[-1], inputs.counts["deaths"].total[-1]) == (1_480_073, 33_408)
    assert not any(file.path for file in inputs.files)
