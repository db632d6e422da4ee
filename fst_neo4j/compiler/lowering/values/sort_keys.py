"""The keys by which Cypher sorts terms as SPARQL does."""

from fst_neo4j.compiler.cypher.build import (
    NULL,
    call,
    case,
    coalesce,
    is_not_null,
    item,
    negation,
    plus,
    times,
)
from fst_neo4j.compiler.cypher.tree import Constant as CypherConstant
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.compiler.lowering.values.time_values import exact_length
from fst_neo4j.compiler.lowering.values.triple_values import head_of, innermost_of
from fst_neo4j.functions.comparisons import RANKS
from fst_neo4j.literals.meanings import DURATIONS, NUMBERS, RESOURCES, Kind
from fst_neo4j.schema import storage
from fst_neo4j.schema.records import NO_EXCESS

_BY_VALUE = (
    NUMBERS
    | DURATIONS
    | {Kind.QUANTITY, Kind.BOOLEAN, Kind.DATE_TIME, Kind.DATE, Kind.TIME_OF_DAY, Kind.RECURRING}
)
_BY_TEXT = (Kind.STRING, Kind.LANG_STRING, Kind.PLACE, Kind.INVALID, Kind.OTHER)


def sort_keys(value: Value, scales: Expression | None = None) -> list[Expression]:
    """Unbound comes first, where Cypher would put null last.

    `scales` maps a unit that numbers remember to the [factor, offset] which they sort by.
    """
    if isinstance(value, Constant) or not value.kinds:
        return []
    ranks = [
        (value.is_kind(*kinds), rank) for rank, kinds in enumerate(RANKS, 1) if kinds & value.kinds
    ]
    number = value.facet(storage.VALUE)
    if scales is not None:
        scale = item(scales, coalesce(value.facet(storage.UNIT), ""))
        number = case(
            (is_not_null(scale), plus(times(number, item(scale, 0)), item(scale, 1))),
            default=number,
        )
    keys = [
        case((negation(value.bound), 0), *ranks),
        case(
            (value.is_kind(Kind.QUANTITY), value.facet(storage.DIMENSION)),
            (value.is_kind(*DURATIONS), "s"),
        ),
        case(
            (value.is_kind(*_BY_VALUE), number),
            (value.is_kind(*RESOURCES), value.identity),
            (value.is_kind(Kind.TIME), value.facet(storage.START)),
            (value.is_kind(*_BY_TEXT), value.text),
        ),
        coalesce(value.facet(storage.EXCESS), CypherConstant(NO_EXCESS)),
        case(
            (value.is_kind(Kind.TIME), value.facet(storage.END)),
            (value.is_kind(*DURATIONS), exact_length(value)),
        ),
        NULL
        if Kind.LANG_STRING not in value.kinds
        else coalesce(value.facet(storage.LANGUAGE), ""),
    ]
    if Kind.TRIPLE in value.kinds:
        # Blank subjects come first, as blank nodes do.
        keys += [call("replace", head_of(value), "!_:", "!!"), *sort_keys(innermost_of(value))]
    return [key for key in keys if not isinstance(key, CypherConstant)]
