"""The tracks that Python sends to Neo4j."""

from fst_neo4j.compiler.cypher.build import map_of, when
from fst_neo4j.compiler.lowering.values.facets import Record, Sent, Value
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.schema import storage

_FACETS = (
    *(storage.KEY, storage.TERM, storage.KIND, storage.NAME, storage.DATATYPE),
    *(storage.POINT, *storage.BOX_PROPERTIES, storage.LOW, storage.HIGH),
    *(storage.START, storage.END, storage.SECONDS, storage.NANOSECONDS),
)


def with_native_times(value: Value) -> Value:
    """A track is compared with many others, so its times and its point are made only once."""
    if not (type(value) is Sent and value.kinds == {Kind.PLACE} and value.profile.track_axes):
        return value
    entries = map_of(**{it: value.facet(it) for it in _FACETS})
    return Record(when(value.bound, entries), value.profile, value.optional)
