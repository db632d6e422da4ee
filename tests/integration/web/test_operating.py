"""What an operator relies on: the log, the metrics, and an end to work that no one waits for."""

import json
import os
import re
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlencode

import httpx
import psutil
import pytest
from prometheus_client.parser import text_string_to_metric_families

READ_TOKEN = "a-token-for-reading"
ENDLESS = "ASK { ?a ex:leaving ?x . ?b ex:leaving ?y . ?c ex:leaving ?z FILTER (?x + ?y + ?z < 0) }"
FORM = "application/x-www-form-urlencoded"


@pytest.fixture(scope="module")
def watched(serving):
    """Every query is slow here."""
    options = ("--slow-query", "0.000001", "--timeout", "6")
    with serving(*options, FST_NEO4J_READ_TOKEN=READ_TOKEN) as site:
        site.reader.headers["Authorization"] = f"Bearer {READ_TOKEN}"
        lines = "".join(f'<s{i}> <long> "{i}{"x" * 200_000}" .\n' for i in range(60))
        site.db.graph("large").load(lines.encode(), format="turtle")
        # The first query of a process also loads the compiler, which may take most of the timeout.
        site.reader.get("sparql?query=ASK{}")
        yield site


def eventually(find):
    limit = time.monotonic() + 30
    while not (found := find()):
        assert time.monotonic() < limit
        time.sleep(0.02)
    return found


def entries(site, **wanted):
    lines = site.log.read_text().splitlines(keepends=True)
    found = (json.loads(it) for it in lines if it.startswith("{") and it.endswith("\n"))
    return [it for it in found if wanted.items() <= it.items()]


def samples(site):
    families = text_string_to_metric_families(site.reader.get("metrics").raise_for_status().text)
    return [sample for family in families for sample in family.samples]


def metric(site, name, **labels):
    return sum(
        it.value
        for it in samples(site)
        if it.name == f"fst_neo4j_{name}" and labels.items() <= it.labels.items()
    )


def send(site, line, body="", media_type=FORM):
    """A client that sends its request, and reads nothing."""
    client = socket.socket()
    client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    client.connect(("127.0.0.1", httpx.URL(site.url).port))
    client.sendall(
        f"{line} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {site.token}\r\n"
        f"Content-Type: {media_type}\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()
    )
    return client


def test_a_request_and_a_slow_query_are_logged(watched):
    query = "ASK { ex:logged ?p ?o }"
    response = watched.reader.get("sparql", params={"query": query})
    [slow] = eventually(lambda: entries(watched, text=query))
    [request] = entries(watched, event="request", id=slow["id"])
    assert (slow["event"], slow["operation"]) == ("slow", "query")
    assert 0 < slow["seconds"] <= request["seconds"]
    expected = {"client": "127.0.0.1", "method": "GET", "path": "/sparql", "status": 200}
    assert (
        expected | {"bytes": len(response.content), "complete": True}
    ).items() <= request.items()


def test_a_quick_query_is_not_slow(site):
    site.values("SELECT * {}")
    site.values("SELECT * {} # quick")
    site.reader.get("after-the-quick")
    eventually(lambda: entries(site, path="/after-the-quick"))
    assert all(it["seconds"] >= 1 for it in entries(site, event="slow"))


def test_the_log_holds_text_as_text_and_no_token(watched):
    forged = '\n{"event": "forged"}\r\x1b[2J\u2028'
    update = f"INSERT DATA {{ ex:a ex:b '''{forged}{watched.token}{'y' * 5000}''' }}"
    watched.reader.get(f"%0A%1B{READ_TOKEN}{'z' * 5000}?token={watched.token}")
    watched.reader.post("sparql", data={"update": update}, auth=("me", watched.token))
    [slow] = eventually(lambda: entries(watched, operation="update", status=204))
    assert slow["text"].startswith(f"INSERT DATA {{ ex:a ex:b '''{forged}[token]yyy")
    assert entries(watched, status=404)[-1]["path"].startswith("/\n\x1b[token]zzz")
    log = watched.log.read_text()
    assert all(re.fullmatch("[ -~]{1,2300}", line) for line in log.splitlines())
    assert watched.token not in log and READ_TOKEN not in log
    assert not entries(watched, event="forged")


def test_the_metrics_count_and_need_the_token(watched):
    def counts():
        return (
            metric(watched, "http_requests_total", route="/sparql", method="GET", status="400"),
            metric(watched, "http_requests_total", route="other", method="other", status="404"),
            metric(watched, "query_duration_seconds_count", operation="query"),
            metric(watched, "slow_queries_total", operation="explain"),
        )

    assert httpx.get(f"{watched.url}metrics").status_code == 401
    before = counts()
    watched.reader.get("sparql?query=nonsense")
    watched.reader.request("INVENTED", "invented")
    watched.reader.get("store/invented")
    watched.reader.post("workbench/explain", content="ASK {}")
    assert counts() == tuple(it + 1 for it in before)
    assert "invented" not in str(samples(watched)).lower()


def test_a_log_that_no_one_reads_does_not_stop_the_server(server_env, db):
    command = [
        sys.executable,
        "-m",
        "fst_neo4j",
        "serve",
        "--port",
        "0",
        "--dataset",
        db._dataset.name,
    ]
    with subprocess.Popen(command, env=os.environ | server_env, stderr=subprocess.PIPE) as process:
        try:
            with httpx.Client(base_url=process.stderr.readline().split()[-1].decode()) as client:
                # Their lines are several times what a pipe holds.
                assert {client.get("é" * 200).status_code for _ in range(200)} == {404}
        finally:
            process.terminate()


@pytest.mark.parametrize(
    "request_parts",
    [
        (f"GET /sparql?{urlencode({'query': ENDLESS})}",),
        ("POST /sparql", urlencode({"query": ENDLESS})),
        ("POST /workbench/answer", ENDLESS, "text/plain"),
    ],
    ids=["get", "post", "workbench"],
)
def test_a_query_ends_in_neo4j_when_its_client_leaves(site, cypher, request_parts):
    def running():
        shown = cypher("SHOW TRANSACTIONS YIELD currentQuery")
        return [it for it in shown if "ex__leaving" in (it["currentQuery"] or "")]

    lines = "".join(f"<s{i}> <leaving> {i} .\n" for i in range(2000))
    site.db.graph().load(lines.encode(), format="turtle")
    left = metric(site, "http_requests_total", status="499")
    with send(site, *request_parts):
        eventually(running)
    eventually(lambda: not running())
    eventually(lambda: metric(site, "http_requests_total", status="499") == left + 1)
    assert metric(site, "busy_threads") == 0


def test_updates_outlast_their_clients_and_the_wait_for_a_thread_has_a_timeout(site):
    def insert(number):
        return {"update": f"INSERT DATA {{ ex:a ex:n {number} }}"}

    with site.db.transaction():
        site.db.update(insert(0)["update"])
        with ExitStack() as clients:
            for number in (1, 2, 3, 4):
                clients.enter_context(send(site, "POST /sparql", urlencode(insert(number))))
            eventually(lambda: metric(site, "busy_threads", kind="write") == 4)
        late = site.writer.post("sparql", data=insert(5) | {"timeout": 0.1})
        assert (late.status_code, "busy with other requests" in late.text) == (504, True)
    eventually(lambda: metric(site, "busy_threads") == 0)
    assert site.values("SELECT ?n { ex:a ex:n ?n } ORDER BY ?n") == [(it,) for it in "01234"]


def temporary_files(site):
    """They have no names, so psutil does not list them."""
    links = (it for it in Path(f"/proc/{site.pid}/fd").iterdir() if int(it.name) > 2)
    return [it for it in links if os.path.realpath(it).endswith("(deleted)")]


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_downloads_that_no_one_reads_are_cut_off(watched):
    def connections():
        ports = {it.getsockname()[1] for it in (answer, export)}
        return [it for it in server.net_connections() if it.raddr and it.raddr.port in ports]

    server = psutil.Process(watched.pid)
    query = urlencode({"query": "SELECT * FROM large { ?s ?p ?o }"})
    with (
        send(watched, f"GET /sparql?{query}") as answer,
        send(watched, "GET /store?graph=large") as export,
    ):
        eventually(lambda: temporary_files(watched))
        eventually(lambda: len(entries(watched, complete=False, status=200)) == 2)
        eventually(lambda: not connections())
        assert temporary_files(watched) == []
    assert metric(watched, "http_incomplete_responses_total") == 2
    # One that does read gets everything.
    assert watched.reader.get("store?graph=large").text.count("x" * 200_000) == 60
