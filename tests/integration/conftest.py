import pytest


@pytest.fixture
def people(db, people_csv):
    graph = db.graph("people")
    graph.load(people_csv)
    return graph


@pytest.fixture
def save(tmp_path):
    """Writes a text or bytes to a file of the given name, and gives its path."""

    def write(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def graph_id(db):
    """The `graph` property of a graph's nodes."""
    return lambda graph: db._dataset.catalog().graphs[graph.name].id
