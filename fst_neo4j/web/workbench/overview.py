"""What the page knows of the dataset before any query: its names, and polygons for a base map."""

import re
from typing import Any

from fst_neo4j.functions import FUNCTIONS
from fst_neo4j.literals.place_text import parse_place
from fst_neo4j.model.names import prefixed
from fst_neo4j.model.terms import ABSOLUTE_IRI
from fst_neo4j.resources import cypher
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.web.service import Service
from fst_neo4j.web.settings import MEGABYTE
from fst_neo4j.web.workbench.examples import examples, written_graph

_SUGGESTIONS = 50
_OUTLINES, _OUTLINE_TEXT = 3000, 4 * MEGABYTE


def overview(service: Service, _: str) -> dict[str, Any]:
    catalog = service.dataset.catalog()
    predicates = {it for graph in catalog.graphs.values() for it in graph.predicates}
    functions = (
        name if re.fullmatch(r"\w+", name) else prefixed(name, catalog.prefixes)
        for name, function in FUNCTIONS.items()
        if not function.internal
    )
    return {
        "dataset": service.dataset.name,
        "graphs": [written_graph(it) for it in sorted(filter(None, catalog.graphs))],
        "prefixes": catalog.prefixes,
        "predicates": sorted(prefixed(it, catalog.prefixes) or f"<{it}>" for it in predicates),
        "functions": sorted(filter(None, functions)),
        "examples": examples(catalog, service.graph.name),
        "tiles": service.settings.tiles,
    }


def names(service: Service, start: str) -> list[str]:
    """Some IRIs of vertices that begin with the given text."""
    if not ABSOLUTE_IRI.fullmatch(start):
        return []
    graphs = [graph.id for graph in service.dataset.catalog().graphs.values()]
    parameters = {"graphs": graphs, "start": start, "count": _SUGGESTIONS}
    rows = service.dataset.reader(service.deadline()).run(cypher("workbench/names"), parameters)
    return list(rows[0][0])


def outlines(service: Service, crs: str) -> list[dict[str, Any]]:
    """The largest polygons of the graphs with that CRS, as GeoJSON geometries."""
    graphs = [it for it in service.dataset.catalog().graphs.values() if it.effective_crs == crs]
    parameters = {
        "graphs": [it.id for it in graphs if _has_shapes(it)],
        "count": _OUTLINES,
        "longest": _OUTLINE_TEXT,
    }
    shapes, room = [], _OUTLINE_TEXT
    reader = service.dataset.reader(service.deadline())
    for (wkt,) in reader.stream(cypher("workbench/polygons"), parameters):
        if len(wkt) <= room:
            room -= len(wkt)
            shapes.append(parse_place(wkt, crs).__geo_interface__)
    return shapes


def _has_shapes(graph: GraphEntry) -> bool:
    profile = graph.predicates.values()
    return graph.vertex_shapes or any(it.shapes or it.objects.shapes for it in profile)
