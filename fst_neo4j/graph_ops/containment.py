"""Subgraphs and isomorphism (paper 1, Definitions 3 and 4).

Cypher compares the graphs key for key. Only if that fails at blank nodes alone are those fetched,
with their statements, to be renamed.
"""

from collections.abc import Sequence
from typing import NamedTuple

from fst_neo4j.algorithms.isomorphism import isomorphic
from fst_neo4j.errors import LimitError
from fst_neo4j.graph_ops.blank_mapping import (
    Edge,
    Extent,
    blank_parts,
    edges,
    is_blank,
    labelled,
    maps_into,
)
from fst_neo4j.schema.catalog import GraphEntry, combined
from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.pages import read_pages


class _Blank(NamedTuple):
    degree: float | None
    """None if it is only inside a triple term."""
    place: str | None
    is_triple: bool = False


def is_subgraph(runner: Runner, left: GraphEntry, right: GraphEntry, *, partial: bool) -> bool:
    combined(left, right)
    if (verdict := _by_key(runner, left, right, partial=partial, exact=False)) is not None:
        return verdict

    def allows(mine: float, theirs: float) -> bool:
        # Definition 3 asks for equal degrees only above 0.
        return mine == theirs or (mine < theirs and (partial or mine == 0))

    def supports(mine: Extent, theirs: Sequence[Extent]) -> bool:
        return any(mine[1:] == it[1:] and allows(mine.degree, it.degree) for it in theirs)

    def fits(mine: _Blank, key: str) -> bool:
        theirs = vertices.get(key)
        if theirs is None or mine.is_triple != theirs.is_triple:
            return False
        if mine.degree is None or theirs.degree is None:
            return mine.degree is None
        return allows(mine.degree, theirs.degree) and mine.place in (None, theirs.place)

    vertices, statements = _blanks(runner, right, derived_places=True)
    pattern = labelled(*_blanks(runner, left, derived_places=False))
    return maps_into(pattern, statements, supports, fits, vertices)


def is_isomorphic(runner: Runner, left: GraphEntry, right: GraphEntry) -> bool:
    combined(left, right)
    verdicts = []
    for one, other in ((left, right), (right, left)):
        verdicts.append(_by_key(runner, one, other, partial=False, exact=True))
        if verdicts[-1] is False:
            return False
    if all(verdicts):
        return True
    graphs = [labelled(*_blanks(runner, it, derived_places=True)) for it in (left, right)]
    try:
        return isomorphic(*graphs)
    except RecursionError:
        raise LimitError(
            "hundreds of blank nodes are linked to each other and cannot be told apart",
            hint="Give some of the blank nodes names, so that fewer are alike.",
        ) from None


def _by_key(runner: Runner, left: GraphEntry, right: GraphEntry, **options: bool) -> bool | None:
    """Whether `right` has all of `left`. None if it lacks only what touches blank nodes."""
    verdict: bool | None = True
    for statement in ("operations/missing_vertices", "operations/missing_statements"):
        rows = read_pages(runner, left.id, statement, left=left.id, right=right.id, **options)
        for (at_blank,) in rows:
            if False in at_blank:
                return False
            if at_blank:
                verdict = None
    return verdict


def _blanks(
    runner: Runner, entry: GraphEntry, *, derived_places: bool
) -> tuple[dict[str, _Blank], list[Edge]]:
    graph = {"graph": entry.id}
    vertices = {
        key: _Blank(degree, place if stated or derived_places else None)
        for (rows,) in runner.run(fixed("operations/blank_vertices"), graph)
        for key, degree, place, stated in rows
    }
    statements = edges(runner.run(fixed("operations/blank_statements"), graph))
    # Another client may have added a blank node between the two reads.
    for edge in statements:
        for end in filter(is_blank, (edge.subject, edge.object)):
            vertices.setdefault(end, _Blank(edge.extent.degree, None))
    inside = blank_parts(vertices)
    for edge in inside:
        if is_blank(edge.object):
            vertices.setdefault(edge.object, _Blank(None, None))
    for edge in inside:
        vertices[edge.subject] = vertices[edge.subject]._replace(is_triple=True)
    return vertices, statements + inside
