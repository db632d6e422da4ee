"""Graphs as NetworkX holds them."""

from collections.abc import Iterable
from typing import Any

from fst_neo4j.formats.extras import needed
from fst_neo4j.model.statements import Statement, Vertex


def multi_digraph(statements: Iterable[Statement], vertices: Iterable[Vertex] = ()) -> Any:
    """An edge for each statement. Nodes are terms, since as Python values 1 and true would be one.

    Only those among `vertices` have a degree and a place.
    """
    graph = needed("networkx", "networkx").MultiDiGraph()
    for vertex in vertices:
        graph.add_node(vertex.term, degree=vertex.degree, place=vertex.place)
    for subject, predicate, object_, degree, place, time, reference in statements:
        graph.add_edge(
            subject,
            object_,
            predicate=predicate,
            degree=degree,
            place=place,
            time=time,
            reference=reference,
        )
    return graph
