import neo4j
import pytest


@pytest.fixture
def sent(monkeypatch):
    """The text and parameters of each statement that goes to Neo4j outside a transaction."""
    statements, run = [], neo4j.Session.run

    def recording(session, query, parameters):
        statements.append((query.text, parameters))
        return run(session, query, parameters)

    monkeypatch.setattr(neo4j.Session, "run", recording)
    return statements
