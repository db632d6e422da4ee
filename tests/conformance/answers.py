"""Reads expected answers, and compares answers up to the labels of blank nodes."""

import csv
import io
import struct
from collections import Counter
from decimal import Decimal

import pyoxigraph as ox

from fst_neo4j.model.terms import IRI, BlankNode, Literal, TripleTerm
from tests.conformance.manifests import Description, path_of

XSD = "http://www.w3.org/2001/XMLSchema#"
RESULT_FORMATS = {"srx": "xml", "srj": "json", "tsv": "tsv", "csv": "csv"}
_VALUES = {
    XSD + "integer": Decimal,
    XSD + "decimal": Decimal,
    XSD + "double": lambda text: repr(float(text)),
    XSD + "float": lambda text: struct.pack("f", float(text)),
    XSD + "boolean": lambda text: text in ("true", "1"),
}


def our_term(term):
    if isinstance(term, ox.Triple):
        return TripleTerm(*map(our_term, term))
    if isinstance(term, ox.Literal):
        direction = term.direction.value if term.direction else None
        return Literal(term.value, term.datatype.value, term.language, direction)
    return IRI(term.value) if isinstance(term, ox.NamedNode) else BlankNode(term.value)


def by_value(term):
    """The standard does not say which lexical form a computed number or boolean has."""
    try:
        return term.datatype, _VALUES[term.datatype](term.lexical)
    except (AttributeError, KeyError, ValueError, ArithmeticError):
        return term


def rows_of(solutions):
    """Of pyoxigraph's solutions or boolean. Unbound variables are left out."""
    if isinstance(solutions, ox.QueryBoolean):
        return [{}] * bool(solutions)
    names = [it.value for it in solutions.variables]
    return [{it: our_term(row[it]) for it in names if row[it] is not None} for row in solutions]


def parsed(text, format):
    if format != "csv":
        return rows_of(ox.parse_query_results(text, ox.QueryResultsFormat.from_extension(format)))
    return [
        {name: BlankNode(it[2:]) if it.startswith("_:") else it for name, it in row.items()}
        for row in csv.DictReader(io.StringIO(text, newline=""))
    ]


def expected_rows(iri):
    """A true ASK is one empty row, and a graph has a row for each triple."""
    if format := RESULT_FORMATS.get(iri.rpartition(".")[2]):
        return parsed(path_of(iri).read_bytes().decode(), format)
    graph = Description(iri)
    if not (results := graph.instance("ResultSet")):
        return [dict(zip("spo", map(our_term, it), strict=True)) for it in set(graph.triples)]
    if answer := graph.one(results, "boolean"):
        return [{}] * (answer.value == "true")
    solutions = graph.all(results, "solution")
    solutions.sort(key=lambda it: int(index.value) if (index := graph.one(it, "index")) else 0)
    return [
        {
            graph.one(it, "variable").value: our_term(graph.one(it, "value"))
            for it in graph.all(solution, "binding")
        }
        for solution in solutions
    ]


def expected_quads(iri, name):
    """`name` is that of the graph which the file's default graph stands for."""
    return [
        dict(zip("spo", map(our_term, it.triple), strict=True))
        | {"g": name if it.graph_name == ox.DefaultGraph() else our_term(it.graph_name)}
        for it in set(ox.parse(path=path_of(iri), base_iri=iri, lenient=True))
    ]


def triple_rows(statements):
    return [{"s": it.subject, "p": it.predicate, "o": it.object} for it in statements]


def actual_rows(result):
    if result.form == "CONSTRUCT":
        return triple_rows(result)
    return [{name: it for name, it in row.terms.items() if it is not None} for row in result]


def _flat(row):
    """With a column for each part of a triple term, so that its blank nodes can be renamed."""
    flat = {}
    for name, term in row.items():
        if isinstance(term, TripleTerm):
            flat |= _flat({(name, it): getattr(term, it) for it in TripleTerm.__match_args__})
        else:
            flat[name] = term
    return flat


def same_rows(mine, theirs, *, ordered=False):
    mine, theirs = list(map(_flat, mine)), list(map(_flat, theirs))

    def shapes(rows):
        listed = [
            frozenset((name, ... if isinstance(it, BlankNode) else it) for name, it in row.items())
            for row in rows
        ]
        return listed if ordered else Counter(listed)

    def with_blanks(rows):
        return [row for row in rows if any(isinstance(it, BlankNode) for it in row.values())]

    return shapes(mine) == shapes(theirs) and _can_pair(
        with_blanks(mine), with_blanks(theirs), {}, ordered
    )


def _can_pair(mine, theirs, renaming, ordered):
    if not mine:
        return True
    for index, candidate in enumerate(theirs[:1] if ordered else theirs):
        wider = _renamed(mine[0], candidate, renaming)
        rest = theirs[:index] + theirs[index + 1 :]
        if wider is not None and _can_pair(mine[1:], rest, wider, ordered):
            return True
    return False


def _renamed(row, other, renaming):
    wider = dict(renaming)
    for name, term in row.items():
        its = other.get(name)
        if (wider.setdefault(term, its) if isinstance(term, BlankNode) else term) != its:
            return None
    is_fit = all(isinstance(it, BlankNode) for it in wider.values())
    is_fit = is_fit and row.keys() == other.keys() and len(set(wider.values())) == len(wider)
    return wider if is_fit else None
