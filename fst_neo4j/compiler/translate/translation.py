"""What the translation of one request knows: its prologue, parameters, names and terms."""

import itertools
from collections.abc import Mapping
from typing import TypeVar

from lark import Token

from fst_neo4j.compiler.algebra.expressions import Parameter, Variable
from fst_neo4j.compiler.algebra.forms import Logic
from fst_neo4j.compiler.syntax.parse_tree import Branch, Node, children, keyword, kind, wrong
from fst_neo4j.compiler.syntax.repairs import MISSING_SEPARATOR, split_name_hint
from fst_neo4j.compiler.translate.token_values import (
    read_date,
    read_iri,
    read_number,
    read_text,
    unescaped,
)
from fst_neo4j.errors import FstError, quoted
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.names import graph_iri, name_iri
from fst_neo4j.model.terms import DIRECTED_TAG, FALSE, IRI, TRUE, Literal, Term

T = TypeVar("T")


class Translation:
    def __init__(
        self,
        tree: Branch,
        prefixes: Mapping[str, str],
        params: Mapping[str, Term],
        base: str | None = None,
        strict: bool = False,
        version: str | None = None,
        lifted: Mapping[int | str, int] | None = None,
    ) -> None:
        """`prefixes` are those that need no declaration.

        For a generic plan, `lifted` numbers the constants that become parameters, by the offsets
        of their tokens or their names in `params`.
        """
        self._lifted = lifted or {}
        self.arguments: dict[int, Term] = {}
        """The constant that each parameter has taken the place of."""
        self.tree = tree
        self.prefixes = {} if strict else {"math": voc.MATH, **voc.IMPLIED_PREFIXES, **prefixes}
        self.params = {name: self._unless_lifted(name, it) for name, it in params.items()}
        self.base = base
        self.strict = strict
        self.version = self._announced = version
        self.tokens = list(tree.scan_values(lambda value: isinstance(value, Token)))
        self.variable_names = {_name(token) for token in self.tokens if token.type == "VAR"}
        self.declared: set[str] = set()
        """The namespaces that the request itself declares."""
        self.definitions: dict[str, Node] = {}
        self.graded = False
        self.logic = Logic.MINIMUM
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
            elif kind(declaration) == "version":
                if str(parts[0])[:3] in ('"""', "'''"):
                    raise wrong(parts[0], "a version is a short string", 'Write VERSION "1.2".')
                self.version = self._announced or read_text(parts[0])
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

    def slot(self, node: Node) -> Term | Variable | Parameter:
        """A variable or a constant. A value in `params` stands in for its variable."""
        if kind(node) == "VAR":
            variable = self.variable(node)
            return self.params.get(variable.name, variable)
        first = children(node)[0] if kind(node) == "string" else node
        return self._unless_lifted(getattr(first, "start_pos", None), self.term(node))

    def _unless_lifted(self, where: int | str | None, term: Term) -> Term | Parameter:
        if where is None or where not in self._lifted:
            return term
        self.arguments[number := self._lifted[where]] = term
        return Parameter(number, term.datatype if isinstance(term, Literal) else None)

    def term(self, node: Node) -> Term:
        match kind(node):
            case "string":
                text, *suffix = children(node)
                if suffix and kind(suffix[0]) == "LANGTAG":
                    if not DIRECTED_TAG.fullmatch(tag := str(suffix[0])[1:]):
                        raise wrong(suffix[0], "this is not a direction", "Write --ltr or --rtl.")
                    return Literal.tagged(read_text(text), tag)
                return Literal(read_text(text), str(self.iri(suffix[0])) if suffix else voc.STRING)
            case "NUMBER" | "SIGNED_NUMBER":
                return read_number(str(node))
            case "boolean":
                return TRUE if keyword(node) == "TRUE" else FALSE
            case "DATE":
                self.extension(node, "date(…)")
                return read_date(node)
            case "nil":
                return IRI(voc.RDF + "nil")
        return self.iri(node)

    def iri(self, token: Node) -> IRI:
        if kind(token) == "A":
            return IRI(voc.RDF + "type")
        if kind(token) == "NAME":
            return self._bare_name(token)
        return read_iri(token, self.prefixes, self.base)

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


def _name(token: Node) -> str:
    return unescaped(token, str(token)[1:])
