"""A large load has two batches under way at once."""

import pytest

from fst_neo4j import DataError, ServerError
from fst_neo4j.store.write import ingest
from fst_neo4j.store.write.ingest import add_all
from tests.support.store import ex, put, said, staged_graphs, vertex_count


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(ingest, "IN_PLACE_LIMIT", 0)
    monkeypatch.setattr(ingest, "BATCH_SIZE", 1)


def chain(numbers):
    """Each statement starts at the vertex that the one before it creates."""
    return [said(f"v{i}", "p", f"v{i + 1}") for i in numbers]


def test_a_batch_uses_and_raises_the_vertices_of_the_one_before(db):
    graph = db.graph("g")
    put(graph, *(said(f"v{i}", "p", f"v{i + 1}", mu_s=0.8, mu_o=0.4) for i in range(20)))

    ends = sorted((it.subject, it.object) for it in graph.statements())
    assert ends == sorted((ex(f"v{i}"), ex(f"v{i + 1}")) for i in range(20))
    degrees = sorted((it.term, it.degree) for it in graph.vertices())
    assert degrees == sorted((ex(f"v{i}"), 0.8 if i < 20 else 0.4) for i in range(21))


@pytest.mark.parametrize("error", [ServerError, DataError])
def test_a_failure_between_batches_leaves_nothing(db, cypher, error):
    graph, staged = db.graph("g"), []

    def items():
        yield from chain(range(5))
        staged.extend(staged_graphs(cypher, db))
        if error is DataError:
            raise DataError("a bad row")
        cypher("MATCH (it:FstStaged {graph: $id}) SET it.retired = true", {"id": staged[0]})
        yield from chain(range(5, 10))

    with pytest.raises(error, match=r"a bad row|lost its lock"), db._dataset.writing() as write:
        add_all(write, ((graph.name, item) for item in items()))

    assert list(graph.statements()) == []
    assert staged_graphs(cypher, db) == []
    assert vertex_count(cypher, staged) == 0
