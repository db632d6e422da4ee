"""Example queries, written from the catalog so that they fit whatever was loaded."""

import re
from collections.abc import Iterator
from itertools import islice

from fst_neo4j.literals.meanings import NUMBERS, RESOURCES, Kind
from fst_neo4j.model.names import graph_label, local_name, prefixed
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.vocabulary import BASE, GRAPH_NAMESPACE
from fst_neo4j.schema.catalog import Catalog, GraphEntry

_GRAPHS, _PREDICATES = 12, 3
_PEOPLE = {BASE + it for it in ("weight", "parent", "live_in", "married_to")}

_PARENTS = """\
# Where did the parents live, and when?
SELECT ?parent ?child ?spouse ?place ?time{source}
WHERE {{
  ?child ex:weight ?w FILTER (?w > 60 kg)
  ?child ex:parent ?parent .
  ?parent ex:live_in ?city ?place ?time
  FILTER WITHIN(?place, "MBR((22,26)(83,85))")
  FILTER TIME(?time DURING "2018/2019")
  OPTIONAL {{ ?parent ex:married_to ?spouse }}
}} WITH <0.5>"""
_STATEMENTS = """\
# After a triple come its place and time.
# WITH <0> admits every degree.
SELECT ?s ?p ?o ?place ?time{source}
WHERE {{ ?s ?p ?o ?place ?time }}
WITH <0>
LIMIT 500"""
_COUNTS = """\
# A triple counts as far as it holds.
SELECT ?p (COUNT(*) AS ?triples) (SUM(DEGREE()) AS ?fuzzyCount){source}
WHERE {{ ?s ?p ?o }}
GROUP BY ?p
ORDER BY DESC(?triples)"""
_EXTENTS = """\
SELECT ?s ?value ?place ?time{source}
WHERE {{ ?s {predicate} ?value ?place ?time }}
WITH <0>
LIMIT 25000"""
_VAGUE = """\
# A vague word gives each row a degree.
# Fit its two bounds to the data.
DEFINEASC high AS (0, 150)
SELECT ?s ?value ?place ?time{source}
WHERE {{
  ?s {predicate} ?value ?place ?time
  FILTER (?value IS high)
}}
LIMIT 25000"""
_VERTICES = """\
SELECT DISTINCT ?s ?place{source}
WHERE {{
  ?s {predicate} []
  BIND (PLACE(?s) AS ?place)
  FILTER BOUND(?place)
}}
LIMIT 5000"""
_ROUTES = """\
# A route is as strong as its weakest step.
SELECT ?from ?to{source}
WHERE {{
  {{ SELECT ?from WHERE {{ ?from {predicate} [] }} LIMIT 1 }}
  ?from {predicate}+ ?to
}}
WITH <0>
LIMIT 100"""
_WITHOUT_DATA = """\
# There is no data yet. To add some, run
# `fst-neo4j demo` or `fst-neo4j load FILE`.
DEFINEDESC near AS (100 km, 2500 km)
SELECT ?town ?place
WHERE {
  VALUES (?town ?place) {
    ("Paris" "POINT(2.35 48.86)"^^geo:wktLiteral)
    ("Rome" "POINT(12.5 41.9)"^^geo:wktLiteral)
    ("Oslo" "POINT(10.75 59.91)"^^geo:wktLiteral)
  }
  FILTER (DISTANCE(?place, "coordinate(51.5, -0.13)") IS near)
}"""


def written_graph(name: IRI) -> str:
    """A graph's name as it follows FROM."""
    short = name.removeprefix(GRAPH_NAMESPACE)
    return short if re.fullmatch(r"[a-z][a-z0-9_]*", short) else f"<{name}>"


def examples(catalog: Catalog, default: IRI | None) -> list[dict[str, str]]:
    graphs = [it for it in catalog.graphs.values() if it.predicates and (it.name or not default)]
    graphs.sort(
        key=lambda graph: (graph.name != default, not _has_extents(graph), graph.name or "")
    )
    found = []
    for graph in graphs[:_GRAPHS]:
        source = f"\nFROM {written_graph(graph.name)}" if graph.name else ""
        for title, template, iri in _fitting(graph):
            predicate = prefixed(iri, catalog.prefixes) or f"<{iri}>"
            text = template.format(source=source, predicate=predicate)
            found.append({"graph": graph_label(graph.name), "title": title, "text": text})
    return found or [{"graph": "no data", "title": "Towns near London", "text": _WITHOUT_DATA}]


def _has_extents(graph: GraphEntry) -> bool:
    return any(it.placed or it.timed for it in graph.predicates.values())


def _fitting(graph: GraphEntry) -> Iterator[tuple[str, str, str]]:
    """The title, template and predicate of each example that suits the graph."""
    profile = dict(sorted(graph.predicates.items()))
    located = [iri for iri, it in profile.items() if it.placed or it.timed]
    numeric = (iri for iri in located if profile[iri].objects.kinds <= NUMBERS)
    links = (iri for iri, it in profile.items() if it.weakest < 1 and it.objects.kinds <= RESOURCES)
    yield "Statements, with degree, place and time", _STATEMENTS, ""
    if profile.keys() >= _PEOPLE:
        yield "Parents, by weight, place and time", _PARENTS, ""
    for iri in located[:_PREDICATES]:
        yield f"Where and when: {local_name(iri)}", _EXTENTS, iri
    for iri in islice(numeric, _PREDICATES):
        yield f"A vague question: high {local_name(iri)}", _VAGUE, iri
    if graph.crs and not located:
        named = (iri for iri, it in profile.items() if Kind.STRING in it.objects.kinds)
        yield "The places of vertices", _VERTICES, next(named, next(iter(profile)))
    for iri in islice(links, 1):
        yield f"Strongest routes: {local_name(iri)}", _ROUTES, iri
    yield "Predicates, counted", _COUNTS, ""
