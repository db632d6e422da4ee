"""Decides whether two labelled graphs are isomorphic.

Colours are refined until every node of a colour sees the same colours around it. On ordinary data
that settles all. What stays ambiguous falls into connected parts, which are paired one by one, and
only inside a part is a pair of nodes guessed.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

Colours = dict[int, int]


class Labelled(NamedTuple):
    nodes: Mapping[str, Hashable]
    edges: Iterable[tuple[str, Any, str]]


def isomorphic(left: Labelled, right: Labelled) -> bool:
    if len(left.nodes) != len(right.nodes):
        return False
    numbers: dict[Hashable, int] = {}
    colours: Colours = {}
    around: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for graph in (left, right):
        ids = {node: len(colours) + offset for offset, node in enumerate(graph.nodes)}
        for node, label in graph.nodes.items():
            colours[ids[node]] = numbers.setdefault(label, len(numbers))
        for source, label, target in graph.edges:
            number = numbers.setdefault((label, source == target), len(numbers))
            around[ids[source]].append((2 * number, ids[target]))
            around[ids[target]].append((2 * number + 1, ids[source]))
    return _Comparison(len(left.nodes), around).matches(colours)


class _Comparison(NamedTuple):
    """Both graphs as one, so that a colour means the same on each side."""

    first_right: int
    around: Mapping[int, list[tuple[int, int]]]

    def matches(self, colours: Colours) -> bool:
        """Whether these left and right nodes can be paired, colour for colour."""
        cells = self._refine(colours)
        if any(2 * sum(node < self.first_right for node in cell) != len(cell) for cell in cells):
            return False
        lefts: list[list[int]] = []
        rights: dict[tuple[int, ...], list[list[int]]] = defaultdict(list)
        for part in self._parts({node for cell in cells if len(cell) > 2 for node in cell}):
            if part[0] < self.first_right:
                lefts.append(part)
            else:
                rights[tuple(sorted(colours[node] for node in part))].append(part)
        # Isomorphism is transitive, so the first partner that fits is as good as any.
        for part in lefts:
            partners = rights[tuple(sorted(colours[node] for node in part))]
            for position in reversed(range(len(partners))):
                if self._guess(part, partners[position], colours):
                    del partners[position]
                    break
            else:
                return False
        return True

    def _guess(self, left: list[int], right: list[int], colours: Colours) -> bool:
        sizes = Counter(colours[node] for node in left)
        if len(sizes) == len(left):
            return True
        chosen = min(left, key=lambda node: (sizes[colours[node]] == 1, sizes[colours[node]]))
        known = {node: colours[node] for node in (*left, *right)}
        for candidate in right:
            if known[candidate] == known[chosen] and self.matches(
                known | {chosen: -1, candidate: -1}
            ):
                return True
        return False

    def _refine(self, colours: Colours) -> list[set[int]]:
        """Splits the colours in place, and gives the nodes of each (Hopcroft's method)."""
        by_colour: dict[int, set[int]] = defaultdict(set)
        for node, colour in colours.items():
            by_colour[colour].add(node)
        cells = list(by_colour.values())
        for colour, cell in enumerate(cells):
            colours.update(dict.fromkeys(cell, colour))
        pending = set(range(len(cells)))
        while pending:
            for colour, groups in self._seen_from(cells[pending.pop()], colours).items():
                if sum(map(len, groups)) == len(cells[colour]):
                    groups.remove(max(groups, key=len))
                parts = [colour]
                for group in groups:
                    cells[colour] -= group
                    colours.update(dict.fromkeys(group, len(cells)))
                    parts.append(len(cells))
                    cells.append(group)
                if colour not in pending:
                    parts.remove(max(parts, key=lambda part: len(cells[part])))
                pending.update(parts)
        return cells

    def _seen_from(self, cell: set[int], colours: Colours) -> dict[int, list[set[int]]]:
        """The neighbours of a cell by colour, grouped by the edges that they have to it."""
        edges: dict[int, list[int]] = defaultdict(list)
        for node in cell:
            for label, neighbour in self.around.get(node, ()):
                if neighbour in colours:
                    edges[neighbour].append(label)
        alike: dict[tuple[int, ...], set[int]] = defaultdict(set)
        for node, labels in edges.items():
            alike[colours[node], *sorted(labels)].add(node)
        groups = defaultdict(list)
        for (colour, *_), group in alike.items():
            groups[colour].append(group)
        return groups

    def _parts(self, nodes: set[int]) -> Iterable[list[int]]:
        while nodes:
            part = [nodes.pop()]
            for node in part:
                for _, neighbour in self.around.get(node, ()):
                    if neighbour in nodes:
                        nodes.remove(neighbour)
                        part.append(neighbour)
            yield part
