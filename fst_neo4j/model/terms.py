"""RDF terms. They keep exactly what was written; `literals.meanings` says what they mean."""

import copyreg
import re
import uuid
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from fst_neo4j.errors import DataError, LimitError, quoted
from fst_neo4j.model.vocabulary import DIR_LANG_STRING, LANG_STRING, STRING

MAX_NESTING = 32
"""How many triple terms may lie one inside the other."""
DIRECTIONS = ("ltr", "rtl")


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
    direction: str | None = None
    """`ltr` or `rtl`, beside a language tag."""

    def __post_init__(self) -> None:
        if self.language:
            object.__setattr__(self, "datatype", DIR_LANG_STRING if self.direction else LANG_STRING)

    @staticmethod
    def tagged(lexical: str, tag: str | None) -> "Literal":
        """A string with a tag as `tag` gives it, or with none."""
        language, _, direction = (tag or "").partition("--")
        return Literal(lexical, STRING, language or None, direction or None)

    @property
    def tag(self) -> str | None:
        """What follows the `@` in Turtle: `en-GB`, or `ar--rtl`."""
        return f"{self.language}--{self.direction}" if self.direction else self.language

    def _identity(self) -> tuple[str, str, str | None, str | None]:
        language = self.language.lower() if self.language else None
        return self.lexical, self.datatype, language, self.direction

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Literal) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __str__(self) -> str:
        text = '"' + self.lexical.translate(_ESCAPES) + '"'
        if self.language:
            return f"{text}@{self.tag}"
        return text if self.datatype == STRING else f"{text}^^<{self.datatype}>"

    def __repr__(self) -> str:
        direction = f", direction={self.direction!r}" if self.direction else ""
        return (
            f"Literal(lexical={self.lexical!r}, datatype={self.datatype!r}, "
            f"language={self.language!r}{direction})"
        )


def _restore(literal: Literal, state: list[object]) -> None:
    """The first release pickled no direction."""
    for name, value in zip(Literal.__slots__, (*state, None), strict=False):
        object.__setattr__(literal, name, value)


# Not in the class, where some releases of Python let `dataclass` overwrite it.
Literal.__setstate__ = _restore  # type: ignore[attr-defined]


@dataclass(frozen=True, slots=True)
class TripleTerm:
    """A triple as the object of a statement. It is spoken of, and not asserted."""

    subject: IRI | BlankNode
    predicate: IRI
    object: "Term"

    def __post_init__(self) -> None:
        if isinstance(self.object, TripleTerm) and sum(1 for _ in self.levels()) > MAX_NESTING:
            raise too_nested()

    def levels(self) -> Iterator["TripleTerm"]:
        """Itself and those inside it. Only an object can be a triple term."""
        level: Term = self
        while isinstance(level, TripleTerm):
            yield level
            level = level.object

    def __str__(self) -> str:
        return f"<<( {ntriples(self.subject)} <{self.predicate}> {ntriples(self.object)} )>>"


# A load spools millions of terms, and a dataclass's own way to be pickled is slow.
copyreg.pickle(BlankNode, lambda it: (BlankNode, (it.label,)))
copyreg.pickle(Literal, lambda it: (Literal, (it.lexical, it.datatype, it.language, it.direction)))
copyreg.pickle(TripleTerm, lambda it: (TripleTerm, (it.subject, it.predicate, it.object)))

Term: TypeAlias = IRI | BlankNode | Literal | TripleTerm
T = TypeVar("T", bound=Term)

TRUE = Literal("true", "http://www.w3.org/2001/XMLSchema#boolean")
FALSE = Literal("false", TRUE.datatype)

ABSOLUTE_IRI = re.compile(r'[A-Za-z][A-Za-z0-9+.\-]*:[^\x00-\x20<>"{}|^`\\]*')
LANGUAGE_TAG = re.compile(r"[A-Za-z]+(?:-[A-Za-z0-9]+)*")
DIRECTED_TAG = re.compile(f"{LANGUAGE_TAG.pattern}(?:--(?:ltr|rtl))?")
BLANK_LABEL = re.compile(r"\w[\w.\-]*")
NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

_ANY_TEXT = re.compile(".*", re.DOTALL)
_DIRECTION = re.compile("|".join(DIRECTIONS))
_AS_IRI = "Begin it with a scheme, and percent-encode spaces and quotation marks."
_ESCAPES = {code: f"\\u{code:04X}" for code in (*range(0x20), 0x7F)} | {
    ord(character): "\\" + letter
    for character, letter in zip('\t\b\n\r\f"\\', 'tbnrf"\\', strict=True)
}
_UNESCAPED = dict(zip("tbnrf\"'\\", "\t\b\n\r\f\"'\\", strict=True))
_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.?)", re.DOTALL)


def ntriples(term: Term) -> str:
    return f"<{term}>" if isinstance(term, IRI) else str(term)


def too_nested() -> LimitError:
    return LimitError(
        f"more than {MAX_NESTING} triple terms lie one inside the other",
        hint="Give an inner one a reifier, and use that in its place.",
    )


def innermost(term: Term) -> IRI | BlankNode | Literal:
    """The last object of a triple term, and any other term itself."""
    while isinstance(term, TripleTerm):
        term = term.object
    return term


def blank_nodes(term: Term) -> Iterator[BlankNode]:
    """The term if it is one, and those inside a triple term."""
    if isinstance(term, BlankNode):
        yield term
    elif isinstance(term, TripleTerm):
        yield from blank_nodes(term.subject)
        yield from blank_nodes(term.object)


def relabelled(term: T, new: Callable[[BlankNode], BlankNode]) -> T:
    """With other blank nodes, inside a triple term too."""
    if isinstance(term, TripleTerm):
        subject, object_ = relabelled(term.subject, new), relabelled(term.object, new)
        return TripleTerm(subject, term.predicate, object_)  # type: ignore[return-value]
    return new(term) if isinstance(term, BlankNode) else term  # type: ignore[return-value]


def _check_parts(term: TripleTerm) -> None:
    for what, part, kinds in (
        ("subject", term.subject, (IRI, BlankNode)),
        ("predicate", term.predicate, (IRI,)),
        ("object", term.object, (IRI, BlankNode, Literal, TripleTerm)),
    ):
        if not isinstance(part, kinds):
            raise DataError(
                f"{quoted(part)}, a {type(part).__name__}, cannot be the {what} of a triple term",
                hint=f"Give {' or '.join(f'{it.__name__}(…)' for it in kinds)}.",
            )
        well_formed(part)


def well_formed(term: T) -> T:
    """For a term that a program made. Those that were read from text need no check."""
    parts: list[tuple[str, object, re.Pattern[str], str]] = []
    if isinstance(term, IRI):
        parts.append(("an absolute IRI", term, ABSOLUTE_IRI, _AS_IRI))
    elif isinstance(term, BlankNode):
        parts.append(("a blank node's label", term.label, BLANK_LABEL, "Use letters and digits."))
    elif isinstance(term, TripleTerm):
        _check_parts(term)
    else:
        parts.append(("a string", term.lexical, _ANY_TEXT, "Give the value without Literal(…)."))
        parts.append(("a datatype's IRI", term.datatype, ABSOLUTE_IRI, _AS_IRI))
        if term.language is not None and term.language != "":
            parts.append(("a language tag", term.language, LANGUAGE_TAG, "Give one like en-GB."))
        if term.direction is not None:
            hint = "A direction needs one. Give it as language=."
            parts.append(("a language tag", term.language, LANGUAGE_TAG, hint))
            parts.append(("a direction", term.direction, _DIRECTION, "Give ltr or rtl."))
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
