"""Conditions on a vertex's key, by which the index lists some of a graph's vertices."""

from fst_neo4j.compiler.cypher.build import infix, is_not_null, prop
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.schema import storage


def is_any(vertex: Name) -> Expression:
    return is_not_null(prop(vertex, storage.KEY))


def is_resource(vertex: Name) -> Expression:
    """The key of a literal starts with a quotation mark, and every other sorts after this."""
    return infix(prop(vertex, storage.KEY), ">", "#")
