"""What the translation of one request knows: its prologue, parameters, names and terms."""

import difflib
import itertools
import re
from collections.abc import Mapping
from typing import TypeVar

from lark import Token

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Slot
from fst_neo4j.compiler.syntax.parse_tree import Branch, Node, children, keyword, kind, wrong
from fst_neo4j.compiler.syntax.repairs import MISSING_SEPARATOR, split_name_hint
from fst_neo4j.errors import DataError, FstError, quoted
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.names import graph_iri, name_iri, resolve
from fst_neo4j.model.terms import ABSOLUTE_IRI, FALSE, IRI, TRUE, Literal, Term, unescape

T = TypeVar("T")

_LOCAL_ESCAPE = re.compile(r"\\([^uU])")


class Translation:
    def __init__(
        self,
        request: Branch,
        prefixes: dict[str, str],
        params: Mapping[str, Term],
        base: str | None,
        strict: bool,
    ) -> None:
        self.prefixes = prefixes
        self.params = params
        self.base = base
        self.strict = strict
        self.tokens = list(request.scan_values(lambda value: isinstance(value, Token)))
        self.variable_names = {_name(token) for token in self.tokens if token.type == "VAR"}
        self.declared: set[str] = set()
        """The namespaces that the request itself declares."""
        self.definitions: dict[str, Node] = {}
        self.graded = False
        self.whole_paths = False
        """Whether a path gives each pair of ends once, and is not expanded into joins."""
        self.time_variables: set[Variable] = set()
        self.blank_scope = 0
        """Numbers the basic pattern being read. A blank node's label belongs to one of them."""
        self.blank_scopes: dict[str, int] = {}
        self.refusal: FstError | None = None
        """Something well-formed that cannot run. A syntax error further on comes first."""
        self._numbers = itertools.count(1)

    def unless_refused(self, translated: T) -> T:
        if self.refusal:
            raise self.refusal
        return translated

    def read_prologue(self, prologue: Node) -> None:
        for declaration in children(prologue):
            parts = children(declaration)
            if kind(declaration) == "base":
                self.base = self.iri(parts[0])
            elif kind(declaration) == "prefix":
                prefix, _, local = str(parts[0]).partition(":")
                if local:
                    raise wrong(parts[0], "a prefix ends at its colon", f"Write {prefix}: <…>.")
                self.prefixes[prefix] = str(self.iri(parts[1]))
                self.declared.add(self.prefixes[prefix])
            else:
                self.extension(declaration, "DEFINE")
                if parts[1] in self.definitions:
                    raise wrong(parts[1], f"{parts[1]} is defined twice", "Rename one of them.")
                self.definitions[str(parts[1])] = declaration

    def extension(self, node: Node, what: str) -> None:
        if self.strict:
            raise wrong(node, f"{what} is not standard SPARQL", "Turn strict off to use it.")

    def fresh(self, purpose: str) -> Variable:
        return Variable(f".{purpose}{next(self._numbers)}")

    def begin_blank_scope(self) -> None:
        self.blank_scope = next(self._numbers)

    def variable(self, token: Node) -> Variable:
        return Variable(_name(token))

    def slot(self, node: Node) -> Slot:
        """A variable or a constant. A parameter stands in for its variable."""
        if kind(node) == "VAR":
            variable = self.variable(node)
            return self.params.get(variable.name, variable)
        return self.term(node)

    def term(self, node: Node) -> Term:
        match kind(node):
            case "string":
                text, *suffix = children(node)
                if suffix and kind(suffix[0]) == "LANGTAG":
                    return Literal(self.text(text), language=str(suffix[0])[1:])
                return Literal(self.text(text), str(self.iri(suffix[0])) if suffix else voc.STRING)
            case "NUMBER" | "SIGNED_NUMBER":
                return _number(str(node))
            case "boolean":
                return TRUE if keyword(node) == "TRUE" else FALSE
            case "DATE":
                self.extension(node, "date(…)")
                return self._date(node)
            case "nil":
                return IRI(voc.RDF + "nil")
        return self.iri(node)

    def text(self, token: Node) -> str:
        written = str(token)
        quotes = 3 if written[:3] in ('"""', "'''") else 1
        return _unescaped(token, written[quotes:-quotes])

    def iri(self, token: Node) -> IRI:
        written = str(token)
        if kind(token) == "A":
            return IRI(voc.RDF + "type")
        if kind(token) == "NAME":
            return self._bare_name(token)
        if kind(token) == "IRIREF":
            iri = resolve(_unescaped(token, written[1:-1]), self.base or voc.BASE)
        else:
            prefix, _, local = written.partition(":")
            if prefix not in self.prefixes:
                close = difflib.get_close_matches(prefix, self.prefixes, n=1)
                hint = f"Did you mean {close[0]}:? Otherwise, declare" if close else "Declare"
                raise wrong(
                    token, f"the prefix {prefix}: is unknown", f"{hint} it: PREFIX {prefix}: <…>"
                )
            iri = self.prefixes[prefix] + _unescaped(token, _LOCAL_ESCAPE.sub(r"\1", local))
        if not ABSOLUTE_IRI.fullmatch(iri):
            raise wrong(
                token, f"{quoted(iri)} is not an IRI", "Percent-encode what it cannot hold."
            )
        return IRI(iri)

    def graph_name(self, token: Node) -> IRI:
        if kind(token) != "NAME":
            return self.iri(token)
        self.extension(token, "a graph's short name")
        return IRI(graph_iri(str(token)))

    def _bare_name(self, token: Node) -> IRI:
        if self.definitions:
            return name_iri(str(token), self.base or voc.BASE)
        index = next(i for i, candidate in enumerate(self.tokens) if candidate is token)
        previous = self.tokens[index - 1] if index else ""
        hint = f'Write ex:{token} for a name, ?{token} for a variable or "{token}" for text.'
        if previous.endswith(":"):
            hint = split_name_hint(previous, self.tokens[index:])
        elif previous[:1].isdigit():
            hint = f"{quoted(token)} is not a known unit. {MISSING_SEPARATOR}"
        raise wrong(token, f"the bare word {quoted(token)} has no meaning here", hint)

    def _date(self, token: Node) -> Literal:
        try:
            time = parse_time(str(token).partition("(")[2][:-1].strip().strip("\"'"))
        except DataError as error:
            raise wrong(token, error.message, error.hint) from None
        if time is None:
            raise wrong(token, "this date is open at both ends", "Write it as date(2018.01.01).")
        return time.literal()


def _name(token: Node) -> str:
    return _unescaped(token, str(token)[1:])


def _number(text: str) -> Literal:
    if " " in text:
        return Literal(text, voc.QUANTITY)
    if "e" in text.lower():
        return Literal(text, voc.DOUBLE)
    return Literal(text, voc.DECIMAL if "." in text else voc.INTEGER)


def _unescaped(token: Node, text: str) -> str:
    try:
        return unescape(text)
    except ValueError as error:
        raise wrong(token, str(error), "Write a backslash as \\\\.") from None
