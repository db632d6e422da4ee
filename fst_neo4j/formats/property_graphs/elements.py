"""The nodes and relationships of a property graph, set aside so that they can be read again."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fst_neo4j.formats.driver_values import from_driver, is_broken
from fst_neo4j.formats.io.shelf import Shelf
from fst_neo4j.formats.tables.mappings import value_text
from fst_neo4j.formats.tables.table import Row, Table
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.terms import Literal
from fst_neo4j.spool import Spool

LONGEST_NUMBER_LIST = 16
"""A longer one is an embedding or a series, and means nothing as a set of statements."""

_PLAIN = (str, int, float, bool)


def property_text(value: Any) -> str:
    """neosemantics can be set to put every value in a list."""
    return value_text(value[0] if isinstance(value, list) and len(value) == 1 else value)


class Element(NamedTuple):
    node: int
    """The number of the node, or of the one that the relationship leaves."""
    end: int | None
    properties: dict[str, Any]
    """Python's plain values, literals for points and temporal values, and lists of those."""


@dataclass
class Group:
    """The nodes with one set of labels, or the relationships of one type."""

    names: tuple[str, ...]
    is_nodes: bool
    elements: Shelf[Element]
    keys: Counter[str] = field(default_factory=Counter)
    points: Counter[str] = field(default_factory=Counter)
    """How often each key holds a point."""
    moments: set[str] = field(default_factory=set)
    """The keys that hold a date or a date-time."""

    @property
    def title(self) -> str:
        """As Cypher writes it."""
        names = "".join(f":{it}" for it in self.names)
        return f"({names})" if self.is_nodes else f"[{names}]"

    def table(self) -> Table:
        def rows() -> Iterator[Row]:
            for number, element in enumerate(self.elements, 1):
                yield number, [property_text(element.properties.get(key)) for key in self.keys]

        return Table(self.title, rows, list(self.keys))


class PropertyGraph:
    def __init__(
        self, nodes: Iterable[Sequence[Any]], relationships: Iterable[Sequence[Any]]
    ) -> None:
        self._spool = Spool(on_disk=True)
        self._groups: dict[tuple[tuple[str, ...], bool], Group] = {}
        self.left_out: set[str] = set()
        """The keys that held embeddings, other long lists of numbers, or bytes."""
        self.unreadable: set[str] = set()
        self.dangling = 0
        """How many relationships lead to a node that was not chosen."""
        numbers: dict[str, int] = {}
        for id, labels, properties in nodes:
            number = numbers.setdefault(id, len(numbers))
            self._add(tuple(sorted(labels)), number, None, properties)
        self.linked = bytearray(len(numbers))
        for start, type, end, properties in relationships:
            if start in numbers and end in numbers:
                self._add((type,), numbers[start], numbers[end], properties)
                self.linked[numbers[start]] = self.linked[numbers[end]] = True
            else:
                self.dangling += 1
        self.element_ids = list(numbers)
        groups = [group for _, group in sorted(self._groups.items())]
        self.nodes = [it for it in groups if it.is_nodes]
        self.relationships = [it for it in groups if not it.is_nodes]

    def _add(self, names: tuple[str, ...], node: int, end: int | None, pairs: Any) -> None:
        if not (group := self._groups.get(identity := (names, end is None))):
            group = self._groups[identity] = Group(*identity, Shelf(self._spool))
        properties = {}
        for key, value in pairs:
            if type(value) not in _PLAIN and is_broken(value):
                self.unreadable.add(key)
                continue
            if type(value) not in _PLAIN and (value := _kept(key, value)) is None:
                self.left_out.add(key)
                continue
            properties[key] = value
            if type(value) is Literal and value.datatype == voc.WKT:
                group.points[key] += 1
            elif type(value) is Literal and value.datatype in (voc.DATE, voc.DATE_TIME):
                group.moments.add(key)
        group.keys.update(properties.keys())
        group.elements.append(Element(node, end, properties))


def _kept(key: str, value: Any) -> Any:
    value = from_driver(value)
    if not isinstance(value, list):
        return value if isinstance(value, Literal) else None
    is_embedding = len(value) > LONGEST_NUMBER_LIST or "embedding" in key.lower()
    if is_embedding and value and type(value[0]) in (int, float):
        return None
    return list(map(from_driver, value))
