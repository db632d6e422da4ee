"""Makes terms of labels, keys and values, and undoes what neosemantics did to those of RDF."""

import re
import secrets
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.memo import Memo
from fst_neo4j.literals.cells import CellReader
from fst_neo4j.literals.meanings import from_python
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.terms import ABSOLUTE_IRI, IRI, BlankNode, Literal, Term

RESOURCE = "Resource"
"""The label that neosemantics gives to all its nodes, and which is no class of theirs."""

_SHORTENED = re.compile(r"([A-Za-z][\w\-]*?)__(.*)", re.DOTALL)
_TAGGED = re.compile(r"(.*)@([A-Za-z]{2,3}(?:-[A-Za-z0-9]{1,8})*)", re.DOTALL)
_PREFIX = re.compile(r"[A-Za-z][A-Za-z0-9_\-]*")
_BLANK = "bnode://"
_SEPARATOR = "^^"
# The values of `handleVocabUris` for IGNORE and MAP.
_NAMESPACES_DROPPED = (2, 3)


class GraphTerms:
    """`notes` are those of neosemantics, as pairs of a kind and a map. Other graphs have none."""

    def __init__(self, notes: Iterable[Sequence[Any]], load: LoadContext) -> None:
        self._load, self._cells = load, CellReader(load.base or voc.BASE, load.prefixes)
        self._scope, self._blanks = "b" + secrets.token_hex(8), dict[str, BlankNode]()
        self._settings: dict[str, Any] = {}
        self._prefixes: dict[str, str] = {}
        self._renamed: dict[str, str] = {}
        self.is_rdf = False
        for kind, content in notes:
            self.is_rdf = True
            if kind == "settings":
                self._settings = content
            elif kind == "prefixes":
                self._prefixes |= {key: it for key, it in content.items() if _is_iri(it)}
            elif _is_iri(content["iri"]):
                self._renamed[content["name"]] = content["iri"]
        load.declared |= {key: it for key, it in self._prefixes.items() if _PREFIX.fullmatch(key)}
        self.of_schema = Memo(self._of_schema)
        """The IRI of a label, a relationship type or a key."""

    def local_name(self, key: str) -> str:
        found = _SHORTENED.fullmatch(key)
        return found[2] if found and found[1] in self._prefixes else key

    def name(self, text: str) -> IRI:
        """As a table's subject is read, except that no name is a literal or a blank node."""
        with suppress(DataError):
            if isinstance(term := self._cells.written_term(text), IRI):
                return term
        return self._cells.name(text)

    def of_uri(self, text: str) -> IRI | BlankNode:
        if text.startswith(_BLANK):
            return self._blanks.setdefault(text, BlankNode(f"{self._scope}_{len(self._blanks)}"))
        is_prefixed = not self.is_rdf and text.partition(":")[0] in self._load.prefixes
        return IRI(text) if _is_iri(text) and not is_prefixed else self.name(text)

    def value(self, value: Any, *, of_resource: bool) -> Term:
        if type(value) is not str:
            return from_python(value)
        if of_resource and _SEPARATOR in value and self._settings.get("_keepCustomDataTypes", True):
            text, _, name = value.rpartition(_SEPARATOR)
            if (datatype := self._expanded(name) or name) != voc.LANG_STRING and _is_iri(datatype):
                return Literal(text, datatype)
        is_tagged = of_resource and self._settings.get("_keepLangTag", True)
        if is_tagged and (found := _TAGGED.fullmatch(value)):
            return Literal(found[1], language=found[2])
        return Literal(value)

    def _of_schema(self, name: str) -> IRI:
        if iri := self._expanded(name) or self._renamed.get(name):
            return IRI(iri)
        if self.is_rdf and _is_iri(name):
            return IRI(name)
        if self._settings.get("_handleVocabUris") in _NAMESPACES_DROPPED:
            self._load.warn(
                "neosemantics was set to drop the namespaces of classes and properties, so those "
                "that it has no mapping for extend the base."
            )
        elif self.is_rdf and (found := _SHORTENED.fullmatch(name)):
            self._load.warn(
                f"neosemantics has no namespace for the prefix {quoted(found[1])}, so the names "
                "that have it extend the base."
            )
        return self.name(name.strip() or name)

    def _expanded(self, name: str) -> str | None:
        if (found := _SHORTENED.fullmatch(name)) and found[1] in self._prefixes:
            iri = self._prefixes[found[1]] + found[2]
            return iri if _is_iri(iri) else None
        return None


def _is_iri(text: object) -> bool:
    return isinstance(text, str) and bool(ABSOLUTE_IRI.fullmatch(text))
