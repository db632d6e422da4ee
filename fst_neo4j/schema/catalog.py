"""The catalog of a dataset: its graphs, prefixes and relationship types, as one frozen value."""

import re
import secrets
from collections.abc import Collection, Iterable, Mapping, Set
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property

from fst_neo4j.errors import DataError, LimitError, quoted
from fst_neo4j.model.names import graph_label, local_name
from fst_neo4j.model.places import PLANAR, WGS84, Place
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.vocabulary import COMMON_PREFIXES, STRDFS
from fst_neo4j.schema.blur_bounds import SHARP, Blurs
from fst_neo4j.schema.profiles import PredicateProfile, shared, united
from fst_neo4j.schema.statistics import PredicateStatistics

_LONGEST_TYPE = 120
# In bytes. It shares an index key of about 8,100 with the dataset's name.
_LONGEST_GRAPH_NAME = 7000


def check_crs(crs: str) -> str:
    if crs not in (WGS84, PLANAR):
        raise DataError(f"{quoted(crs)} is not a graph's CRS", hint="Use wgs84 or planar.")
    return crs


def check_graph_name(name: IRI | None) -> None:
    if name and len(name.encode(errors="surrogatepass")) > _LONGEST_GRAPH_NAME:
        raise LimitError(
            f"the graph name {quoted(name)} is too long",
            hint=f"A graph's IRI may have at most {_LONGEST_GRAPH_NAME:,} bytes.",
        )


def new_id() -> str:
    return secrets.token_hex(6)


@dataclass(frozen=True)
class GraphEntry:
    name: IRI | None
    """None for the default graph."""
    id: str = field(default_factory=new_id)
    """The `graph` property of its vertices. Publishing a staged graph gives the graph a new one."""
    crs: str | None = None
    """None until it is chosen, or a first place settles it."""
    axis: str | None = None
    """DATES or TICKS, once the graph has held a time."""
    predicates: Mapping[str, PredicateProfile] = field(default_factory=dict)
    vertex_shapes: bool = False
    """A place stated for a vertex is more than a point."""
    statistics: Mapping[str, PredicateStatistics] = field(default_factory=dict)
    """By predicate."""
    vertex_blurs: Blurs = SHARP
    """Those of the places stated for vertices."""

    @property
    def effective_crs(self) -> str:
        return self.crs or WGS84

    @cached_property
    def whole_profile(self) -> PredicateProfile | None:
        return united(self.predicates.values())

    def profile_of(self, predicates: Set[str]) -> PredicateProfile | None:
        """Those of all these predicates together. None if it has none of them."""
        own = self.predicates
        if len(predicates) < len(own):
            found = [own[it] for it in predicates if it in own]
        elif own.keys() <= predicates:
            return self.whole_profile
        else:
            found = [profile for it, profile in own.items() if it in predicates]
        return found[0] if len(found) == 1 else united(found)

    def observing(self, observed: Mapping[str, PredicateProfile]) -> "GraphEntry":
        known = self.predicates
        merged = {iri: known[iri] | it if iri in known else it for iri, it in observed.items()}
        changed = {iri: shared(it) for iri, it in merged.items() if it != known.get(iri)}
        return replace(self, predicates={**known, **changed}) if changed else self

    def stating(self, places: Collection[Place]) -> "GraphEntry":
        """The entry once these places are stated for vertices."""
        shapes = self.vertex_shapes or any(place.box for place in places)
        blurs = self.vertex_blurs | Blurs.of(place.blur for place in places)
        is_same = (shapes, blurs) == (self.vertex_shapes, self.vertex_blurs)
        return self if is_same else replace(self, vertex_shapes=shapes, vertex_blurs=blurs)

    def holding(self, *, crs: str | None = None, axis: str | None = None) -> "GraphEntry":
        """The entry once it holds places of that CRS or times of that axis."""
        for what, mine, new in (("places", self.crs, crs), ("times", self.axis, axis)):
            if mine and new and mine != new:
                raise DataError(
                    f"the {what} of {graph_label(self.name)} are {mine}, and cannot mix with {new}",
                    hint="Keep them in separate graphs.",
                )
        crs, axis = self.crs or crs, self.axis or axis
        return self if (crs, axis) == (self.crs, self.axis) else replace(self, crs=crs, axis=axis)


def combined(left: GraphEntry, right: GraphEntry) -> GraphEntry:
    """An entry with the CRS and axis of both graphs, and no predicates. They must not clash."""
    for what, mine, theirs in (("places", left.crs, right.crs), ("times", left.axis, right.axis)):
        if mine and theirs and mine != theirs:
            raise DataError(
                f"the {what} of {graph_label(left.name)} are {mine}, "
                f"and those of {graph_label(right.name)} are {theirs}",
                hint="Graphs are combined and compared only on one CRS and one time axis.",
            )
    return GraphEntry(
        left.name,
        crs=left.crs or right.crs,
        axis=left.axis or right.axis,
        vertex_shapes=left.vertex_shapes or right.vertex_shapes,
        vertex_blurs=left.vertex_blurs | right.vertex_blurs,
    )


@dataclass(frozen=True)
class Catalog:
    version: str | None = None
    """Changes whenever anything else here does. None for a dataset that was never written."""
    graphs: Mapping[IRI | None, GraphEntry] = field(default_factory=dict)
    file_prefixes: Mapping[str, str] = field(default_factory=dict)
    types: Mapping[str, str] = field(default_factory=dict)
    """The relationship type of each predicate."""
    other_strdfs: frozenset[str] = frozenset()
    """The namespaces that files and updates have used for stRDFS, beside the usual one."""

    @cached_property
    def prefixes(self) -> dict[str, str]:
        """The prefixes that need no declaration."""
        return COMMON_PREFIXES | dict(self.file_prefixes)

    @cached_property
    def predicates(self) -> dict[str, str]:
        """The predicate of each relationship type."""
        return {type_name: predicate for predicate, type_name in self.types.items()}

    @cached_property
    def strdfs_namespaces(self) -> frozenset[str]:
        """The papers give stRDFS no IRI, so each that was ever bound to `strdfs:` counts."""
        return self.other_strdfs | {STRDFS, self.prefixes["strdfs"]}

    def with_strdfs(self, namespace: str) -> "Catalog":
        is_known = namespace in self.strdfs_namespaces
        return self if is_known else replace(self, other_strdfs=self.other_strdfs | {namespace})

    def graph(self, name: IRI | None) -> GraphEntry:
        """The graph's entry, or for one that does not exist, that of a new and empty graph."""
        return self.graphs.get(name) or GraphEntry(name)

    def with_graph(self, entry: GraphEntry) -> "Catalog":
        return self.with_graphs([entry])

    def with_graphs(self, entries: Iterable[GraphEntry]) -> "Catalog":
        """It copies the list of graphs, so many are best given at once."""
        changed = {it.name: it for it in entries if self.graphs.get(it.name) is not it}
        return self._listing({**self.graphs, **changed}) if changed else self

    def without_graph(self, name: IRI | None) -> "Catalog":
        graphs = dict(self.graphs)
        graphs.pop(name, None)
        return self._listing(graphs)

    def _listing(self, graphs: Mapping[IRI | None, GraphEntry]) -> "Catalog":
        """No cached property depends on the graphs, so the copy keeps them."""
        changed = copy(self)
        object.__setattr__(changed, "graphs", graphs)
        return changed

    def with_prefixes(self, declared: Mapping[str, str]) -> tuple["Catalog", list[str]]:
        """Each prefix keeps its first binding. Also gives a warning for each clash."""
        known = self.prefixes
        clashes = [
            f"The prefix {prefix}: stays <{known[prefix]}>. To use it for <{namespace}>, as the "
            "file does, declare it in the query."
            for prefix, namespace in declared.items()
            if known.get(prefix, namespace) != namespace
        ]
        new = {prefix: namespace for prefix, namespace in declared.items() if prefix not in known}
        return replace(self, file_prefixes={**self.file_prefixes, **new}), clashes

    def with_types(self, predicates: Iterable[str]) -> "Catalog":
        missing = [predicate for predicate in predicates if predicate not in self.types]
        if not missing:
            return self
        types, taken = dict(self.types), set(self.predicates)
        numbers: dict[str, int] = {}
        for predicate in missing:
            name = wanted = self._type_name(predicate)
            while name in taken:
                numbers[wanted] = numbers.get(wanted, 1) + 1
                name = f"{wanted}_{numbers[wanted]}"
            types[str(predicate)] = name
            taken.add(name)
        return replace(self, types=types)

    def _type_name(self, predicate: str) -> str:
        """`ex__live_in`. Only word characters are kept, so no name can alter a statement."""
        fitting = [
            item for item in self.prefixes.items() if item[0] and predicate.startswith(item[1])
        ]
        if fitting:
            prefix, namespace = max(fitting, key=lambda item: len(item[1]))
            name = f"{prefix}__{predicate[len(namespace) :]}"
        else:
            name = f"ns__{local_name(predicate)}"
        return re.sub(r"\W", "_", name)[:_LONGEST_TYPE]
