"""Makes one statement or vertex from the fields of a row."""

from collections.abc import Callable
from typing import Any

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.load_options import BLURRED
from fst_neo4j.formats.tables.fields import PLACES, TIMES, CellError, Cells, Fields, LeftOut
from fst_neo4j.formats.tables.term_cells import Terms
from fst_neo4j.literals.labels import NAMES as LABEL_NAMES
from fst_neo4j.model.evidence import Evidence
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Addition, Assertion, Statement, Vertex
from fst_neo4j.model.terms import IRI, Literal, Term, TripleTerm

Mapper = Callable[[Cells], Addition | LeftOut]

# Several times as fast as a named tuple's own constructor.
_new = tuple.__new__
_ONLY_OBJECTS = (Literal, TripleTerm)


def mapper(fields: Fields, terms: Terms, load: LoadContext) -> Mapper:
    subject_of, predicate_of, object_of = fields.subject, fields.predicate, fields.object
    degree_of, mapped = fields.degree, fields.mapped
    placed = not mapped.keys().isdisjoint((*PLACES, "place_blur"))
    situated = not mapped.keys().isdisjoint((*PLACES, *TIMES, *BLURRED, "graph"))
    nowhere = load.graph, None, None, None

    def situation(cells: Cells) -> tuple[IRI | None, Place | None, Any, Any]:
        graph = fields.graph(cells) or load.graph
        place = fields.place_by_crs[load.crs_of(graph)](cells) if placed else None
        time, reference = fields.time(cells), fields.reference(cells)
        try:
            load.admit(graph, place, time, reference)
        except DataError as error:
            raise CellError(error, *(TIMES if "the times" in error.message else PLACES)) from None
        return graph, place, time, reference

    def addition(cells: Cells) -> Addition | LeftOut:
        predicate, object_ = predicate_of(cells), object_of(cells)
        if object_ is None and predicate is not None:
            return LeftOut.NO_OBJECT
        subject, degree = subject_of(cells), degree_of(cells)
        if type(degree) is LeftOut:
            return degree
        if subject is None:
            raise _lacking("subject")
        graph, place, time, reference = situation(cells) if situated else nowhere
        if predicate is None:
            if object_ is not None:
                raise _lacking("predicate")
            if degree is None and place is None and subject[0] == 1 and "predicate" in mapped:
                terms.warn_once(
                    "lone",
                    f"A row that holds only {quoted(subject[1])} states a vertex. "
                    "If it is a footer or a remark, delete it.",
                )
            return graph, _vertex(subject, degree, place, time or reference)
        if type(subject[1]) in _ONLY_OBJECTS:
            raise _misplaced(subject[1])
        if predicate[1].endswith(LABEL_NAMES) and type(object_[1]) is IRI:
            object_ = object_[0], terms.label(predicate[1], fields.object_text(cells)) or object_[1]
        rho = predicate[0] if degree is None or predicate[0] < degree else degree
        parts = subject[1], predicate[1], object_[1], rho, place, time, reference
        return graph, _new(Assertion, (_new(Statement, parts), subject[0], object_[0], ()))

    def claimed_addition(cells: Cells) -> Addition | LeftOut:
        found = addition(cells)
        if isinstance(found, LeftOut) or isinstance(found[1], Vertex):
            return found
        graph, assertion = found[0], found[1]
        provenance, reifier = fields.provenance(cells), fields.reifier(cells)
        if provenance is not None or reifier is not None:
            own = assertion.statement
            assertion = assertion._replace(
                listed=(Evidence(own.degree, own.reference, provenance, reifier),)
            )
        return graph, load.marked(assertion, fields.inherited(cells))

    is_bare = mapped.keys().isdisjoint(("provenance", "reifier", "inherited"))
    return addition if is_bare else claimed_addition


def _vertex(
    subject: tuple[float, Term], degree: float | None, place: Place | None, time: object
) -> Vertex:
    if time:
        error = DataError(
            "a row with no predicate and no object states a vertex, which has no time",
            hint="Complete the statement, or leave the time out. To make a statement of each "
            "other cell of the row, add --columns all.",
        )
        raise CellError(error, *TIMES)
    stated = degree is not None or subject[0] < 1 or place is None
    mu = subject[0] if degree is None else min(degree, subject[0])
    return Vertex(subject[1], mu, place, stated, place is not None)


def _lacking(field: str) -> CellError:
    return CellError(DataError(f"the {field} is missing", hint="Fill it in."), field)


def _misplaced(term: Term) -> CellError:
    hint = "Write a name without quotes, or an IRI in angle brackets."
    what = "literal" if isinstance(term, Literal) else "triple term"
    error = DataError(f"the {what} {quoted(term)} can only be an object", hint=hint)
    return CellError(error, "subject")
