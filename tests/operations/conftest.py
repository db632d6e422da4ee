import pytest

from fst_neo4j.store import pages


@pytest.fixture
def small_pages(monkeypatch):
    """Even a tiny graph is then worked on in several pages."""
    monkeypatch.setattr(pages, "VERTICES_PER_PAGE", 5)


@pytest.fixture
def people(db, people_csv):
    graph = db.graph("people")
    graph.load(people_csv)
    return graph


@pytest.fixture
def turtle(db, tmp_path):
    """Loads Turtle into a graph, with the common prefixes declared."""

    def load(name, text):
        prefixes = "".join(
            f"@prefix {p}: <{iri}> .\n" for p, iri in db._dataset.catalog().prefixes.items()
        )
        path = tmp_path / "graph.ttl"
        path.write_text(prefixes + text, encoding="utf-8")
        db.graph(name).load(path, replace=True)
        return db.graph(name)

    return load


@pytest.fixture
def graph_id(db):
    """The `graph` property of a graph's nodes."""
    return lambda graph: db._dataset.catalog().graphs[graph.name].id
