"""What `connect()` does with each kind of wrong address."""

import pytest

import fst_neo4j
from fst_neo4j import DataError
from tests.support.connections import SECRET, refusal, serving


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


@pytest.mark.parametrize("name", ["", "  ", "a\nb", "a\0", "\ud800", None, 7])
def test_bad_dataset_name(name):
    with pytest.raises(DataError, match="cannot name a dataset"):
        fst_neo4j.connect(dataset=name)
