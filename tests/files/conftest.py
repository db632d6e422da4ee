import pytest


@pytest.fixture
def graph(db):
    return db.graph("g")


@pytest.fixture
def save(tmp_path):
    """Writes a text or bytes to a file of the given name, and gives its path."""

    def write(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write
