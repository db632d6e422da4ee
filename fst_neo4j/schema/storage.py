"""The one owner of the stored format: its names, and the encoding of a statement.

Users' data and their own Cypher depend on all of this, so a change here needs a migration.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import compress, zip_longest
from types import MappingProxyType
from typing import Any, NotRequired, TypeAlias, TypedDict

from fst_neo4j.literals.place_text import parse_place
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model import calendar
from fst_neo4j.model.blurs import MARK
from fst_neo4j.model.calendar import SECOND
from fst_neo4j.model.evidence import Evidence
from fst_neo4j.model.places import PLANAR, WGS84, Place
from fst_neo4j.model.statements import Assertion, Inheriting, Statement
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.times import Interval
from fst_neo4j.schema.keys import decode
from fst_neo4j.schema.reaches import reach_of

FORMAT = 2

DATASET_LABEL, GRAPH_LABEL, MARKER_LABEL = "FstDataset", "FstGraph", "FstStaged"
CLOCK_LABEL, RESERVATION_LABEL = "FstClock", "FstReservation"
VERTEX_LABEL, LITERAL_LABEL = "FstVertex", "FstLiteral"


class DatasetNode(TypedDict):
    name: str
    format: int
    migrated: NotRequired[int]
    """How many migrations it has been through, or was created after."""
    cursor: NotRequired[str]
    """How far the next migration has come."""
    writer: str
    """Set by whoever takes the lock."""
    version: NotRequired[str]
    prefixes: NotRequired[str]
    types: NotRequired[str]
    """JSON, as `prefixes` is."""
    strdfs: NotRequired[list[str]]
    """The other namespaces that a file or an update has bound to `strdfs:`."""
    backlog: NotRequired[str]
    """JSON: by graph id and relationship type, the changes since statistics were gathered."""


class GraphNode(TypedDict):
    dataset: NotRequired[str]
    name: str
    """Empty for the default graph."""
    id: str
    crs: NotRequired[str | None]
    axis: NotRequired[str | None]
    vertex_shapes: bool
    vertex_blurs: NotRequired[list[float] | None]
    predicates: str
    """JSON: a `StoredProfile` for each predicate."""
    statistics: NotRequired[str | None]
    """JSON, which `statistics_codec` describes."""
    tick: NotRequired[int]
    """That of the last commit that changed the graph."""


class StoredTermProfile(TypedDict):
    kinds: list[str]
    digits: int
    scale: int
    wide: NotRequired[bool]
    long: NotRequired[bool]
    shapes: NotRequired[bool]
    remote: NotRequired[bool]
    blurs: NotRequired[list[float]]
    dimensions: NotRequired[list[str]]
    """Absent if there are none, or if they are not known."""
    inner: NotRequired["StoredTermProfile"]


class StoredProfile(TypedDict):
    subjects: StoredTermProfile
    objects: StoredTermProfile
    weakest: float
    degrees: list[float] | None
    placed: NotRequired[bool]
    shapes: NotRequired[bool]
    timed: NotRequired[bool]
    repeats: NotRequired[bool]
    reaches: NotRequired[list[int]]
    all_placed: NotRequired[bool]
    all_timed: NotRequired[bool]
    sourced: NotRequired[bool]
    typed_provenances: NotRequired[bool]
    blurs: NotRequired[list[float]]
    """The four numbers of `blur_bounds.Blurs`."""


class MarkerNode(TypedDict):
    """It marks the vertices of a graph that is being staged, or is retired and being removed."""

    dataset: str
    graph: str
    batches: NotRequired[int]
    retired: NotRequired[bool]
    reservation: NotRequired[str]
    """The id of the reservation under which it is staged."""
    swept: NotRequired[int]
    """When a collector that goes on to the end last worked on it."""


class ClockNode(TypedDict):
    """One for each dataset. `store.clock` describes it."""

    dataset: str
    tick: int
    work: NotRequired[str]


class ReservationNode(TypedDict):
    """A long write's reservation, or more of its `types`, as `signals.reservations` says."""

    dataset: str
    id: str
    work: str
    graphs: NotRequired[list[str]]
    types: NotRequired[str]
    """JSON: the relationship type of each predicate."""


VERSION, DATASET, TICK = "version", "dataset", "tick"
GRAPH, KEY, TERM, KIND, NAME = "graph", "key", "term", "kind", "name"
DATATYPE, LANGUAGE, VALUE, EXCESS = "datatype", "language", "value", "excess"
DIMENSION, MAGNITUDE, ZONED = "dimension", "magnitude", "zoned"
SECONDS, NANOSECONDS, REMOTE = "seconds", "nanoseconds", "remote"
WORDS = "words"
"""What a name or a text is found by, as `schema.words` folds it."""
INNER, NESTED, BLANKS = "inner_", "nested", "blanks"
"""A triple term has the properties of its innermost object, as they are sent, under names that
start with INNER. It is marked if its object is a triple term, and if it holds a blank node."""
UNIT = "unit"
"""What a bare number remembers. It is sent, but never stored."""
MU, MU_STATED, PLACE_STATED = "mu", "mu_stated", "place_stated"
PLACE, POINT, LOW, HIGH = "place", "point", "low", "high"
WEST, SOUTH, EAST, NORTH = BOX_PROPERTIES = ("west", "south", "east", "north")
RHO, TIME, START, END, REFERENCE = "rho", "time", "start", "end", "reference"
REACH = "reach"
CLAIM_RHOS, CLAIM_REFERENCES = "claim_rhos", "claim_references"
CLAIM_PROVENANCES, CLAIM_REIFIERS = "claim_provenances", "claim_reifiers"
"""A statement's claims as parallel lists, in the order of `evidence.pooled`. A single plain claim
has none of them, and a list in which no claim has a value is left out. A missing reference is the
open start of the graph's axis, and a missing term is empty. Terms are `keys.encode`d."""
CLAIM_SOURCES = "claim_sources"
"""A short hash of each provenance, by which a text index finds a source's statements."""
INHERITED = "inherited"
"""What a statement or a vertex has from stRDFS labels, as `literals.inheritance` writes it."""

PLACE_PROPERTIES = (PLACE, POINT, *BOX_PROPERTIES, LOW, HIGH)
TIME_PROPERTIES = (TIME, START, END, REACH)
TERM_PROPERTIES = (
    *(KEY, TERM, KIND, NAME, DATATYPE, LANGUAGE),
    *(VALUE, EXCESS, DIMENSION, MAGNITUDE, ZONED, START, END, SECONDS, NANOSECONDS, REMOTE),
    TIME,
)
OF_INNER = (*TERM_PROPERTIES[2:], *PLACE_PROPERTIES)
TRIPLE_PROPERTIES = (NESTED, BLANKS, *(INNER + it for it in OF_INNER))
VERTEX_PROPERTIES = (
    *(GRAPH, *TERM_PROPERTIES, *PLACE_PROPERTIES, *TRIPLE_PROPERTIES),
    *(MU, MU_STATED, PLACE_STATED, INHERITED, WORDS),
)
ATTRIBUTES = (REFERENCE,)
"""What a statement holds beside its identity, its degree and its claims."""
CLAIM_PROPERTIES = (CLAIM_RHOS, CLAIM_REFERENCES, CLAIM_PROVENANCES, CLAIM_REIFIERS, CLAIM_SOURCES)
STATEMENT_PROPERTIES = (
    *(GRAPH, RHO, *PLACE_PROPERTIES, *TIME_PROPERTIES),
    *(*ATTRIBUTES, *CLAIM_PROPERTIES, INHERITED),
)
INSTANT_PROPERTIES = (START, END, REFERENCE)
"""Each is a date-time in UTC, or on the axis of ticks an integer."""

SRID = {WGS84: 4326, PLANAR: 7203}
OPEN_START, OPEN_END = "-999999999-01-01T00:00:00Z", "+999999999-01-01T00:00:00Z"
OPEN_TICK = 2**62
# OPEN_START and OPEN_END, in microseconds since 1970.
OPEN_DATES = (-31_557_014_135_596_800 * SECOND, 31_556_889_801_244_800 * SECOND)
_OPEN_TICKS = (-OPEN_TICK, OPEN_TICK)
REMOTE_YEAR = calendar.MAX_YEAR + 1_000_000
"""Cypher compares the instants beyond this year, but must not compute with them."""
FOLD = calendar.any_midnight(150_000_000)
"""Neo4j's years end at a billion. So beyond this instant, and before its opposite, a microsecond
is stored as a nanosecond, which keeps the order."""

Record: TypeAlias = dict[str, Any]
"""Properties as they are sent. An instant is ISO text and a point [x, y, srid], of which Cypher
makes native values, since the driver cannot carry years before 1."""
Columns: TypeAlias = dict[str, Any]
"""Statements as lists of plain values, which the driver and Cypher handle far faster than rows."""

MERGED_COLUMNS = frozenset({"rhos", "references", "reference_nanos"})
"""Those by which Cypher merges a single plain claim with a stored one."""

_REFERENCE_TEXT = """\
toString(statement.reference) + CASE WHEN statement.reference IS :: INTEGER THEN 't' ELSE '' END"""
_LISTS = f"""\
[statement.claim_rhos,
 [made IN coalesce(statement.claim_references, []) |
  CASE WHEN made IN [-{OPEN_TICK}, datetime('{OPEN_START}')] THEN ''
       WHEN made IS :: INTEGER THEN toString(made) + 't' ELSE toString(made) END],
 coalesce(statement.claim_provenances, []), coalesce(statement.claim_reifiers, [])]"""

FRAGMENTS: Mapping[str, str] = MappingProxyType(
    {
        # The entries of a map, from position `i` of the columns in `$batch`.
        "given_properties": """\
rho: $batch.rhos[i],
place: $batch.places[i],
point: CASE WHEN $batch.xs[i] IS NOT NULL
            THEN point({x: $batch.xs[i], y: $batch.ys[i], srid: $batch.srid}) END,
time: $batch.times[i],
start: CASE WHEN $batch.start_nanos[i] IS NULL THEN $batch.starts[i]
            ELSE datetime.fromepoch($batch.starts[i], $batch.start_nanos[i]) END,
end: CASE WHEN $batch.end_nanos[i] IS NULL THEN $batch.ends[i]
          ELSE datetime.fromepoch($batch.ends[i], $batch.end_nanos[i]) END,
reach: $batch.reaches[i],
inherited: $batch.marks[i]""",
        "given_attributes": """\
reference: CASE WHEN $batch.reference_nanos[i] IS NULL THEN $batch.references[i]
                ELSE datetime.fromepoch($batch.references[i], $batch.reference_nanos[i]) END""",
        # A map of the properties, from what `claim_lists.encode_lists` gave as `lists`.
        "given_lists": """\
{claim_rhos: lists[0], claim_provenances: lists[1], claim_reifiers: lists[2],
 claim_sources: lists[3],
 claim_references: CASE WHEN lists[5] IS NULL THEN lists[4]
   ELSE [n IN range(0, size(lists[4]) - 1) | datetime.fromepoch(lists[4][n], lists[5][n])] END}""",
        # A null, to follow the id that a relationship is sought by. In a first write, Neo4j takes
        # the database for empty, and would scan it for each id unless the test read a property.
        "no_scan": "startNode(null).key",
        "no_lists": ", ".join(f"{it}: null" for it in CLAIM_PROPERTIES),
        # Whether Cypher can pool the claims of a `group` of statements, or of `a` and `b`. They
        # are plain and of one reference, so the highest stays. Python pools all others.
        "is_trivial_group": """\
all(one IN group WHERE one.claim_rhos IS NULL
    AND coalesce(one.reference, '') = coalesce(group[0].reference, ''))""",
        "is_trivial_pair": """\
a.claim_rhos IS NULL AND coalesce(a.reference, '') = coalesce(b.reference, '')""",
        # The weaker of the statements `a` and `b`. A tie goes the same way in either order.
        "weaker": """\
CASE WHEN a.rho < b.rho THEN a WHEN b.rho < a.rho THEN b ELSE COLLECT {
  UNWIND [a, b] AS one
  RETURN one ORDER BY one.reference, one.claim_rhos, one.claim_references, one.claim_provenances,
                      one.claim_reifiers, one.inherited
}[0] END""",
        "has_history": "statement.reference IS NOT NULL OR statement.claim_rhos IS NOT NULL",
        # A map of all that the claims of `statement` consist of.
        "its_claims": "statement {"
        + ", ".join(f".{it}" for it in (RHO, *ATTRIBUTES, *CLAIM_PROPERTIES))
        + "}",
        # The attributes of one derived statement, for a group of `it`, or for `a` and `b`.
        "merged_group": "{reference: min(it.reference)}",
        "merged_pair": """\
{reference: CASE WHEN b.reference < a.reference THEN b.reference
                 ELSE coalesce(a.reference, b.reference) END}""",
        "attributes_text": _REFERENCE_TEXT,
        "attributes_differ": "coalesce(statement.reference, '') <> coalesce(copy.reference, '')",
        # Whether pooling has given `copy` other claims than `statement`, if not a higher degree.
        "claims_differ": " OR ".join(
            f"coalesce(statement.{it}, '') <> coalesce(copy.{it}, '')"
            for it in (*ATTRIBUTES, *CLAIM_PROPERTIES)
        ),
        # How long the time of `it` is, in ticks or in seconds rounded up. Null if it is open.
        "length": f"""\
CASE WHEN it.start = it.end THEN 0
     WHEN split(it.time, '{MARK}')[0] CONTAINS '..' THEN null
     WHEN it.start IS :: INTEGER THEN it.end - it.start
     ELSE [span IN [duration.inSeconds(it.start, it.end)] |
           span.seconds + sign(span.nanosecondsOfSecond)][0] END""",
        # What `decode_statement` reads, from `subject`, `statement` and `object`.
        "statement_row": f"""\
[type(statement), coalesce(subject.term, subject.key), subject.mu,
 coalesce('"' + object.name + '"@' + object.language, object.term, object.key), object.mu,
 statement.rho, statement.place, statement.time,
 {_REFERENCE_TEXT},
 CASE WHEN statement.claim_rhos IS NOT NULL THEN {_LISTS} END]""",
        # What `decode_claims` reads, from `statement`. It holds no null, so it can be compared.
        "claims_row": f"""\
[statement.rho, coalesce({_REFERENCE_TEXT}, ''),
 CASE WHEN statement.claim_rhos IS NULL THEN [] ELSE {_LISTS} END]""",
    }
)
"""The Cypher half of the encoding. A fixed statement includes a fragment as `%{its_name}`."""


def encode_statements(
    degrees: list[float],
    places: Sequence[Place | None],
    times: Sequence[Interval | None],
    references: Mapping[int, Interval],
    crs: str,
    *,
    ticks: bool,
) -> Columns:
    """All but their triples, by position. A column that would hold only nulls is left out."""
    columns: Columns = {"rhos": degrees}
    if any(places):
        columns |= _place_columns(places, crs)
    if any(times):
        columns |= _time_columns(times, ticks)
    if references:
        instants: list[int | None] = [None] * len(degrees)
        for row, reference in references.items():
            instants[row] = reference.start
        columns |= _instants(REFERENCE, instants, ticks)
    return columns


def decode_statement(row: Sequence[Any], predicate: str, crs: str) -> Assertion:
    """`predicate` is that of the relationship type which the row starts with. A mark may end it."""
    _, subject, mu_s, object_, mu_o, rho, place, time, reference, lists, *mark = row
    statement = Statement(
        decode(subject),  # type: ignore[arg-type]
        IRI(predicate),
        decode(object_),
        rho,
        stored_place(place, crs),
        parse_time(time) if time else None,
        parse_time(reference) if reference else None,
    )
    listed = _listed(lists) if lists else ()
    return Inheriting.of(Assertion(statement, mu_s, mu_o, listed), mark[0] if mark else None)


def claim_terms(row: Sequence[Any]) -> Iterator[str]:
    """Which of `provenance` and `reifier` the claims in a statement's row have."""
    if lists := row[9]:
        yield from compress(("provenance", "reifier"), lists[2:])


def decode_claims(row: Sequence[Any]) -> tuple[Evidence, ...]:
    rho, reference, lists = row
    return _listed(lists) if lists else (Evidence(rho, _reference(reference)),)


def _listed(lists: Sequence[Sequence[Any]]) -> tuple[Evidence, ...]:
    return tuple(
        Evidence(rho, _reference(reference), _provenance(provenance), _reifier(reifier))
        for rho, reference, provenance, reifier in zip_longest(*lists)
    )


@lru_cache(maxsize=1 << 14)
def _reference(text: str | None) -> Interval | None:
    return parse_time(text) if text else None


def _reifier(encoded: str | None) -> Any:
    return decode(encoded) if encoded else None


_provenance = lru_cache(maxsize=4096)(_reifier)


def place_record(place: Place) -> Record:
    record: Record = {PLACE: place.text, POINT: [place.x, place.y, SRID[place.crs]]}
    if place.box:
        record.update(zip(BOX_PROPERTIES, place.box, strict=True))
    if place.altitude:
        record[LOW], record[HIGH] = place.altitude
    return record


@lru_cache(maxsize=1 << 14)
def time_columns(time: Interval) -> tuple[str, str | int, str | int]:
    """The `time`, `start` and `end` of a statement."""
    return time.text, *time_ends(time)


def time_ends(time: Interval) -> tuple[str | int, str | int]:
    start, end = time.start, time.end
    if time.ticks:
        return -OPEN_TICK if start is None else start, OPEN_TICK if end is None else end
    first = OPEN_START if start is None else instant_text(start)
    return first, OPEN_END if end is None else first if end == start else instant_text(end)


def instant_text(instant: int, nanosecond: int = 0) -> str:
    """As Cypher's `datetime()` reads it."""
    if not -FOLD <= instant <= FOLD:
        fold = FOLD if instant > 0 else -FOLD
        instant, nanosecond = divmod(fold * 1000 + instant - fold, 1000)
    text = calendar.date_time_text(instant)
    if nanosecond:
        text = f"{text[: text.rindex(':') + 3]}.{instant % calendar.SECOND:06}{nanosecond:03}Z"
    return text if text[4] == "-" or text[0] == "-" else "+" + text


@lru_cache(maxsize=4096)
def place_of(wkt: str, crs: str) -> Place:
    return parse_place(wkt, crs)


def stored_place(wkt: str | None, crs: str) -> Place | None:
    return place_of(wkt, crs) if wkt else None


def _place_columns(places: Sequence[Place | None], crs: str) -> Columns:
    columns: Columns = {
        "places": [place and place.text for place in places],
        "xs": [place and place.x for place in places],
        "ys": [place and place.y for place in places],
        "srid": SRID[crs],
    }
    extents = [_extent(it) if it and (it.box or it.altitude) else None for it in places]
    return columns | {"extents": extents} if any(extents) else columns


def _extent(place: Place) -> dict[str, Any]:
    return {name: it for name, it in place_record(place).items() if name not in (PLACE, POINT)}


def _time_columns(times: Sequence[Any], ticks: bool) -> Columns:
    first, last = _OPEN_TICKS if ticks else OPEN_DATES
    starts = [it and (first if it.start is None else it.start) for it in times]
    ends = [it and (last if it.end is None else it.end) for it in times]
    texts: dict[tuple[int, int], str] = {}

    def text(time: Interval, ends: tuple[int, int]) -> str:
        return time.text if time.blur else texts.get(ends) or texts.setdefault(ends, str(time))

    return {
        "times": [it and text(it, (a, b)) for it, a, b in zip(times, starts, ends, strict=True)],
        **_instants(START, starts, ticks),
        **_instants(END, ends, ticks),
        "reaches": [it and reach_of(it) for it in times],
    }


def _instants(name: str, instants: list[int | None], ticks: bool) -> Columns:
    """Seconds and nanoseconds: Cypher reads text slowly, and far microseconds overflow it."""
    if ticks:
        return {f"{name}s": instants}
    return {
        f"{name}s": [it and it // SECOND for it in instants],
        f"{name}_nanos": [it and it % SECOND * 1000 for it in instants],
    }
