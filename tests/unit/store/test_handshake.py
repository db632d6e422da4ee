import pytest

from fst_neo4j.store.bolt.handshake import is_too_old


@pytest.mark.parametrize(
    ("agent", "old"),
    [
        ("Neo4j/4.4.40", True),
        ("Neo4j/5.9.0", True),
        ("Neo4j/5.25.1", True),
        ("Neo4j/5.26.0", False),
        ("Neo4j/2025.01.0", False),
        ("Neo4j/5.0-aura", False),
        ("Neo4j/dev", False),
    ],
)
def test_releases_are_compared_as_numbers(agent, old):
    assert is_too_old(agent) is old
