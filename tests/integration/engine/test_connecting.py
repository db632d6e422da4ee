"""What `connect()` does with the address of a real server."""

import select
import socket
from urllib.parse import urlsplit

import pytest

import fst_neo4j
from fst_neo4j import LimitError
from fst_neo4j.managed.releases import NEWEST
from tests.support.connections import SECRET, refusal, serving


def test_the_environment_names_the_server(server_env, open_dataset, monkeypatch):
    for name, value in server_env.items():
        monkeypatch.setenv(name, value)
    with fst_neo4j.connect(dataset="test `from` 'the' environment") as db:
        db.graph("g").add("a", "p", "b")
        with open_dataset("test `from` 'the' environment") as same:
            assert len(same.graph("g")) == 1
        db.clear()
        assert (server_env["NEO4J_PASSWORD"] or SECRET) not in repr(db)


def test_an_argument_wins_over_the_environment(server, dead_port, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", f"bolt://127.0.0.1:{dead_port}")
    with fst_neo4j.connect(**server, dataset="test-unused") as db:
        assert server["uri"] in repr(db)


def test_the_newest_release_is_the_one_tested(request, server, cypher):
    rows = cypher("CALL dbms.components() YIELD name, versions RETURN name, versions")
    (version,) = next(row["versions"] for row in rows if row["name"] == "Neo4j Kernel")
    assert version == NEWEST or not request.config.getoption("--newest")
    assert server["uri"].startswith("neo4j") or not request.config.getoption("--routing")


def test_wrong_password(server):
    if server["auth"] is None:
        pytest.skip("the test server asks for no password")
    # Wrong passwords for the real user would lock the other tests out for some seconds.
    message = refusal(server["uri"], auth=("nobody", SECRET))
    assert "refused the user name or password" in message
    assert "NEO4J_PASSWORD" in refusal(server["uri"])


def test_unknown_database(server):
    assert "elsewhere" in refusal(**server, database="elsewhere")


def test_too_old_server(server):
    """A relay in front of the real server changes the release that it announces."""
    real = urlsplit(server["uri"])
    if "+" in real.scheme:
        pytest.skip("the relay cannot read an encrypted connection")

    def relay(client):
        with socket.create_connection((real.hostname, real.port or 7687)) as upstream:
            other = {client: upstream, upstream: client}
            while data := (source := select.select(list(other), [], [])[0][0]).recv(65536):
                older = data.replace(b"Neo4j/5.26", b"Neo4j/5.12").replace(b"Neo4j/20", b"Neo4j/4.")
                other[source].sendall(older)

    with serving(relay) as port:
        message = refusal(f"bolt://127.0.0.1:{port}", auth=server["auth"])
    assert "5.26 or later is needed" in message


def test_the_longest_dataset_name_can_be_stored(open_dataset):
    with open_dataset("🌀" * 255) as db:
        db.graph("g").add("a", "p", "b")
        assert len(db.graph("g")) == 1
        db.clear()
    with pytest.raises(LimitError, match="255"):
        open_dataset("x" * 256)


def test_the_command_line_blames_the_server(cli, dead_port):
    env = {"NEO4J_URI": f"bolt://127.0.0.1:{dead_port}", "NEO4J_PASSWORD": SECRET}
    done = cli("graphs", env=env, status=3)
    assert "cannot reach Neo4j" in done.stderr
    assert SECRET not in done.stdout + done.stderr
