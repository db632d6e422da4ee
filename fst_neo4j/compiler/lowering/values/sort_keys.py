"""The keys by which Cypher sorts terms as SPARQL does."""

from fst_neo4j.compiler.cypher.build import NULL, case, coalesce, negation, when
from fst_neo4j.compiler.cypher.tree import Constant as CypherConstant
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.functions.comparisons import RANKS
from fst_neo4j.literals.meanings import NUMBERS, RESOURCES, Kind
from fst_neo4j.schema import storage
from fst_neo4j.schema.records import NO_EXCESS

_BY_VALUE = NUMBERS | {Kind.QUANTITY, Kind.BOOLEAN, Kind.DATE_TIME, Kind.DATE}
_BY_TEXT = (Kind.STRING, Kind.LANG_STRING, Kind.PLACE, Kind.INVALID, Kind.OTHER)


def sort_keys(value: Value) -> list[Expression]:
    """Unbound comes first, where Cypher would put null last."""
    if isinstance(value, Constant) or not value.kinds:
        return []
    ranks = [
        (value.is_kind(*kinds), rank) for rank, kinds in enumerate(RANKS, 1) if kinds & value.kinds
    ]
    keys = [
        case((negation(value.bound), 0), *ranks),
        when(value.is_kind(Kind.QUANTITY), value.facet(storage.DIMENSION)),
        case(
            (value.is_kind(*_BY_VALUE), value.facet(storage.VALUE)),
            (value.is_kind(*RESOURCES), value.identity),
            (value.is_kind(Kind.TIME), value.facet(storage.START)),
            (value.is_kind(*_BY_TEXT), value.text),
        ),
        coalesce(value.facet(storage.EXCESS), CypherConstant(NO_EXCESS)),
        when(value.is_kind(Kind.TIME), value.facet(storage.END)),
        NULL
        if Kind.LANG_STRING not in value.kinds
        else coalesce(value.facet(storage.LANGUAGE), ""),
    ]
    return [key for key in keys if not isinstance(key, CypherConstant)]
