"""Maps the blank nodes of some statements into others. Cypher has no search that could do it."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from fst_neo4j.algorithms.constraint_search import Domain, Search
from fst_neo4j.algorithms.isomorphism import Labelled
from fst_neo4j.model.terms import TripleTerm, blank_nodes
from fst_neo4j.schema import keys
from fst_neo4j.store.bolt.connection import Row


class Extent(NamedTuple):
    """How strongly, where and when a triple holds, as it is stored."""

    degree: float
    place: str | None
    time: str | None


class Edge(NamedTuple):
    """A statement, with its ends as keys. A triple term is there in full."""

    subject: str
    type: str
    object: str
    extent: Extent


class _Step(NamedTuple):
    """A statement as seen from one of its ends."""

    type: str
    outgoing: bool
    extent: Extent


Supports = Callable[[Extent, Sequence[Extent]], bool]
"""Whether the statements of a triple hold what one statement asks for."""


def is_blank(key: str) -> bool:
    """A triple term that holds a blank node is mapped as one is, and its parts tie it down."""
    if key.startswith(keys.TRIPLE_MARK):
        return "_:" in key and any(blank_nodes(keys.decode(key)))
    return key.startswith("_:")


def parts(ends: Iterable[str]) -> Iterator[Edge]:
    """Edges from each triple term to its subject and its object. No type starts with a space."""
    for end in set(ends):
        if end.startswith(keys.TRIPLE_MARK) and isinstance(term := keys.decode(end), TripleTerm):
            for level in term.levels():
                for role, part in (("subject", level.subject), ("object", level.object)):
                    name = keys.encode(part) if isinstance(part, TripleTerm) else keys.key(part)
                    type_name = f" {role} {level.predicate}"
                    yield Edge(keys.encode(level), type_name, name, Extent(1.0, None, None))


def blank_parts(ends: Iterable[str]) -> list[Edge]:
    return list(dict.fromkeys(it for it in parts(filter(is_blank, ends)) if is_blank(it.subject)))


def edges(chunks: Iterable[Row]) -> list[Edge]:
    return [Edge(row[0], row[1], row[2], Extent(*row[3:])) for (rows,) in chunks for row in rows]


def labelled(vertices: Mapping[str, Hashable], statements: Iterable[Edge]) -> Labelled:
    """The blank nodes as a graph. A statement with a named end becomes part of a node's label."""
    named: dict[str, set[Hashable]] = defaultdict(set)
    between = []
    for subject, type_name, object_, extent in statements:
        if not is_blank(object_):
            named[subject].add((_Step(type_name, True, extent), object_))
        elif not is_blank(subject):
            named[object_].add((_Step(type_name, False, extent), subject))
        else:
            between.append((subject, (type_name, extent), object_))
    return Labelled({key: (it, frozenset(named[key])) for key, it in vertices.items()}, between)


def maps_into(
    pattern: Labelled,
    target: Iterable[Edge],
    supports: Supports,
    fits: Callable[[Any, str], bool] | None = None,
    vertices: Iterable[str] = (),
) -> bool:
    """Whether each blank node can be given a term so that `target` supports every statement.

    With `fits`, they take different ones of `vertices`, each of which must fit the node's label.
    """
    index = _Index(target, supports, frozenset(vertices))
    ties: dict[str, list[tuple[str, Hashable]]] = defaultdict(list)
    loops: dict[str, set[_Step]] = defaultdict(set)
    steps: dict[str, set[tuple[str, bool]]] = defaultdict(set)
    for subject, (type_name, extent), object_ in pattern.edges:
        steps[subject].add((type_name, True))
        steps[object_].add((type_name, False))
        if subject == object_:
            loops[subject].add(_Step(type_name, True, extent))
        else:
            ties[subject].append((object_, _Step(type_name, True, extent)))
            ties[object_].append((subject, _Step(type_name, False, extent)))

    @cache
    def domain(label: Any, loops: frozenset[_Step], steps: frozenset[tuple[str, bool]]) -> Domain:
        own, anchors = label
        return frozenset(
            key
            for key in index.fewest_candidates(anchors, steps)
            if (fits is None or fits(own, key))
            and all(index.holds(key, step, end) for step, end in anchors)
            and all(index.holds(key, step, key) for step in loops)
        )

    domains = {
        key: domain(label, frozenset(loops[key]), frozenset(steps[key]))
        for key, label in pattern.nodes.items()
    }
    follow = lru_cache(maxsize=1 << 16)(index.follow)
    return Search(domains, ties, follow, distinct=fits is not None).succeeds()


class _Index:
    def __init__(self, statements: Iterable[Edge], supports: Supports, vertices: Domain) -> None:
        self._supports, self._vertices = supports, vertices
        self._ends: dict[tuple[str, bool], dict[str, dict[str, list[Extent]]]] = defaultdict(dict)
        for subject, type_name, object_, extent in statements:
            extents = self._ends[type_name, True].setdefault(subject, {}).setdefault(object_, [])
            extents.append(extent)
            self._ends[type_name, False].setdefault(object_, {})[subject] = extents

    def holds(self, start: str, step: _Step, end: str) -> bool:
        extents = self._ends[step.type, step.outgoing].get(start, {}).get(end)
        return extents is not None and self._supports(step.extent, extents)

    def follow(self, step: Any, start: str) -> Domain:
        ends = self._ends[step.type, step.outgoing].get(start, {})
        return frozenset(end for end, it in ends.items() if self._supports(step.extent, it))

    def fewest_candidates(
        self, anchors: Iterable[tuple[_Step, str]], steps: Iterable[tuple[str, bool]]
    ) -> Collection[str]:
        """The shortest list that is sure to hold every term with these statements."""
        lists: list[Collection[str]] = [
            *(self._ends[step.type, not step.outgoing].get(end, {}) for step, end in anchors),
            *(self._ends[step] for step in steps),
        ]
        return min(lists, key=len) if lists else self._vertices
