"""What the notes have in common."""

from fst_neo4j.compiler.syntax.spellings import in_a_query
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema.catalog import Catalog

MOST_NAMES = 5


def cut(expression: str) -> str:
    return expression if len(expression) <= 200 else expression[:200] + "…"


def shown(iri: str, catalog: Catalog) -> str:
    return in_a_query(IRI(iri), catalog.prefixes)[:300]
