"""Reads a table's cell, or a string given to the API, as a term."""

import builtins
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.literals import labels
from fst_neo4j.literals.meanings import Kind, from_python, meaning
from fst_neo4j.literals.quantity_text import parse_quantity
from fst_neo4j.literals.track_text import is_track
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.degrees import as_degree
from fst_neo4j.model.names import name_iri, resolve
from fst_neo4j.model.places import PLANAR
from fst_neo4j.model.terms import (
    ABSOLUTE_IRI,
    BLANK_LABEL,
    DIRECTED_TAG,
    IRI,
    MAX_NESTING,
    BlankNode,
    Literal,
    Term,
    TripleTerm,
    too_nested,
    unescape,
    well_formed,
)

_DEGREE_PREFIX = re.compile(r"(0?\.[0-9]+|1\.0+)\s*/\s*(?=\S)")
_OTHER_SPACE = re.compile(r"[\u00a0\u2000-\u200a\u202f\u3000]")
_URL = re.compile(r"(?:[A-Za-z][A-Za-z0-9+.\-]*://|urn:|mailto:)\S+")
_LITERAL = re.compile(
    rf'"((?:[^"\\]|\\.)*)"(?:@({DIRECTED_TAG.pattern})|\^\^([^ \t\r\n]+))?', re.DOTALL
)
_BLANK = re.compile(f"_:({BLANK_LABEL.pattern})")
_PART = r"\s*+(?>(<[^<>\s]*>|\S+))"
_TRIPLE = re.compile(rf"<<\({_PART}{_PART}(.+)\)>>", re.DOTALL)
_COMPARISON = re.compile("[<>=≤≥]")
_NUMBER = re.compile(r"[+-]?(?:(?:0|[1-9][0-9]*)(\.[0-9]+)?|(\.[0-9]+))([eE][+-]?[0-9]+)?")
_DATE = re.compile(r"(-?[0-9]{4,}-[0-9]{2}-[0-9]{2})(?:[T ]([0-9]{2}:[0-9]{2})(:[0-9.]+)?(\S*))?")


def split_degree(cell: str) -> tuple[float, str]:
    """`0.9/60 kg` is the cell `60 kg` to the degree 0.9."""
    if "/" in cell and (found := _DEGREE_PREFIX.match(cell)):
        return as_degree(found[1]), cell[found.end() :]
    return 1.0, cell


@dataclass(frozen=True)
class CellReader:
    base: str = voc.BASE
    prefixes: Mapping[str, str] = field(default_factory=lambda: voc.COMMON_PREFIXES)

    def object(self, cell: builtins.object) -> Term:
        """An RDF term, else a number, boolean, date or quantity, else a name."""
        if type(cell) is not str:
            return from_python(cell)
        text = _trimmed(cell)
        return self.written_term(text) or plain_value(text) or self.name(text)

    def label(self, predicate: str, cell: builtins.object) -> Literal | None:
        """After an stRDFS label's predicate, what spells a place or time is text, and no name."""
        namespaces = voc.STRDFS, self.prefixes.get("strdfs", voc.STRDFS)
        if type(cell) is not str or labels.label_namespace(predicate) not in namespaces:
            return None
        if self.written_term(text := _trimmed(cell)) or plain_value(text):
            return None
        # Any coordinates are on the plane. A faulty point set is reported when it is stored.
        spelled = _COMPARISON.search(text) or labels.meaning_of_label(
            predicate, Literal(text), PLANAR
        )
        return Literal(text) if spelled else None

    def subject(self, cell: builtins.object) -> IRI | BlankNode:
        """An RDF term, else a name."""
        if isinstance(cell, IRI | BlankNode | Literal | TripleTerm):
            term = well_formed(cell)
        else:
            text = _trimmed("" if cell is None else str(cell))
            term = self.written_term(text) or self.name(text)
        if isinstance(term, TripleTerm):
            raise DataError(
                f"the triple term {quoted(term)} can only be an object",
                hint="Let a reifier stand for it: add `r rdf:reifies <<( … )>>`, and speak of r.",
            )
        if isinstance(term, Literal):
            raise DataError(
                f"the literal {quoted(term)} can only be an object",
                hint="Write a name without quotes, or an IRI in angle brackets.",
            )
        return term

    def predicate(self, cell: builtins.object) -> IRI:
        term = self.subject(cell)
        if isinstance(term, BlankNode):
            raise DataError(f"the blank node {term} cannot be a predicate", hint="Give it a name.")
        return term

    def name(self, text: str) -> IRI:
        """Names that look the same are the same, however their accents and spaces are encoded."""
        if not text.isascii():
            text = _OTHER_SPACE.sub(" ", unicodedata.normalize("NFC", text))
        return name_iri(text, self.base)

    def written_term(self, text: str) -> Term | None:
        """The term, if the text is written as in Turtle or is a URL."""
        try:
            if text[0] == '"' and (found := _LITERAL.fullmatch(text)):
                datatype = self._iri(found[3]) if found[3] else voc.STRING
                if datatype is None:
                    raise ValueError(f"its datatype {found[3]} is neither <…> nor a known prefix")
                lexical = unescape(found[1])
                return (
                    Literal.tagged(lexical, found[2])
                    if found[2]
                    else Literal(lexical, str(datatype))
                )
            if text.startswith("<<(") and text.endswith(")>>"):
                return self._triple(text)
            if text[0] == "_" and (found := _BLANK.fullmatch(text)):
                return BlankNode(found[1])
            return self._iri(text)
        except ValueError as error:
            raise DataError(
                f"{quoted(text)} is not an RDF term: {error}",
                hint="Correct it, or set object_type to text to keep it as it is.",
            ) from None

    def _triple(self, text: str) -> TripleTerm:
        """Its parts are cells too, of which only the last may hold spaces."""
        heads: list[tuple[IRI | BlankNode, IRI]] = []
        while text.startswith("<<(") and text.endswith(")>>"):
            if len(heads) == MAX_NESTING:
                raise too_nested()
            if not (found := _TRIPLE.fullmatch(text)) or not (text := found[3].strip()):
                raise ValueError("a triple term is <<( subject predicate object )>>")
            if found[1].startswith(("<<", '"')):
                raise ValueError("the subject of a triple term is an IRI or a blank node")
            predicate = IRI(voc.RDF + "type") if found[2] == "a" else self.predicate(found[2])
            heads.append((self.subject(found[1]), predicate))
        if (last := self.written_term(text) or plain_value(text)) is None and text.split()[1:]:
            raise ValueError("a triple term has three parts, and text with spaces needs quotes")
        term = TripleTerm(*heads.pop(), last or self.name(text))
        while heads:
            term = TripleTerm(*heads.pop(), term)
        return term

    def _iri(self, text: str) -> IRI | None:
        if text[0] == "<" and text[-1] == ">":
            iri = resolve(unescape(text[1:-1]), self.base)
            return IRI(iri) if ABSOLUTE_IRI.fullmatch(iri) else None
        if ":" not in text:
            return None
        if _URL.fullmatch(text):
            return IRI(re.sub(r'[<>"{}|^`\\\x00-\x1f]', lambda c: f"%{ord(c[0]):02X}", text))
        prefix, _, local = text.partition(":")
        namespace = self.prefixes.get(prefix) or voc.IMPLIED_PREFIXES.get(prefix)
        if namespace and " " not in local:
            iri = namespace + local
            return IRI(iri) if ABSOLUTE_IRI.fullmatch(iri) else None
        return None


def plain_value(text: str) -> Literal | None:
    """The number, boolean, ISO date, quantity or track that a text is, if it is one."""
    if found := _NUMBER.fullmatch(text):
        is_decimal = found[1] or found[2]
        return Literal(text, voc.DOUBLE if found[3] else voc.DECIMAL if is_decimal else voc.INTEGER)
    if text.lower() in ("true", "false"):
        return Literal(text.lower(), voc.BOOLEAN)
    if found := _DATE.fullmatch(text):
        day, clock, seconds, zone = found.groups()
        literal = (
            Literal(f"{day}T{clock}{seconds or ':00'}{zone}", voc.DATE_TIME)
            if clock
            else Literal(day, voc.DATE)
        )
        return literal if meaning(literal).kind in (Kind.DATE, Kind.DATE_TIME) else None
    if is_track(text):
        return Literal(text, voc.TRACK)
    return Literal(text, voc.QUANTITY) if parse_quantity(text) else None


def _trimmed(cell: str) -> str:
    if text := cell.strip():
        return text
    raise DataError("a term is empty", hint="Give a name, an IRI or a value.")
