"""RDF terms. They keep exactly what was written; `literals.meanings` says what they mean."""

import re
import uuid
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.model.vocabulary import LANG_STRING, STRING


class IRI(str):
    """An IRI. Where a plain string would be read as a name or as text, this stays an IRI."""

    __slots__ = ()

    def __repr__(self) -> str:
        return f"IRI({str.__repr__(self)})"


@dataclass(frozen=True, slots=True)
class BlankNode:
    label: str

    @staticmethod
    def fresh() -> "BlankNode":
        return BlankNode("b" + uuid.uuid4().hex)

    def __str__(self) -> str:
        return f"_:{self.label}"


@dataclass(frozen=True, slots=True, eq=False)
class Literal:
    """A literal. Language tags keep their letter case, and compare without it, as in RDF."""

    lexical: str
    datatype: str = STRING
    language: str | None = None

    def __post_init__(self) -> None:
        if self.language:
            object.__setattr__(self, "datatype", LANG_STRING)

    def _identity(self) -> tuple[str, str, str | None]:
        return self.lexical, self.datatype, self.language.lower() if self.language else None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Literal) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __str__(self) -> str:
        text = '"' + self.lexical.translate(_ESCAPES) + '"'
        if self.language:
            return f"{text}@{self.language}"
        return text if self.datatype == STRING else f"{text}^^<{self.datatype}>"


Term: TypeAlias = IRI | BlankNode | Literal
T = TypeVar("T", bound=Term)

TRUE = Literal("true", "http://www.w3.org/2001/XMLSchema#boolean")
FALSE = Literal("false", TRUE.datatype)

ABSOLUTE_IRI = re.compile(r'[A-Za-z][A-Za-z0-9+.\-]*:[^\x00-\x20<>"{}|^`\\]*')
LANGUAGE_TAG = re.compile(r"[A-Za-z]+(?:-[A-Za-z0-9]+)*")
BLANK_LABEL = re.compile(r"\w[\w.\-]*")
NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

_ANY_TEXT = re.compile(".*", re.DOTALL)
_AS_IRI = "Begin it with a scheme, and percent-encode spaces and quotation marks."
_ESCAPES = {code: f"\\u{code:04X}" for code in (*range(0x20), 0x7F)} | {
    ord(character): "\\" + letter
    for character, letter in zip('\t\b\n\r\f"\\', 'tbnrf"\\', strict=True)
}
_UNESCAPED = dict(zip("tbnrf\"'\\", "\t\b\n\r\f\"'\\", strict=True))
_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.?)", re.DOTALL)


def ntriples(term: Term) -> str:
    return f"<{term}>" if isinstance(term, IRI) else str(term)


def well_formed(term: T) -> T:
    """For a term that a program made. Those that were read from text need no check."""
    parts: list[tuple[str, object, re.Pattern[str], str]] = []
    if isinstance(term, IRI):
        parts.append(("an absolute IRI", term, ABSOLUTE_IRI, _AS_IRI))
    elif isinstance(term, BlankNode):
        parts.append(("a blank node's label", term.label, BLANK_LABEL, "Use letters and digits."))
    else:
        parts.append(("a string", term.lexical, _ANY_TEXT, "Give the value without Literal(…)."))
        parts.append(("a datatype's IRI", term.datatype, ABSOLUTE_IRI, _AS_IRI))
        if term.language is not None and term.language != "":
            parts.append(("a language tag", term.language, LANGUAGE_TAG, "Give one like en-GB."))
    for what, part, form, hint in parts:
        if not (isinstance(part, str) and form.fullmatch(part)):
            raise DataError(f"{quoted(part)} is not {what}", hint=hint)
    return term


def unescape(text: str) -> str:
    """Undo the backslash escapes of Turtle and SPARQL. Raises ValueError on a wrong one."""

    def character(match: re.Match[str]) -> str:
        escape = match[1]
        if escape in _UNESCAPED:
            return _UNESCAPED[escape]
        code = int(escape[1:], 16) if escape[1:] else -1
        if 0 <= code < 0xD800 or 0xDFFF < code <= 0x10FFFF:
            return chr(code)
        raise ValueError(f"{match[0]} is not a valid escape")

    return _ESCAPE.sub(character, text) if "\\" in text else text
