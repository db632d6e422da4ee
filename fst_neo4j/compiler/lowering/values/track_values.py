"""The tracks that Python sends to Neo4j, and the times that it makes them of."""

from fst_neo4j.compiler.cypher.build import TRUE, call, case, infix, map_of, prop, when
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.values.facets import Record, Sent, Value
from fst_neo4j.compiler.lowering.values.time_values import epoch_seconds, is_closed
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model.calendar import MAX_YEAR
from fst_neo4j.model.times import TICKS
from fst_neo4j.schema import storage

_FACETS = (
    *(storage.KEY, storage.TERM, storage.KIND, storage.NAME, storage.DATATYPE),
    *(storage.POINT, *storage.BOX_PROPERTIES, storage.LOW, storage.HIGH),
    *(storage.START, storage.END, storage.SECONDS, storage.NANOSECONDS),
)


FAR = 2**61
"""Beyond all ticks and the seconds of all dates, and yet safe to add to itself."""


def count_of(time: Value, facet: str, axis: str) -> Expression:
    """An end of a time in ticks or in whole seconds, or ±FAR if it is open or remote."""
    instant = time.facet(facet)
    count = instant if axis == TICKS else epoch_seconds(instant)
    if is_closed(time, facet, axis) == TRUE and not time.profile.remote:
        return count
    size, most = (instant, FAR) if axis == TICKS else (prop(instant, "year"), MAX_YEAR + 1)
    is_far = infix(call("abs", size), ">", most)
    return case((is_far, infix(call("sign", size), "*", FAR)), default=count)


def with_native_times(value: Value) -> Value:
    """A track is compared with many others, so its times and its point are made only once."""
    if not (type(value) is Sent and value.kinds == {Kind.PLACE} and value.profile.track_axes):
        return value
    entries = map_of(**{it: value.facet(it) for it in _FACETS})
    return Record(when(value.bound, entries), value.profile, value.optional)
