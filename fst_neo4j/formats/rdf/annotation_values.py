"""Reads the values of the `fst:` properties, on an annotation or on a resource."""

from collections.abc import Iterable
from typing import Any

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.faults import LISTED_FAULTS, Faults
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.memo import Memo
from fst_neo4j.formats.rdf.document import Document
from fst_neo4j.formats.rdf.special_predicates import PROPERTIES
from fst_neo4j.literals.blur_text import as_place_blur, as_time_blur, with_blur
from fst_neo4j.literals.inheritance import checked_mark
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.time_text import as_instant, as_time, reference_in
from fst_neo4j.model.degrees import as_degree
from fst_neo4j.model.places import Place
from fst_neo4j.model.terms import IRI, BlankNode, Literal, Term, ntriples
from fst_neo4j.model.times import Interval
from fst_neo4j.model.vocabulary import FST

Values = dict[str, Any]
"""By the local names of their properties."""

_BLURRED = {"placeBlur": "place", "timeBlur": "time"}


class AnnotationValues:
    def __init__(self, document: Document, load: LoadContext) -> None:
        self._document, self._load = document, load
        self._values = Memo(self._value)
        self.faults = Faults(load, document.name, "annotation")

    def read(
        self, graph: IRI | None, said: Iterable[tuple[IRI, Term]], about: tuple[Term, ...]
    ) -> Values | None:
        """None if one of them is bad, which is then among the faults."""
        values: Values = {}
        paired: Values = {}
        # A blur is read after the place or time that it belongs to.
        for predicate, written in sorted(said, key=lambda it: PROPERTIES[it[0]] in _BLURRED):
            name = PROPERTIES[predicate]
            try:
                value = self._values[name, written, self._load.crs_of(graph)]
                if isinstance(value, Place):
                    self._load.admit(graph, value)
                elif isinstance(value, Interval):
                    self._load.admit(graph, None, value)
                    if name == "time" and (reference := reference_in(written)):
                        paired["reference"] = reference
                if values.setdefault(name, value) != value:
                    raise DataError(
                        f"{quoted(written)} is its second value",
                        hint="Give each claim an annotation of its own: {| … |} {| … |}.",
                    )
                if owner := _BLURRED.get(name):
                    values[owner] = with_blur(values.get(owner), value)
            except DataError as error:
                whose = " ".join(map(ntriples, about)) if about[1:] else about[0]
                short = predicate.removeprefix(FST)
                error.message = f"fst:{short} of {quoted(whose, 200)}: {error.message}"
                self.fault(error, written, short)
                return None
        return paired | values

    def fault(self, error: DataError, written: Term, name: str = "") -> None:
        is_listed = self.faults.count < LISTED_FAULTS
        near = [name, written.lexical] if is_listed and isinstance(written, Literal) else []
        self.faults.add(self._document.error(error.message, error.hint, near))

    def _value(self, key: tuple[str, Term, str]) -> Any:
        name, written, crs = key
        if name == "reifier" and not isinstance(written, IRI | BlankNode):
            raise DataError(f"{quoted(written)} is not a resource", hint="Write an IRI.")
        if name in ("provenance", "reifier"):
            return written
        if not isinstance(written, Literal):
            raise DataError(f"{quoted(written)} is not a literal", hint="Write the value itself.")
        if name in ("place", "objectPlace"):
            return as_place(written, crs, self._load.warn)
        if name in _BLURRED:
            return as_place_blur(written) if name == "placeBlur" else as_time_blur(written)
        if name in ("time", "reference"):
            return as_time(written) if name == "time" else as_instant(written)
        return (checked_mark if name == "inherited" else as_degree)(written.lexical)
