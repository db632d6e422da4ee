import pytest

from fst_neo4j.store.write import bulk_insert, ingest


@pytest.fixture(params=["in place", "staged"])
def path(request, monkeypatch):
    """Runs a test twice: as small writes go, and with every write going as a large one does."""
    if request.param == "staged":
        monkeypatch.setattr(ingest, "IN_PLACE_LIMIT", 0)
        monkeypatch.setattr(ingest, "BATCH_SIZE", 1)
        monkeypatch.setattr(bulk_insert, "CACHED_VERTICES", 3)
    return request.param


@pytest.fixture
def graph(db, path):
    return db.graph("g")
