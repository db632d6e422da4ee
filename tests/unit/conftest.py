"""Unit tests get no Neo4j, whether they ask for the shared one or start their own."""

import pytest

from fst_neo4j.managed.server import ManagedServer


def refuse(*_):
    pytest.fail("a unit test must not need Neo4j: move it to tests/integration", pytrace=False)


@pytest.fixture(scope="session")
def server():
    refuse()


@pytest.fixture(autouse=True)
def no_managed_server(monkeypatch):
    monkeypatch.setattr(ManagedServer, "start", refuse)
