import pytest

from fst_neo4j.store import draft_writer, loading


@pytest.fixture(params=["in place", "drafts"])
def path(request, monkeypatch):
    """Runs a test twice: as small writes go, and with every write going as a large one does."""
    if request.param == "drafts":
        monkeypatch.setattr(loading, "IN_PLACE_LIMIT", 0)
        monkeypatch.setattr(loading, "BATCH_SIZE", 1)
        monkeypatch.setattr(draft_writer, "REMEMBERED_VERTICES", 3)
    return request.param


@pytest.fixture
def graph(db, path):
    return db.graph("g")
