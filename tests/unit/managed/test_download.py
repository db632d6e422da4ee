"""Downloads, from a mirror that the tests run on loopback."""

import base64
import hashlib
import random
import re
import signal
import socket
import subprocess
import sys
import threading
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from fst_neo4j import ServerError
from fst_neo4j.managed import download, pause
from fst_neo4j.managed.download import fetch
from fst_neo4j.managed.releases import NEWEST, PINNED, Jar, locked_jars

MIRROR = "FST_NEO4J_MAVEN_MIRROR"
PLAIN, NATIVE = "/org/demo/core/1.0/core-1.0.jar", "/org/demo/io/2/io-2-linux.jar"
CONTENT = {PLAIN: random.Random(1).randbytes(300_000), NATIVE: b"native"}
JARS = [
    Jar(coordinates, len(CONTENT[path]), hashlib.sha256(CONTENT[path]).hexdigest())
    for coordinates, path in [("org.demo:core:1.0", PLAIN), ("org.demo:io:2:linux", NATIVE)]
]
COMPLETE = {"core-1.0.jar": CONTENT[PLAIN], "io-2-linux.jar": CONTENT[NATIVE]}


class Handler(BaseHTTPRequestHandler):
    """Each request for the larger jar uses up one of the server's `faults`."""

    def do_GET(self):
        mirror, body = self.server, CONTENT[self.path]
        mirror.requests.append(self.path)
        mirror.authorization = self.headers["Authorization"]
        fault = mirror.faults.pop(0) if self.path == PLAIN and mirror.faults else None
        if isinstance(fault, int):
            self.send_error(fault)
            return
        if isinstance(fault, tuple):
            self.send_response_only(fault[0])
            for header in fault[1].items():
                self.send_header(*header)
            self.end_headers()
            return
        body = fault if isinstance(fault, bytes) else body
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:100_000] if fault in ("cut", "stall") else body)
        if fault == "stall":
            mirror.stalled.set()
            self.rfile.read(1)

    def log_message(self, *_):
        pass


@pytest.fixture
def mirror(monkeypatch):
    monkeypatch.setattr(download, "_RETRY_DELAYS", (0, 0, None))
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        http.requests, http.faults, http.stalled = [], [], threading.Event()
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv(MIRROR, f"http://127.0.0.1:{http.server_port}/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield http
        http.shutdown()


def held(folder):
    return {file.name: file.read_bytes() for file in folder.glob("*.jar")}


def test_each_jar_is_fetched_once_however_many_ask(mirror, tmp_path):
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: fetch(JARS, tmp_path, "Demo"), range(3)))
    assert held(tmp_path) == COMPLETE
    assert sorted(mirror.requests) == [PLAIN, NATIVE]


def test_a_damaged_jar_in_the_cache_is_replaced(mirror, tmp_path):
    (tmp_path / "core-1.0.jar").write_bytes(CONTENT[PLAIN])
    (tmp_path / "io-2-linux.jar").write_bytes(b"nativ3")
    fetch(JARS, tmp_path, "Demo")
    assert (held(tmp_path), mirror.requests) == (COMPLETE, [NATIVE])


def test_passing_faults_are_retried(mirror, tmp_path):
    mirror.faults = [503, "cut"]
    fetch(JARS, tmp_path, "Demo")
    assert held(tmp_path) == COMPLETE


@pytest.mark.parametrize(
    ("faults", "message"),
    [
        ([404], "cannot download core-1.0.jar .*404"),
        ([503] * 3, "cannot download core-1.0.jar .*503"),
        (["cut"] * 3, "broke off after 100000 of 300000 bytes"),
        ([bytes(300_000)], "core-1.0.jar .* wrong SHA-256"),
        ([CONTENT[PLAIN] + b"more"], "wrong SHA-256"),
        ([b"<html>Please log in</html>"], "wrong SHA-256"),
    ],
    ids=["missing", "failing", "cut", "changed", "longer", "login page"],
)
def test_a_failure_says_what_to_do_and_leaves_no_bad_jar(mirror, tmp_path, faults, message):
    mirror.faults = list(faults)
    with pytest.raises(ServerError, match=message) as caught:
        fetch(JARS, tmp_path, "Demo")
    assert MIRROR in caught.value.hint
    assert not list(tmp_path.glob("core*"))
    fetch(JARS, tmp_path, "Demo")
    assert held(tmp_path) == COMPLETE


NOON = "Sun, 06 Nov 1994 12:00:00 GMT"


def test_a_busy_mirror_is_left_alone_for_as_long_as_it_asks(mirror, tmp_path, monkeypatch):
    monkeypatch.setattr(pause, "_SHORTEST_WAIT", 0.01)
    # More answers than the attempts that other faults get. A date that has passed asks for no wait.
    mirror.faults = [(429, {"Retry-After": it}) for it in ("0", NOON, "0", "1")]
    began = time.monotonic()
    fetch(JARS, tmp_path, "Demo")
    assert time.monotonic() - began >= 1
    assert (held(tmp_path), mirror.requests.count(PLAIN)) == (COMPLETE, 5)


@pytest.mark.parametrize(
    ("status", "headers", "message", "requests"),
    [
        (429, {"Retry-After": "3600"}, "wait of 3,600 s, .* at most 300 s", 1),
        (503, {"Retry-After": NOON.replace(":00:", ":10:"), "Date": NOON}, "wait of 600 s", 1),
        (503, {"Retry-After": "Fri Dec 31 23:59:59 9999"}, "at most 300 s", 1),
        (429, {"Retry-After": "soon"}, "429", 3),
        (429, {"Retry-After": "-5"}, "429", 3),
        (404, {"Retry-After": "1"}, "404", 1),
    ],
)
def test_a_wait_that_is_too_long_or_means_nothing(
    mirror, tmp_path, status, headers, message, requests
):
    mirror.faults = [(status, headers)] * 3
    with pytest.raises(ServerError, match=message):
        fetch(JARS, tmp_path, "Demo")
    assert mirror.requests.count(PLAIN) == requests


def test_short_waits_add_up_to_the_longest(mirror, tmp_path, monkeypatch):
    monkeypatch.setattr(pause, "_SHORTEST_WAIT", 0.02)
    monkeypatch.setattr(pause, "LONGEST_WAIT", 0.05)
    mirror.faults = [(429, {"Retry-After": "0"})] * 9
    with pytest.raises(ServerError, match="in all"):
        fetch(JARS, tmp_path, "Demo")
    assert mirror.requests.count(PLAIN) == 3


def test_no_network(mirror, tmp_path, monkeypatch):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        monkeypatch.setenv(MIRROR, f"http://127.0.0.1:{reserved.getsockname()[1]}")
        with pytest.raises(ServerError, match="cannot download"):
            fetch(JARS, tmp_path, "Demo")


@pytest.mark.parametrize("interruption", ["SIGINT", "SIGKILL"])
def test_an_interrupted_download_ends_and_is_taken_up_again(mirror, tmp_path, interruption):
    mirror.faults = ["stall"]
    script = (
        "import pathlib, signal; from fst_neo4j.managed.download import Jar, fetch;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        f"fetch({JARS!r}, pathlib.Path({str(tmp_path)!r}), 'Demo')"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.DEVNULL) as process:
        assert mirror.stalled.wait(60)
        process.send_signal(getattr(signal, interruption))
        process.wait(20)
    assert "core-1.0.jar" not in held(tmp_path)
    fetch(JARS, tmp_path, "Demo")
    assert held(tmp_path) == COMPLETE
    assert not list(tmp_path.glob("*.part"))


@pytest.mark.parametrize("password", ["s3cret%2Fword", "s3cret/word", "1/s3cret"])
def test_a_mirrors_password_is_never_shown(mirror, tmp_path, monkeypatch, capsys, password):
    monkeypatch.setenv(MIRROR, f"http://me:{password}@127.0.0.1:{mirror.server_port}")
    mirror.faults = [401]
    with pytest.raises(ServerError) as caught:
        fetch(JARS, tmp_path, "Demo")
    assert "s3cret" not in "".join(
        [*traceback.format_exception(caught.value), *capsys.readouterr()]
    )
    if "%" in password:
        assert mirror.authorization == f"Basic {base64.b64encode(b'me:s3cret/word').decode()}"


def test_a_folder_serves_as_a_mirror(tmp_path, monkeypatch):
    for path, content in CONTENT.items():
        file = tmp_path / "my jars" / path.lstrip("/")
        file.parent.mkdir(parents=True)
        file.write_bytes(content)
    monkeypatch.setenv(MIRROR, str(tmp_path / "my jars"))
    fetch(JARS, tmp_path, "Demo")
    assert held(tmp_path) == COMPLETE


@pytest.mark.parametrize("version", [PINNED, NEWEST])
def test_locks_are_well_formed(version):
    jars = locked_jars(version)
    assert f"org.neo4j:neo4j:{version}" in {jar.coordinates for jar in jars}
    assert len({jar.file_name.lower() for jar in jars}) == len(jars)
    assert all(re.fullmatch("[0-9a-f]{64}", jar.sha256) for jar in jars)
