"""Graphs as plain values that a test can spell out."""

from fst_neo4j import Literal
from fst_neo4j.model.vocabulary import BASE, XSD

HEADER = "subject,predicate,object"


def short(value):
    if value is None or isinstance(value, float):
        return value
    if (
        isinstance(value, Literal)
        and value.datatype.startswith(XSD)
        and value.datatype != XSD + "string"
    ):
        return f"{value.lexical}:{value.datatype.removeprefix(XSD)}"
    return str(value).removeprefix(BASE)


def statements(graph):
    """Each as a tuple of texts and its degree, without the empty fields at its end."""
    found = set()
    for statement in graph.statements():
        fields = [short(field) for field in statement]
        while fields[-1] is None:
            fields.pop()
        found.add(tuple(fields))
    return found


def objects(graph):
    return {statement[2] for statement in statements(graph)}


def times(graph):
    return {short(it.subject): str(it.time) for it in graph.statements()}


def vertices(graph):
    return {short(it.term): (it.degree, short(it.place)) for it in graph.vertices()}
