"""Ctrl-C inside the driver, in a process that goes on afterwards, as a notebook does."""

import socket
from itertools import count

import pytest

from fst_neo4j import Literal, QueryError


@pytest.fixture
def interrupt(monkeypatch):
    """Makes one later read from a socket end as it does at Ctrl-C."""

    def after(reads):
        seen = count()

        def recv_into(self, *arguments):
            if next(seen) == reads:
                raise KeyboardInterrupt
            return socket.SocketType.recv_into(self, *arguments)

        monkeypatch.setattr(socket.socket, "recv_into", recv_into)

    return after


def test_the_connection_is_usable_wherever_a_write_is_interrupted(db, interrupt):
    graph, interrupts = db.graph("g"), []
    graph.add("s", "p", "o")
    # A message takes two reads, so a step of three falls on both heads and bodies.
    for reads in count(0, 3):
        # A longer answer than any before makes the driver enlarge its buffer.
        text = "x" * (10_000 + 10 * reads)
        interrupt(reads)
        try:
            graph.add("s", "p", reads)
            break
        except KeyboardInterrupt as error:
            interrupts.append(error)  # Its traceback holds a view of that buffer.
        [row] = graph.query("SELECT ?x { ex:s ex:p ex:o BIND (?text AS ?x) }", {"text": text})
        assert row.terms["x"] == Literal(text)
        assert db._dataset.reader().run("RETURN $text", {"text": text})[0][0] == text
    interrupt(-1)
    assert len(interrupts) > 5
    assert db.check() == []


def test_an_interrupted_transaction_cannot_go_on(db, interrupt):
    graph = db.graph("g")
    with pytest.raises(QueryError, match="interrupted"), db.transaction():
        graph.add("s", "p", "o")
        interrupt(0)
        with pytest.raises(KeyboardInterrupt):
            len(graph)
        graph.add("s", "p", "other")
    graph.add("s", "p", "later")
    assert len(graph) == 1
