import pytest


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
