"""Chooses the name of each node."""

import shlex
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.property_graphs.elements import Group, PropertyGraph
from fst_neo4j.formats.property_graphs.graph_terms import GraphTerms
from fst_neo4j.formats.report import counted
from fst_neo4j.formats.tables.mappings import value_text
from fst_neo4j.formats.tables.templates import Template, listed
from fst_neo4j.model.terms import IRI, BlankNode

URI = "uri"

_IF_UNIQUE = ("id", "name")

Name = IRI | BlankNode
Key = str | Mapping[str, str] | None
"""A property or a template, for all the nodes or for each of some labels."""


class NodeNames:
    """A key is used for all the nodes with the same labels or for none, so that they read alike."""

    def __init__(
        self, graph: PropertyGraph, key: Key, terms: GraphTerms, load: LoadContext
    ) -> None:
        self._graph, self._terms, self._load = graph, terms, load
        self._names: list[Name | None] = [None] * len(graph.element_ids)
        self._taken: set[Name] = set()
        self._clashes: dict[str, str] = {}
        self.keys: dict[str, list[str]] = {it.title: [] for it in graph.nodes}
        """What names the nodes of each group, in the order in which it is tried."""
        if isinstance(key, Mapping):
            for label, text in key.items():
                self._name_all_by(text, self._groups_for(label, text))
        elif key is not None:
            self._name_all_by(key, self._groups_for(None, key))
        self._name_all_by(URI, graph.nodes)
        for it in _IF_UNIQUE:
            self._name_unique_by(it)
        self._name_the_rest()
        self._taken.clear()

    def __getitem__(self, node: int) -> Name:
        name = self._names[node]
        assert name is not None
        return name

    def _groups_for(self, label: str | None, key: object) -> list[Group]:
        groups = [it for it in self._graph.nodes if label is None or label in it.names]
        if not isinstance(key, str) or not groups:
            raise DataError(
                f"{quoted(key)} is no key" if groups else f"no node has the label {quoted(label)}",
                hint="Give a property, or one for each label: --key Movie=title.",
            )
        if not (fitting := [it for it in groups if _template(key, it)]):
            known = sorted({it for group in groups for it in group.keys})
            raise DataError(
                f"no {label or 'node'} has the property {quoted(key)}",
                hint=f"Their properties are {listed(known)}.",
            )
        return fitting

    def _offered(self, group: Group, key: str) -> Iterator[tuple[int, Name]]:
        """The names that a key would give to the nodes that have none yet."""
        if not (template := _template(key, group)):
            return
        read = self._terms.of_uri if key == URI else self._terms.name
        keys = [list(group.keys)[i] for i in template.positions]
        for node, _, properties in group.elements:
            values = [properties.get(it) for it in keys]
            is_free = self._names[node] is None and not any(type(it) is list for it in values)
            if is_free and all(texts := list(map(value_text, values))):
                yield node, read(template.pattern.format(*texts))

    def _name_all_by(self, key: str, groups: list[Group]) -> None:
        repeated = []
        for group in groups:
            offered = list(self._offered(group, key))
            self.keys[group.title] += [key] if offered else []
            for node, name in offered:
                repeated += [name] if name in self._taken else []
                self._names[node] = name
                self._taken.add(name)
        # neosemantics keeps a node for each graph that a resource is in.
        if repeated and not (self._terms.is_rdf and key == URI):
            self._load.warn(
                f"{counted(len(repeated), 'node')} had the {key} of an earlier one, such as "
                f"{repeated[0]}. Such nodes are one vertex. To keep them apart, choose another "
                "key, or one for each label, as in --key 'Order=order{id}'."
            )

    def _name_unique_by(self, key: str) -> None:
        offers = [(group, list(self._offered(group, key))) for group in self._graph.nodes]
        uses = Counter(name for _, offered in offers for _, name in offered)
        for group, offered in offers:
            clash = next((it for _, it in offered if uses[it] > 1 or it in self._taken), None)
            if clash is not None:
                self._clashes[group.title] = f"its {key} would name several nodes {clash}"
            elif offered:
                self.keys[group.title].append(key)
                for node, name in offered:
                    self._names[node] = name
                    self._taken.add(name)

    def _name_the_rest(self) -> None:
        for group in self._graph.nodes:
            rest = [it.node for it in group.elements if self._names[it.node] is None]
            for node in rest:
                self._names[node] = self._terms.name(self._graph.element_ids[node])
            if rest:
                self.keys[group.title].append("the element id")
                lacking = "there is no uri, id or name"
                self._load.warn(
                    f"Element ids name {counted(len(rest), 'node')} of {group.title}, because "
                    f"{self._clashes.get(group.title, lacking)}. They may change in the source. "
                    "For lasting names, choose a property, as in --key "
                    f"{shlex.quote('='.join((*group.names[:1], _likely_key(group))))}."
                )


def _template(key: str, group: Group) -> Template | None:
    """None if the group lacks its properties."""
    keys = list(group.keys)
    if key in keys:
        return Template.of_column(keys.index(key), keys)
    with suppress(DataError):
        if (template := Template.parse(key, keys)).positions:
            return template
    return None


def _likely_key(group: Group) -> str:
    """The first property whose values tell all the nodes apart, an identifier before others."""
    full = [key for key, count in group.keys.items() if count == len(group.elements)]
    for key in sorted(full, key=lambda it: not it.lower().endswith(("id", "title", "code", "key"))):
        texts = {value_text(it.properties[key]) for it in group.elements}
        if len(texts) == len(group.elements) and key not in (*_IF_UNIQUE, *group.points):
            # Numbers are likely to name the nodes of other labels too.
            is_count = group.names and all(map(str.isdecimal, texts))
            return f"{group.names[0].lower()}{{{key}}}" if is_count else key
    return "PROPERTY"
