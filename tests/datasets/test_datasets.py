"""The loaders on the real files, and downloads from a server on this machine."""

import hashlib
import os
import re
import subprocess
import sys
import threading
import time
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from reference import ROOT

import pyjps
from pyjps import datasets
from pyjps.datasets._download import remembered
from pyjps.datasets._registry import REGISTRY

MEANS = {
    "bodyfat": 19.151,
    "mammals": 2.2485,
    "theses": 84.68,
    "corn": 59.52,
    "emergence": 1.2,
    "emergence_population": 1.0515,
}
CORRELATIONS = {"bodyfat": [0.813, 0.703, 0.612, 0.491], "corn": [0.302]}
CONTENT = b"rownames,body,brain\n" + b"Invented animal,8,4\n" * 100


@pytest.mark.parametrize("name", datasets.names())
def test_check_figures(data, name):
    frame, info = data(name), datasets.info(name)
    assert (len(frame), list(frame)) == (info.rows, list(info.columns)) and frame.notna().all(
        axis=None
    )
    assert frame[info.response].mean() == pytest.approx(MEANS[name], rel=1e-4)
    if name in CORRELATIONS:
        assert frame[list(info.ranking)].corrwith(frame[info.response]).tolist() == pytest.approx(
            CORRELATIONS[name], abs=5e-4
        )


@pytest.mark.parametrize("name", datasets.names())
def test_the_card_is_the_registrys(name):
    assert (ROOT / "datasets" / f"{name}.md").read_text() == f"{datasets.info(name)}\n"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        script = self.server.script
        step = script.pop(0) if len(script) > 1 else script[0]
        self.server.paths.append(self.path)
        if isinstance(step, int):
            return self.send_error(step)
        if step == "stall":
            return time.sleep(0.5)
        self.send_response(200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        self.wfile.write(CONTENT[:100])
        if step == "together":
            self.server.meeting.wait(60)
        self.wfile.write(
            {"truncated": b"", "wrong": CONTENT[100:].upper()}.get(step, CONTENT[100:])
        )

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    entry = REGISTRY["mammals"]
    file = entry.files[0]._replace(sha256=hashlib.sha256(CONTENT).hexdigest())
    monkeypatch.setitem(REGISTRY, "mammals", replace(entry, files=(file,)))
    monkeypatch.setattr("pooch.core.time", SimpleNamespace(sleep=lambda seconds: None))
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.script, running.paths, running.meeting = ["ok"], [], threading.Barrier(2)
        running.cache = tmp_path / "cache"
        monkeypatch.setenv("PYJPS_DATA_DIR", str(running.cache))
        monkeypatch.setenv("PYJPS_DATA_URL", f"http://127.0.0.1:{running.server_port}/mirror/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def stop(server):
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize(("folder", "file"), [(0o755, 0o644), (0o750, 0o640), (0o700, 0o600)])
def test_a_download_is_as_readable_as_its_folder(server, monkeypatch, folder, file):
    monkeypatch.setattr(sys, "stderr", None)
    server.cache.mkdir()
    server.cache.chmod(folder)
    assert datasets.fetch("mammals").stat().st_mode & 0o777 == file


def test_a_second_load_needs_no_server_and_writes_nothing(server):
    assert datasets.load("mammals")["adjusted_brain"][0] == pytest.approx(0)
    stop(server)
    server.cache.chmod(0o555)
    before = server.cache.stat().st_mtime_ns
    assert datasets.fetch("mammals").read_bytes() == CONTENT
    assert server.paths == ["/mirror/mammals.csv"] and server.cache.stat().st_mtime_ns == before


@pytest.mark.parametrize("step", ["truncated", "wrong", 404, 503, "stall"])
def test_a_failure_is_tried_three_times_and_leaves_nothing(server, monkeypatch, step):
    server.script = [step]
    if step == "stall":
        monkeypatch.setattr("pyjps.datasets._download.TIMEOUT_SECONDS", 0.2)
    with pytest.raises(pyjps.DataUnavailableError) as refusal:
        datasets.fetch("mammals")
    assert len(server.paths) == 3 and not list(server.cache.iterdir())
    (message,) = refusal.value.args
    assert message.place.within == ("mammals.csv",) and str(refusal.value.__cause__) in message


@pytest.mark.parametrize("step", ["truncated", "wrong", 429, 503])
def test_a_passing_failure_is_overcome(server, step):
    server.script = [step, step, "ok"]
    assert datasets.fetch("mammals").read_bytes() == CONTENT and len(server.paths) == 3


def test_a_damaged_file_is_never_used_and_stays_until_a_good_one_arrives(server):
    path = datasets.fetch("mammals")
    path.write_bytes(b"damaged")
    assert not datasets.catalog().set_index("name").loc["mammals", "cached"]
    assert len(datasets.load("mammals")) == 100 and path.read_bytes() == CONTENT
    path.write_bytes(b"damaged")
    server.script = [503]
    with pytest.raises(pyjps.DataUnavailableError) as refusal:
        datasets.load("mammals")
    address = f"http://127.0.0.1:{server.server_port}/mirror/mammals.csv"
    assert address in str(refusal.value) and str(path) in str(refusal.value)
    assert path.read_bytes() == b"damaged"


def test_a_cache_that_cannot_be_made_is_named(server):
    server.cache.write_text("a file, where the folder should be")
    with pytest.raises(pyjps.DataUnavailableError, match=re.escape(str(server.cache))):
        datasets.fetch("mammals")


def test_changing_a_loaded_table_does_not_change_the_next(server):
    first = datasets.load("mammals")
    first.loc[0, "body"] = -1
    first.attrs["ranking"].append("body")
    second = datasets.load("mammals")
    assert (second["body"][0], second.attrs["ranking"]) == (8, [])
    assert os.listdir(server.cache) == ["mammals.csv"]


def test_numbers_from_a_slow_file_are_extracted_again_only_after_a_change(tmp_path, monkeypatch):
    monkeypatch.setattr("pooch.os_cache", lambda name: tmp_path / "user" / name)
    path, calls = tmp_path / "source", []

    def extract(path):
        calls.append(path.read_text())
        return {"a": float(calls[-1])}

    for text in ("1", "1", "2"):
        path.write_text(text)
        assert remembered(path, extract) == {"a": float(text)}
    assert calls == ["1", "2"]


@pytest.mark.slow
def test_two_processes_at_once(server):
    server.script = ["together"]  # neither reply ends until both have begun
    code = (
        "from pyjps.datasets import _download as d; "
        f"print(d.obtain(d.{REGISTRY['mammals'].files[0]!r}).stat().st_size)"
    )
    children = [
        subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) for _ in range(2)
    ]
    assert [int(child.communicate(timeout=90)[0]) for child in children] == [len(CONTENT)] * 2
    assert os.listdir(server.cache) == ["mammals.csv"]


def test_the_command(command, server, tmp_path):
    assert "emergence_population" in command("datasets")[1]
    assert "Stand-in" in command("datasets", "theses")[1]
    assert command("datasets", "mammals", "--out", tmp_path / "mammals.tsv")[0] == 0
    assert (tmp_path / "mammals.tsv").read_text().startswith("species\tbody")
