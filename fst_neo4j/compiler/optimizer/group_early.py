"""Where a grouping needs only one end of a scanned pattern, each such vertex goes on as one row.

Literals are shared vertices, so a predicate often has far fewer objects than statements. What
follows the scan then tests, computes and expands once for each vertex, and weighs it by its count.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any, NamedTuple

from fst_neo4j.compiler.algebra.analysis import map_children, walk
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    all_of,
    call,
    is_not_null,
    parts_of,
    prop,
    times,
    when,
)
from fst_neo4j.compiler.cypher.key_ranges import is_any, is_resource
from fst_neo4j.compiler.cypher.tree import Clause, Expression, Name
from fst_neo4j.compiler.optimizer.avoid_vertex_scans import graph_test, indexed
from fst_neo4j.schema import storage
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.schema.statistics import PredicateStatistics

_WORTH_COUNTING, _WORTH_SEARCHING = 2, 3
"""The statements for each vertex at which each of the two ways begins to pay."""
_FAR_FEWER = 4
_AGGREGATES = ("count", "sum", "min", "max", "collect", "avg")


class _Scan(NamedTuple):
    match: tree.Match
    link: tree.Relationship
    kept: tree.Node
    """The end that later clauses use. If they use neither, the object."""
    name: Name
    own: list[Expression]
    """The conditions on that end alone."""
    others: list[Expression]

    def without_tests(self, *ends: tree.Node | tree.Relationship) -> tree.Pattern:
        return tuple(tree.Node(it.name) if it in ends else it for it in self.match.pattern)


def group_early(clauses: tuple[Clause, ...], catalog: Catalog) -> tuple[Clause, ...]:
    clauses = tuple(
        replace(it, branches=tuple(group_early(branch, catalog) for branch in it.branches))
        if isinstance(it, tree.CallSubquery)
        else it
        for it in clauses
    )
    match clauses:
        case [tree.Match(optional=False) as first, *rest]:
            between = list(takewhile(_is_for_each_row, rest))
            match rest[len(between) :]:
                case [tree.With(keep_all=False) as grouping, *after] if _groups(grouping):
                    if early := _grouped(first, between, grouping, catalog):
                        return (*early, *after)
    return clauses


def _grouped(
    first: tree.Match, between: Sequence[Clause], grouping: tree.With, catalog: Catalog
) -> tuple[Clause, ...] | None:
    later = list(walk((*between, grouping)))
    scan = _scan(first, {it for it in later if isinstance(it, Name)})
    if not scan or any(_is_call(it, "rand", "randomUUID") for it in later):
        return None
    weight = Name("times")
    try:
        weighted = _weighted(grouping, weight)
    except _NeedsEveryRow:
        return None
    counts = weighted != grouping
    # Neo4j would plan these together with the scan, and might start from one of them.
    joined = list(takewhile(_is_planned_along, between))
    if between and not (isinstance(between[0], tree.With) and between[0].skip):
        # Or Neo4j could try their conditions on a vertex before it has tested that.
        between = (tree.With(skip=tree.Constant(0)), *between)
    if not scan.link.types:
        has_joins = any(isinstance(it, tree.Match) for it in joined)
        return None if counts or has_joins else (_each_vertex(scan), *between, grouping)

    statistics = statistics_of(scan.link, scan.kept, catalog)
    if not statistics or not _is_a_good_start(scan, statistics, joined, catalog):
        return None
    end = statistics.subjects if scan.kept is first.pattern[0] else statistics.objects
    if not counts and statistics.count >= _WORTH_SEARCHING * end.distinct:
        return (*_distinct_ends(scan), *between, grouping)
    # A condition in the scan may reject most statements for less than it takes to count them.
    if statistics.count >= _WORTH_COUNTING * end.distinct and not scan.own:
        return (*_counted_ends(scan, weight if counts else None), *between, weighted)
    return None


def statistics_of(
    link: tree.Relationship, end: tree.Node, catalog: Catalog
) -> PredicateStatistics | None:
    """Those of the link's one predicate, in the graph of `end`."""
    match link.types, end.properties:
        case (only,), ((_, tree.Parameter(_, graph)),):
            for entry in catalog.graphs.values():
                if entry.id == graph:
                    return entry.statistics.get(catalog.predicates[only])
    return None


def _scan(match: tree.Match, used: set[Name]) -> _Scan | None:
    match match.pattern:
        case (
            tree.Node() as a,
            tree.Relationship(quantifier="", where=None) as link,
            tree.Node() as b,
        ):
            kept = [it for it in (a, b) if it.name in used] or [b]
            if len(kept) != 1 or link.name in used or not (graph_test(a) and graph_test(b)):
                return None
            assert a.name and kept[0].name
            listing = None if link.types else is_resource(a.name)
            parts = [it for it in parts_of(match.where) if it != listing]
            own = [
                it for it in parts if not {a.name, link.name, b.name} - {kept[0].name} & _names(it)
            ]
            if not indexed(tuple(parts)) and not any(
                _is_call(it, "rand", "randomUUID") for it in walk(match)
            ):
                others = [it for it in parts if it not in own]
                return _Scan(match, link, kept[0], kept[0].name, own, others)
    return None


def _counted_ends(scan: _Scan, weight: Name | None) -> tuple[Clause, ...]:
    pattern = scan.without_tests(scan.kept)
    counted = ((call("count"), weight),) if weight else ()
    return (
        replace(scan.match, pattern=pattern, scanned=scan.link),
        tree.With(
            ((scan.name, scan.name), *counted),
            keep_all=False,
            distinct=not weight,
            where=_is_ours(scan),
        ),
    )


def _distinct_ends(scan: _Scan) -> tuple[Clause, ...]:
    """The scan reads no property. Each end then needs only one statement that passes the tests."""
    is_first = scan.kept is scan.match.pattern[0]
    link, ends = replace(scan.link, name=Name("any")), (tree.Node(scan.name), tree.Node())
    pattern = (ends[not is_first], link, ends[is_first])
    where = all_of(*scan.own, _is_ours(scan), _has_statement(scan))
    return (
        tree.Match(pattern, scanned=link),
        tree.With(((scan.name, scan.name),), keep_all=False, distinct=True, where=where),
    )


def _each_vertex(scan: _Scan) -> Clause:
    is_subject = scan.kept is scan.match.pattern[0]
    listed = is_resource(scan.name) if is_subject else is_any(scan.name)
    return tree.Match((scan.kept,), all_of(listed, *scan.own, _has_statement(scan)))


def _is_ours(scan: _Scan) -> Expression:
    """Inside `coalesce`, or Neo4j would expect hardly any rows to be left."""
    return call("coalesce", graph_test(scan.kept), FALSE)


def _has_statement(scan: _Scan) -> Expression:
    match = tree.Match(scan.without_tests(scan.kept), all_of(*scan.others))
    return tree.Subquery("EXISTS", (match,))


class _NeedsEveryRow(Exception):
    pass


def _weighted(part: Any, weight: Name) -> Any:
    """With aggregates that take each row for `weight` equal ones."""
    match part:
        case tree.Call(distinct=True) | tree.Call("head", (tree.Call("collect"),)):
            return part
        case tree.Call("count", () | (tree.Constant(True),)):
            return call("sum", weight)
        case tree.Call("count", (counted,)):
            return call("sum", when(is_not_null(counted), weight))
        case tree.Call("sum", (summand,)):
            return call("sum", times(summand, weight))
        case tree.Call("collect" | "avg") | tree.Subquery():
            raise _NeedsEveryRow
    return map_children(part, lambda it: _weighted(it, weight))


def _is_a_good_start(
    scan: _Scan, statistics: PredicateStatistics, joined: Sequence[Clause], catalog: Catalog
) -> bool:
    """Whether each later pattern goes on from those before it, and none is far more selective."""
    found: set[Name | None] = {scan.name}
    for clause in joined:
        match clause:
            case tree.Match(
                (tree.Node() as a, tree.Relationship(Name()) as link, tree.Node() as b)
            ):
                assert link.name
                new = [it for it in (a, b) if it.name not in found]
                its = statistics_of(link, scan.kept, catalog)
                is_large = its and _FAR_FEWER * its.count >= statistics.count
                is_open = clause.where == is_not_null(prop(link.name, storage.RHO))
                if len(new) > 1 or not (is_large and is_open and all(map(graph_test, new))):
                    return False
                found |= {a.name, b.name}
            case tree.With() if not indexed(clause.where):
                continue
            case _:
                return False
    return True


def _is_planned_along(clause: Clause) -> bool:
    if isinstance(clause, tree.With):
        return not clause.skip
    return isinstance(clause, tree.Match) and not clause.optional


def _is_for_each_row(clause: Clause) -> bool:
    if isinstance(clause, tree.With):
        cuts = clause.order or clause.limit or clause.skip not in (None, tree.Constant(0))
        return clause.keep_all and not (cuts or _groups(clause))
    return isinstance(clause, tree.Match | tree.CallSubquery | tree.Unwind)


def _groups(clause: tree.With) -> bool:
    return clause.distinct or any(_is_call(it, *_AGGREGATES) for it in walk(clause.columns))


def _is_call(part: object, *functions: str) -> bool:
    return isinstance(part, tree.Call) and part.function in functions


def _names(part: object) -> set[Name]:
    return {it for it in walk(part) if isinstance(it, Name)}
