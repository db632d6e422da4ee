"""Brings each reifier's triples together, and then each triple's annotations.

An annotation may come anywhere in its file, so both are joins. They are done a bin at a time.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fst_neo4j.errors import DataError
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.rdf.annotation_values import AnnotationValues
from fst_neo4j.formats.rdf.quad_bins import Bins
from fst_neo4j.formats.rdf.reification import Node, Reifications, is_part
from fst_neo4j.formats.rdf.special_predicates import PROPERTIES
from fst_neo4j.model.terms import IRI, BlankNode, Literal, Term, TripleTerm, blank_nodes
from fst_neo4j.model.vocabulary import CLAIM_DEGREE, REIFIES
from fst_neo4j.spool import Spool

Quad = tuple[IRI | None, IRI | BlankNode, IRI, Term]
Pairs = list[tuple[IRI, Term]]

_CERTAIN: Pairs = [(IRI(CLAIM_DEGREE), Literal("1"))]


class Annotation(NamedTuple):
    quad: Quad
    said: Pairs
    """Its `fst:` properties."""
    reifier: IRI | BlankNode | None = None
    details: Pairs | None = None
    """All the other triples of a blank reifier that nothing else mentions. They are left out of
    the ordinary ones, since the reifier may be given another label."""


class JoinedFile:
    """A file's quads, by the bins of their subjects."""

    def __init__(
        self, quads: Iterable[Quad], size: int, values: AnnotationValues, load: LoadContext
    ) -> None:
        spool, self._values, self._load = Spool(), values, load
        self._ordinary, self._special, self._quoted, self.on_resources = (
            Bins[Quad](spool, size) for _ in range(4)
        )
        self._uses = Bins[tuple[Term, IRI]](spool, size)
        self._taken = Bins[Term](spool, size)
        self.annotations = Bins[Annotation](spool, size)
        self.positions = range(self.annotations.count)
        for quad in quads:
            self._sort(quad)
        for position in self.positions:
            self._join(position)

    def ordinary(self, position: int) -> Iterator[Quad]:
        """Those that are no part of an annotation. Some of them have one."""
        taken = set(self._taken[position])
        return (it for it in self._ordinary[position] if it[1] not in taken)

    def _sort(self, quad: Quad) -> None:
        graph, subject, predicate, object_ = quad
        is_special = predicate in PROPERTIES or (self._load.reified and is_part(predicate, object_))
        if isinstance(object_, TripleTerm):
            is_special |= predicate == REIFIES
            if object_.predicate in PROPERTIES:
                self._quoted.add(object_.subject, _quad(graph, object_))
            for node in blank_nodes(object_):
                self._uses.add(node, (node, predicate))
        elif not isinstance(object_, Literal) and (
            not is_special or (isinstance(object_, BlankNode) and predicate in PROPERTIES)
        ):
            self._uses.add(object_, (object_, predicate))
        (self._special if is_special else self._ordinary).add(subject, quad)

    def _join(self, position: int) -> None:
        reified: dict[Node, dict[TripleTerm, None]] = defaultdict(dict)
        said: dict[Node, Pairs] = defaultdict(list)
        older, quoted = Reifications(), set(self._quoted[position])
        for quad in self._special[position]:
            graph, subject, predicate, object_ = quad
            if predicate == REIFIES and isinstance(object_, TripleTerm):
                reified[graph, subject][object_] = None
            elif predicate not in PROPERTIES:
                older.take((graph, subject), predicate, object_)
            elif quad in quoted:
                self._ordinary.add(subject, quad)
            else:
                said[graph, subject].append((predicate, object_))
        if reified or self._load.reified:
            self._join_reifiers(position, reified, said, older)
        for (graph, subject), pairs in said.items():
            for pair in pairs:
                self.on_resources.add(subject, (graph, subject, *pair))

    def _join_reifiers(
        self,
        position: int,
        reified: dict[Node, dict[TripleTerm, None]],
        said: dict[Node, Pairs],
        older: Reifications,
    ) -> None:
        """Takes what they say out of `said`."""
        graphs: dict[Term, set[IRI | None]] = defaultdict(set)
        for graph, node in (*reified, *older):
            graphs[node].add(graph)
        used = {it: by for it, by in self._uses[position] if it in graphs}
        details: dict[Node, Pairs] = defaultdict(list)
        for graph, subject, predicate, object_ in self._ordinary[position]:
            if subject in graphs:
                graphs[subject].add(graph)
                details[graph, subject].append((predicate, object_))
        for node, triples in reified.items():
            (graph, reifier), own, others = node, said.pop(node, []), details.get(node, [])
            is_shared = reifier in used or len(graphs[reifier]) > 1
            is_private = isinstance(reifier, BlankNode) and not is_shared and len(triples) == 1
            is_visible = is_shared or bool(others) or not own
            if is_private and others:
                self._taken.add(reifier, reifier)
            for triple in triples:
                found = Annotation(_quad(graph, triple), own)
                if is_visible and is_private:
                    found = found._replace(reifier=reifier, details=others)
                elif is_visible or isinstance(reifier, IRI):
                    found = found._replace(reifier=reifier)
                    if is_visible:
                        self._ordinary.add(reifier, (graph, reifier, IRI(REIFIES), triple))
                self.annotations.add(triple.subject, found)
        for node in older:
            by = details[node][0][0] if node in details else used.get(node[1])
            self._join_older(older, node, said.pop(node, []), by)

    def _join_older(self, older: Reifications, node: Node, said: Pairs, by: IRI | None) -> None:
        """An `rdf:Statement` node, which is used `by` some other predicate too, or by none."""
        try:
            subject, predicate, object_ = older.triple(node)
        except DataError as error:
            self._values.fault(error, Literal(older.first_word(node)))
        else:
            quad = node[0], subject, predicate, object_
            self.annotations.add(subject, Annotation(quad, said or _CERTAIN))
        if by:
            self._load.warn(
                f"<{by}> says nothing of a statement's degree, place or time. The "
                "rdf:Statement nodes that are used with it are kept as plain triples too."
            )
            for pair in older.description(node):
                self._ordinary.add(node[1], (*node, *pair))


def _quad(graph: IRI | None, triple: TripleTerm) -> Quad:
    return graph, triple.subject, triple.predicate, triple.object
