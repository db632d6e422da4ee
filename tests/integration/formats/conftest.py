import pytest


@pytest.fixture
def graph(db):
    return db.graph("g")
