"""Checks the stRDFS labels of a file, and applies them while it is read (papers 2 and 3).

The store would apply them too, but only by writing each statement twice.
"""

from collections import defaultdict

from fst_neo4j.errors import DataError
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.memo import Memo
from fst_neo4j.literals import labels
from fst_neo4j.literals.inheritance import Extent, inherit
from fst_neo4j.literals.point_sets import PointSet, is_point_set
from fst_neo4j.model.statements import Assertion
from fst_neo4j.model.terms import IRI, Literal, Term


class FileLabels:
    """Add them all before applying any."""

    def __init__(self, load: LoadContext, predicates: set[str]) -> None:
        self._load, self._predicates = load, predicates
        self._given: dict[tuple[IRI | None, Term], list[PointSet]] = defaultdict(list)
        self._extents = Memo(self._combine)

    def add(self, graph: IRI | None, subject: Term, predicate: IRI, value: Term) -> None:
        if not isinstance(value, Literal):
            return
        try:
            found = labels.read_label(predicate, value, self._load.crs_of(graph), self._load.warn)
        except DataError:
            if is_point_set(value):
                raise
            self._load.warn(labels.gives_nothing(value))
        else:
            if subject in self._predicates and labels.can_be_labelled(str(subject)):
                self._given[graph, subject] += found

    def apply(self, graph: IRI | None, assertion: Assertion) -> list[Assertion]:
        statement = assertion.statement
        if (graph, statement.predicate) not in self._given:
            return [assertion]
        made = inherit(assertion, self._extents[graph, statement.predicate])
        return [it.like(assertion) for it in made]

    def _combine(self, labelled: tuple[IRI | None, IRI]) -> list[Extent]:
        return labels.extents_of_predicate(labelled[1], self._given[labelled])
