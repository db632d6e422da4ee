"""What the page knows of the dataset before any query: its names, and polygons for a base map."""

import re
from typing import Any

from fst_neo4j.deadlines import Deadline
from fst_neo4j.engine import browsing
from fst_neo4j.functions import FUNCTIONS
from fst_neo4j.model.names import prefixed
from fst_neo4j.model.terms import ABSOLUTE_IRI
from fst_neo4j.web.service import Service
from fst_neo4j.web.settings import MEGABYTE
from fst_neo4j.web.workbench.examples import examples, written_graph

_SUGGESTIONS = 50
_POLYGONS, _POLYGON_TEXT = 3000, 4 * MEGABYTE


def overview(service: Service, _: str, deadline: Deadline) -> dict[str, Any]:
    catalog = service.dataset.catalog(deadline=deadline)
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


def names(service: Service, start: str, deadline: Deadline) -> list[str]:
    """Some IRIs of vertices that begin with the given text."""
    if not ABSOLUTE_IRI.fullmatch(start):
        return []
    return browsing.names_starting(service.dataset, start, _SUGGESTIONS, deadline)


def polygons(service: Service, crs: str, deadline: Deadline) -> list[dict[str, Any]]:
    """The largest polygons of the graphs with that CRS, as GeoJSON geometries."""
    found = browsing.largest_polygons(service.dataset, crs, _POLYGONS, _POLYGON_TEXT, deadline)
    return [it.__geo_interface__ for it in found]
