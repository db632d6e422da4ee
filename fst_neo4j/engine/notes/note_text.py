"""What the notes have in common."""

from fst_neo4j.model.names import prefixed
from fst_neo4j.schema.catalog import Catalog

MOST_NAMES = 5


def cut(expression: str) -> str:
    return expression if len(expression) <= 200 else expression[:200] + "…"


def shown(iri: str, catalog: Catalog) -> str:
    return (prefixed(iri, catalog.prefixes) or f"<{iri}>")[:300]
