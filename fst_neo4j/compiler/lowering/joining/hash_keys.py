"""What the rows of a hash join's two sides are grouped by."""

from collections.abc import Iterable
from typing import NamedTuple

from fst_neo4j.compiler.algebra.expressions import Call
from fst_neo4j.compiler.cypher.build import (
    TRUE,
    all_of,
    call,
    is_not_null,
    list_of,
    plus,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import term_keys
from fst_neo4j.compiler.lowering.values.extent_values import is_instant
from fst_neo4j.compiler.lowering.values.facets import Native, Record, Value
from fst_neo4j.compiler.lowering.values.triple_values import equality_key
from fst_neo4j.literals.meanings import DATED, NUMBERS, RESOURCES, Kind
from fst_neo4j.schema import storage

Key = tuple[Expression, Expression]
"""As the left side has it, and as the right side has it."""

_EQUAL_ONLY_IF_SAME = RESOURCES | {Kind.STRING, Kind.LANG_STRING, Kind.PLACE}


class Keys(NamedTuple):
    sure: list[Key]
    """They must agree."""
    doubtful: list[Key]
    """They must agree if they are bound."""
    all_bound: tuple[Expression, ...]
    """For each side, whether all of those are."""

    def of_side(self, side: int) -> tuple[Expression, ...]:
        """The sure keys as one value, and then any doubtful ones as another, or null."""
        sure = _whole(it[side] for it in self.sure)
        if not self.doubtful:
            return (sure,)
        return sure, when(self.all_bound[side], _whole(it[side] for it in self.doubtful))


def keys_of(left: Site, right: Site, equal: tuple[Call, ...]) -> Keys:
    sure, doubtful, optional = [], [], []
    for variable, mine in left.solutions.scope.items():
        if mine.kinds and (its := right.solutions[variable]).kinds:
            if mine.optional or its.optional:
                doubtful.append(term_keys(mine, its))
                optional.append((mine, its))
            else:
                sure.append(term_keys(mine, its))
    for test in equal:
        values = left.argument(test.arguments[0]), right.argument(test.arguments[1])
        if found := _value_keys(test.function, *values):
            right.block.where(is_not_null(found[1]))
            sure.append(found)
    sides = zip(*optional, strict=True)
    return Keys(sure, doubtful, tuple(all_of(*(it.bound for it in side)) for side in sides))


def _value_keys(function: str, a: Value, b: Value) -> Key | None:
    """Keys that are equal wherever the comparison holds, if Cypher has any for such values."""
    kinds = a.kinds | b.kinds
    if not (a.kinds and b.kinds):
        return None
    if function == "TIME AT" and not (is_instant(a) and is_instant(b)):
        return None
    if function != "SAMETERM" and kinds <= DATED:
        is_one_axis = len(a.profile.axes | b.profile.axes) == 1
        return (a.facet(storage.START), b.facet(storage.START)) if is_one_axis else None
    if function == "SAMETERM" or (
        function == "=" and any(it.kinds <= _EQUAL_ONLY_IF_SAME for it in (a, b))
    ):
        return term_keys(a, b)
    if function == "=" and {Kind.TRIPLE} in (a.kinds, b.kinds):
        return equality_key(a), equality_key(b)
    is_stored = all(isinstance(it, Record | Native) and not it.profile.remembers for it in (a, b))
    if function == "=" and is_stored and kinds <= NUMBERS - {Kind.FLOAT}:
        # Adding zero makes -0.0 the same key as 0.0.
        mine, its = (plus(call("toFloat", it.facet(storage.VALUE)), 0.0) for it in (a, b))
        return mine, its
    return None


def _whole(parts: Iterable[Expression]) -> Expression:
    listed = list(parts)
    return list_of(*listed) if listed[1:] else listed[0] if listed else TRUE
