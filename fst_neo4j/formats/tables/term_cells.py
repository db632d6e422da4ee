"""Reads the subjects, predicates and objects of one file."""

import re
import secrets

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.reifiers import is_named_by_content
from fst_neo4j.formats.tables.conventions import NUMERAL, Numbers
from fst_neo4j.literals.cells import CellReader, plain_value
from fst_neo4j.literals.meanings import Kind, meaning
from fst_neo4j.literals.quantity_datatypes import QUANTITY_DATATYPES
from fst_neo4j.literals.quantity_text import typed_quantity
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.terms import IRI, BlankNode, Literal, Term, relabelled

# The warnings look at this many names, so that memory stays bounded.
_REMEMBERED = 200_000
_SIMPLE_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.\-]*")
_PADDING = " \0\u200b\ufeff"
OTHER_DATE = re.compile(
    r"\d\d?([./-])\d\d?\1\d{4}|\d{4}([./])\d\d?\2\d\d?"
    r"|\d\d?[ -](?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\w*[ -]\d{4}"
)
SHEET_ERRORS = {"#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#SPILL!", "#VALUE!"}
_NUMERIC = ("integer", "decimal", "double", "float", "int", "long")
_CHECKED = {voc.XSD + name for name in (*_NUMERIC, "boolean", "date", "dateTime")}
_SHORT_TYPES = (*_NUMERIC, "string", "boolean", "date", "dateTime", "gYear", "anyURI")


class Terms:
    """Gives the file blank nodes of its own, and warns of names that look like slips."""

    def __init__(self, load: LoadContext) -> None:
        self._load = load
        self._base = load.base or voc.BASE
        self._cells = CellReader(self._base, load.prefixes)
        self._scope = "b" + secrets.token_hex(8)
        self._spellings: dict[str, str] = {}
        self._numbers: dict[bool, set[str]] = {True: set(), False: set()}
        self._warned: set[str] = set()

    def name(self, text: str) -> Term:
        """An RDF term, else a name."""
        if _SIMPLE_NAME.fullmatch(text):
            return self._noted(IRI(self._base + text))
        if text in SHEET_ERRORS:
            raise DataError(f"{text} is a spreadsheet's error", hint="Correct the formula.")
        text = text.strip(_PADDING) or text
        return self.written(text) or self._noted(self._cells.name(text))

    def subject(self, text: str) -> Term:
        # In a wide table, it is chance if a measurement equals a row's number.
        if text.isdecimal() and not self._load.options.columns:
            self._note_number(text, as_subject=True)
        return self.name(text)

    def predicate(self, text: str) -> IRI:
        term = self.name(text)
        return term if isinstance(term, IRI) else self._cells.predicate(text)

    def provenance(self, text: str) -> Term:
        """As `add` and `retract` read one."""
        return self.written(text) or self._cells.object(text)

    def reifier(self, text: str) -> IRI | BlankNode:
        if not isinstance(term := self.name(text), IRI | BlankNode):
            raise DataError(f"{quoted(text)} cannot be a reifier", hint="Write a name or an IRI.")
        return term

    def label(self, predicate: str, text: str) -> Literal | None:
        return self._cells.label(predicate, text)

    def object(self, text: str, numbers: Numbers | None = None) -> Term:
        """An RDF term, else a number, boolean, date or quantity, else a name."""
        if text[0].isalpha():
            may_be_value = len(text) in (4, 5) or "@" in text
            return (may_be_value and plain_value(text)) or self.name(text)
        if text.isdecimal():
            if literal := plain_value(text):
                self._note_number(text, as_subject=False)
            return literal or self.name(text)
        if literal := self.value(text, numbers):
            return literal
        if OTHER_DATE.fullmatch(text):
            self.warn_once(
                "date",
                f"The object {quoted(text)} was read as a name. For a date, write YYYY-MM-DD "
                "or set object_type (--object-type) to xsd:date.",
            )
        return self.name(text)

    def value(self, text: str, numbers: Numbers | None) -> Literal | None:
        return plain_value(_with_plain_number(text, numbers))

    def datatype(self, object_type: str) -> str:
        if object_type in _SHORT_TYPES:
            return voc.XSD + object_type
        term = self._cells.written_term(object_type) if object_type else None
        if not isinstance(term, IRI) or term == voc.LANG_STRING:
            raise DataError(
                f"{quoted(object_type)} is not an object_type",
                hint="Use name, text, or a datatype such as xsd:decimal.",
            )
        return str(term)

    def typed(self, text: str, datatype: str, numbers: Numbers) -> Literal:
        if datatype in QUANTITY_DATATYPES:
            return self._quantity(text, datatype, numbers)
        if datatype.removeprefix(voc.XSD) in _NUMERIC:
            text = _with_plain_number(text, numbers)
        elif datatype in (voc.BOOLEAN, voc.DATE_TIME) and (value := plain_value(text)):
            text = value.lexical
        literal = Literal(text, datatype)
        if datatype in _CHECKED and meaning(literal).kind in (Kind.OTHER, Kind.INVALID):
            raise DataError(
                f"{quoted(text)} is not an xsd:{datatype.removeprefix(voc.XSD)}",
                hint="Correct it, or choose another object_type.",
            )
        return literal

    def _quantity(self, text: str, datatype: str, numbers: Numbers) -> Literal:
        text = _with_plain_number(text, numbers, any_unit=True)
        if not typed_quantity(text, datatype):
            self.warn_once(
                "quantity",
                f"The object {quoted(text)} is not a number with a UCUM unit that its "
                "object_type allows, so it has no value to compare.",
            )
        return Literal(text, datatype)

    def written(self, text: str) -> Term | None:
        term = self._cells.written_term(text)
        return term and relabelled(term, self._own)

    def _own(self, node: BlankNode) -> BlankNode:
        return node if is_named_by_content(node.label) else BlankNode(f"{self._scope}_{node.label}")

    def _noted(self, iri: IRI) -> IRI:
        if len(self._spellings) < _REMEMBERED and len(name := iri[len(self._base) :]) < 100:
            first = self._spellings.setdefault(name.lower(), name)
            if first != name and len(self._warned) < 10:
                self.warn_once(
                    name.lower() + " ",
                    f"The names {quoted(first)} and {quoted(name)} differ only in letter case, "
                    "and stay apart.",
                )
        return iri

    def _note_number(self, text: str, *, as_subject: bool) -> None:
        if text in self._numbers[not as_subject]:
            self.warn_once(
                "number",
                f"The object {text} was read as a number, but is also a subject. If objects are "
                "identifiers, set object_type (--object-type) to name.",
            )
        elif len(self._numbers[as_subject]) < _REMEMBERED:
            self._numbers[as_subject].add(text)

    def warn_once(self, topic: str, message: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            self._load.warn(message)


def _with_plain_number(text: str, numbers: Numbers | None, *, any_unit: bool = False) -> str:
    """`1,5 kg` as `1.5 kg`."""
    if numbers is None:
        return text
    signed = "-" + text[1:] if text[0] == "−" else text
    if not (found := NUMERAL.match(signed)):
        return text
    unit = signed[found.end() :].replace("\u00a0", " ").replace("\u202f", " ")
    if not unit:
        return numbers.plain(found[0])
    one = typed_quantity("1" + unit, voc.QUANTITY) if any_unit else plain_value("1" + unit)
    return numbers.plain(found[0]) + unit if one and unit[0] == " " else text
