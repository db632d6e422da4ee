"""The parts of a date, in its own time zone."""

from functools import partial

from fst_neo4j.compiler.cypher.build import call, case, infix, list_of, map_of, prop, when
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.values.facets import Value, native, string
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.schema import storage

_DATED = (Kind.DATE, Kind.DATE_TIME)
_FIELDS = {"YEAR": "year", "MONTH": "month", "DAY": "day", "HOURS": "hour", "MINUTES": "minute"}


def _zone(value: Value) -> Expression:
    written = case((infix(value.text, "ENDS WITH", "Z"), "Z"), default=call("right", value.text, 6))
    return when(
        value.is_kind(*_DATED), case((value.facet(storage.ZONED), written), (value.bound, ""))
    )


def _field(name: str, site: Site, value: Value) -> Value:
    zone = site.block.column(_zone(value), "zone")
    in_zone = call("datetime", map_of(datetime=value.facet(storage.VALUE), timezone=zone))
    local = case(
        (infix(zone, "IN", list_of("", "Z")), value.facet(storage.VALUE)),
        (infix(zone, "<>", ""), in_zone),
    )
    return native(Kind.INTEGER, prop(local, name))


def zone_text(_: Site, value: Value) -> Value:
    return string(_zone(value))


RULES = Rules(
    native={
        "TZ": zone_text,
        **{function: partial(_field, name) for function, name in _FIELDS.items()},
    }
)
