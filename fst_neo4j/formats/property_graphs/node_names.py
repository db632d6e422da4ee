"""Chooses the name of each node."""

from collections import Counter
from collections.abc import Iterator

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.property_graphs.elements import Group, PropertyGraph
from fst_neo4j.formats.property_graphs.graph_terms import GraphTerms
from fst_neo4j.formats.report import counted
from fst_neo4j.formats.tables.mappings import value_text
from fst_neo4j.formats.tables.templates import listed
from fst_neo4j.model.terms import IRI, BlankNode

URI = "uri"

_IF_UNIQUE = ("id", "name")

Name = IRI | BlankNode


class NodeNames:
    """A key is used for all the nodes with the same labels or for none, so that they read alike."""

    def __init__(
        self, graph: PropertyGraph, key: str | None, terms: GraphTerms, load: LoadContext
    ) -> None:
        self._graph, self._terms, self._load = graph, terms, load
        self._names: list[Name | None] = [None] * len(graph.element_ids)
        self._taken: set[Name] = set()
        self._clashes: dict[str, str] = {}
        self.keys: dict[str, list[str]] = {it.title: [] for it in graph.nodes}
        """What names the nodes of each group, in the order in which it is tried."""
        if key is not None and not any(key in it.keys for it in graph.nodes):
            known = sorted({it for group in graph.nodes for it in group.keys})
            raise DataError(
                f"no node has the property {quoted(key)}",
                hint=f"Their properties are {listed(known)}.",
            )
        self._name_all_by(URI if key is None else key)
        for it in _IF_UNIQUE if key is None else ():
            self._name_unique_by(it)
        self._name_the_rest(key)
        self._taken.clear()

    def __getitem__(self, node: int) -> Name:
        name = self._names[node]
        assert name is not None
        return name

    def _offered(self, group: Group, key: str) -> Iterator[tuple[int, Name]]:
        """The names that a key would give to the nodes that have none yet."""
        read = self._terms.of_uri if key == URI else self._terms.name
        for node, _, properties in group.elements if key in group.keys else ():
            value = properties.get(key)
            is_free = self._names[node] is None and not isinstance(value, list)
            if is_free and (text := value_text(value)):
                yield node, read(text)

    def _name_all_by(self, key: str) -> None:
        repeated = []
        for group in self._graph.nodes:
            self.keys[group.title] += [key] if key in group.keys else []
            for node, name in self._offered(group, key):
                repeated += [name] if name in self._taken else []
                self._names[node] = name
                self._taken.add(name)
        # neosemantics keeps a node for each graph that a resource is in.
        if repeated and not (self._terms.is_rdf and key == URI):
            self._load.warn(
                f"{counted(len(repeated), 'node')} had the {key} of an earlier one, such as "
                f"{repeated[0]}. Such nodes are one vertex. To keep them apart, choose another "
                "key (--key)."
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

    def _name_the_rest(self, key: str | None) -> None:
        for group in self._graph.nodes:
            rest = [it.node for it in group.elements if self._names[it.node] is None]
            for node in rest:
                self._names[node] = self._terms.name(self._graph.element_ids[node])
            if rest:
                self.keys[group.title].append("the element id")
                lacking = f"there is no {key or 'uri, id or name'}"
                self._load.warn(
                    f"Element ids name {counted(len(rest), 'node')} of {group.title}, because "
                    f"{self._clashes.get(group.title, lacking)}. They may change in the source. "
                    "For lasting names, choose a property with key (--key)."
                )
