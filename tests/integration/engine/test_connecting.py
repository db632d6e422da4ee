"""What `connect()` does with an address: the right one, and each kind of wrong one."""

import select
import socket
import socketserver
import threading
import traceback
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest

import fst_neo4j
from fst_neo4j import DataError, LimitError, ServerError
from fst_neo4j.managed.releases import NEWEST
from fst_neo4j.store.handshake import is_too_old

SECRET = "correct-horse-battery"


@pytest.fixture
def dead_port():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


@contextmanager
def serving(handle):
    """The port of a TCP server that calls `handle` with each connection."""
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), lambda peer, *_: handle(peer)) as tcp:
        tcp.daemon_threads = True
        threading.Thread(target=tcp.serve_forever, args=(0.01,), daemon=True).start()
        yield tcp.server_address[1]
        tcp.shutdown()


def refusal(*arguments, **options):
    """The message that `connect` fails with. Not even its causes may hold the password."""
    with pytest.raises(ServerError) as caught:
        fst_neo4j.connect(*arguments, **options)
    assert SECRET not in "".join(traceback.format_exception(caught.value))
    return str(caught.value)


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


@pytest.mark.parametrize("scheme", ["bolt", "neo4j", "neo4j+s"])
def test_unreachable_server(scheme, dead_port):
    uri = f"{scheme}://127.0.0.1:{dead_port}"
    assert f"cannot reach Neo4j at {uri}" in refusal(uri, auth=("neo4j", SECRET))


def test_the_http_port_is_not_taken_for_bolt():
    def answer(peer):
        peer.recv(100)
        peer.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")

    with serving(answer) as port:
        assert "cannot reach Neo4j" in refusal(f"bolt://127.0.0.1:{port}")


def test_wrong_password(server):
    if server["auth"] is None:
        pytest.skip("the test server asks for no password")
    # Wrong passwords for the real user would lock the other tests out for some seconds.
    message = refusal(server["uri"], auth=("nobody", SECRET))
    assert "refused the user name or password" in message
    assert "NEO4J_PASSWORD" in refusal(server["uri"])


def test_unknown_database(server):
    assert "elsewhere" in refusal(**server, database="elsewhere")


@pytest.mark.parametrize("form", ["bolt://neo4j:{}@127.0.0.1:{}", "neo4j:{}@127.0.0.1:{}"])
def test_a_password_in_the_address_is_refused_and_not_repeated(form, dead_port):
    assert "NEO4J_PASSWORD" in refusal(form.format(SECRET, dead_port))


@pytest.mark.parametrize("form", ["127.0.0.1:{}", "http://127.0.0.1:{}", "bolt://127.0.0.1:x{}"])
def test_malformed_address(form, dead_port):
    assert "bolt://host:7687" in refusal(form.format(dead_port))


@pytest.mark.parametrize("auth", [SECRET, (SECRET,), {"password": SECRET}])
def test_malformed_credentials(auth, dead_port):
    assert "auth=(user, password)" in refusal(f"bolt://127.0.0.1:{dead_port}", auth=auth)


def test_credentials_without_an_address_do_not_fall_back_on_the_managed_server():
    assert "no address" in refusal(auth=("neo4j", SECRET))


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


@pytest.mark.parametrize(
    ("agent", "old"),
    [
        ("Neo4j/4.4.40", True),
        ("Neo4j/5.9.0", True),
        ("Neo4j/5.25.1", True),
        ("Neo4j/5.26.0", False),
        ("Neo4j/2025.01.0", False),
        ("Neo4j/5.0-aura", False),
        ("Neo4j/dev", False),
    ],
)
def test_releases_are_compared_as_numbers(agent, old):
    assert is_too_old(agent) is old


@pytest.mark.parametrize("name", ["", "  ", "a\nb", "a\0", "\ud800", None, 7])
def test_bad_dataset_name(name):
    with pytest.raises(DataError, match="cannot name a dataset"):
        fst_neo4j.connect(dataset=name)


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
