"""The properties that stand for a term, in the form sent to Neo4j."""

import hashlib
import sys
from decimal import Decimal

from fst_neo4j.literals.meanings import (
    DURATIONS,
    EXACT,
    EXACT_NUMBERS,
    STRINGS,
    Kind,
    Meaning,
    counts_months,
    meaning,
    period,
)
from fst_neo4j.literals.track_text import track_in
from fst_neo4j.model import calendar
from fst_neo4j.model.bare_numbers import BareNumber
from fst_neo4j.model.durations import MONTHS, NANOS_PER_SECOND, stop_of
from fst_neo4j.model.names import local_name
from fst_neo4j.model.terms import IRI, BlankNode, Literal, Term, TripleTerm, blank_nodes, innermost
from fst_neo4j.model.times import DATES, TICKS, Interval
from fst_neo4j.model.tracks.moving_points import Track, dimensions_on
from fst_neo4j.model.vocabulary import TRACK
from fst_neo4j.schema import storage
from fst_neo4j.schema.keys import KEY_LENGTH, encode, key_of
from fst_neo4j.schema.storage import Record, instant_text, place_record, time_ends
from fst_neo4j.schema.words import words_of

NO_EXCESS = "m"
SEARCHED_KINDS = frozenset({"iri", *map(str, STRINGS)})

_LONGEST_CAPTION = 60
_MOMENTS = frozenset({Kind.DATE, Kind.DATE_TIME})
_REMOTE = calendar.any_midnight(storage.REMOTE_YEAR)
_NINES_COMPLEMENT = str.maketrans("0123456789", "9876543210")


def term_record(term: Term, crs: str) -> Record:
    encoded = encode(term)
    record: Record = {storage.KEY: encoded}
    if len(encoded) > KEY_LENGTH:
        record = {storage.KEY: key_of(encoded), storage.TERM: encoded}
    if isinstance(term, IRI):
        record[storage.KIND], record[storage.NAME] = "iri", local_name(encoded)
    elif isinstance(term, BlankNode):
        record[storage.KIND], record[storage.NAME] = "blank", encoded
    elif isinstance(term, TripleTerm):
        record |= _triple(term, crs)
    else:
        meant = meaning(term, crs)
        record[storage.KIND] = str(meant.kind)
        record[storage.NAME], record[storage.DATATYPE] = term.lexical, term.datatype
        if term.language:
            record[storage.LANGUAGE] = term.tag
        if meant.kind not in STRINGS:
            record |= _native(meant)
        if track := track_in(term, crs):
            record |= _track_times(track)
        if isinstance(term, BareNumber):
            record[storage.UNIT] = term.unit
    return record


def result_record(term: Term, crs: str) -> Record:
    """For what a client step has computed, which is sent with each later statement.

    A track goes without the text of its line, and with a key that is short enough for many pairs.
    """
    if not (track := track_in(term, crs)):
        return term_record(term, crs)
    encoded, first = encode(term), track.fixes[0]
    heights = [] if first.z is None else [it.z or 0.0 for it in track.fixes]
    return {
        storage.KEY: hashlib.blake2b(encoded.encode(), digest_size=16).hexdigest(),
        storage.TERM: encoded,
        storage.KIND: str(Kind.PLACE),
        storage.NAME: getattr(term, "lexical", None),
        storage.DATATYPE: TRACK,
        storage.POINT: [first.x, first.y, storage.SRID[track.crs]],
        **dict(zip(storage.BOX_PROPERTIES, track.bounds, strict=True)),
        **({storage.LOW: min(heights), storage.HIGH: max(heights)} if heights else {}),
        **_track_times(track),
    }


def _track_times(track: Track) -> Record:
    """Its span, and how long its pieces last. Ticks stand in the place of seconds."""
    lasts = sum(stop_of(it) - (it.start or 0) for it in track.periods)
    seconds, microseconds = (lasts, 0) if track.ticks else divmod(lasts, calendar.SECOND)
    [dimension] = dimensions_on([TICKS if track.ticks else DATES])
    return interval_record(track.time) | {
        storage.DIMENSION: dimension,
        storage.SECONDS: seconds,
        storage.NANOSECONDS: microseconds * 1000,
    }


def vertex_record(term: Term, crs: str) -> Record:
    """With the words that it is found by, which a term in a query has no use for."""
    record = term_record(term, crs)
    if (kind := record[storage.KIND]) in SEARCHED_KINDS:
        record[storage.WORDS] = words_of(record[storage.NAME], is_iri=kind == "iri")
    return record


def interval_record(time: Interval) -> Record:
    """The properties that every term with a start and an end has."""
    start, end = time_ends(time)
    record: Record = {storage.START: start, storage.END: end}
    if not time.ticks and abs(time.start or 0) > _REMOTE:
        record[storage.REMOTE] = True
    if time.blur:
        record[storage.TIME] = time.text
    return record


def _triple(term: TripleTerm, crs: str) -> Record:
    """Its object need not be a vertex of the graph, so it has to bring that one's values along."""
    record: Record = {storage.KIND: str(Kind.TRIPLE), storage.NAME: _caption(term)}
    inner = term_record(last := innermost(term), crs)
    if storage.LANGUAGE in inner:
        inner[storage.LANGUAGE] = inner[storage.LANGUAGE].lower()
    if storage.POINT in inner:
        inner[storage.POINT] = [float(it) for it in inner[storage.POINT]]  # A list has one type.
    names = storage.OF_INNER if isinstance(last, Literal) else (storage.KIND,)
    record |= {storage.INNER + it: inner[it] for it in names if it in inner}
    if isinstance(term.object, TripleTerm):
        record[storage.NESTED] = True
    if any(blank_nodes(term)):
        record[storage.BLANKS] = True
    return record


def _caption(term: Term) -> str:
    if isinstance(term, TripleTerm):
        return f"<<( {' '.join(map(_caption, (term.subject, term.predicate, term.object)))} )>>"
    if isinstance(term, Literal):
        return term.lexical[:_LONGEST_CAPTION]
    return local_name(term) if isinstance(term, IRI) else str(term)


def _native(meant: Meaning) -> Record:
    kind, value = meant
    if kind in EXACT_NUMBERS:
        return _number(value)
    if kind in _MOMENTS:
        return _moment(meant)
    if kind in (Kind.FLOAT, Kind.DOUBLE, Kind.BOOLEAN):
        return {storage.VALUE: value}
    if kind is Kind.QUANTITY:
        return {
            storage.VALUE: float(value.amount),
            storage.DIMENSION: value.dimension,
            storage.MAGNITUDE: float(value),
        }
    if kind is Kind.PLACE:
        return place_record(value)
    if kind in DURATIONS:
        seconds, nanoseconds = divmod(value.mean_nanoseconds, NANOS_PER_SECOND)
        return {
            storage.VALUE: value.mean_nanoseconds / NANOS_PER_SECOND,
            storage.DIMENSION: MONTHS if counts_months(meant) else "s",
            storage.SECONDS: seconds,
            storage.NANOSECONDS: nanoseconds,
        }
    if kind in (Kind.TIME_OF_DAY, Kind.RECURRING):
        return {storage.VALUE: value.nanoseconds}
    return interval_record(value) if kind is Kind.TIME else {}


def _moment(meant: Meaning) -> Record:
    time = period(meant)
    assert time
    record = interval_record(time)
    instant, offset, nanosecond = meant.value
    record[storage.VALUE] = (
        instant_text(instant, nanosecond) if nanosecond else record[storage.START]
    )
    record[storage.ZONED] = offset is not None
    return record


def _number(number: int | Decimal) -> Record:
    """The nearest native number, and where that is not exact, an `excess` that breaks its ties."""
    value: int | float
    fits = -(2**63) <= number < 2**63
    if fits and isinstance(number, int):
        return {storage.VALUE: number}
    # Bounds that are integers, since comparing a Decimal with a float is slow.
    if fits and not -(10**15) < number < 10**15:
        value = int(number)
        stands_for = Decimal(value)
    else:
        value = max(-sys.float_info.max, min(sys.float_info.max, float(Decimal(number))))
        stands_for = Decimal(repr(value)) if abs(value) < 1e16 else Decimal(value)
    excess = EXACT.subtract(Decimal(number), stands_for)
    return (
        {storage.VALUE: value, storage.EXCESS: _sortable(excess)}
        if excess
        else {storage.VALUE: value}
    )


def _sortable(number: Decimal) -> str:
    """A text that sorts as the number does, with NO_EXCESS in the place of zero."""
    digits = "".join(map(str, number.as_tuple().digits)).rstrip("0")
    text = f"{number.adjusted() + 5 * 10**8:09}{digits}"
    return "p" + text if number > 0 else "a" + text.translate(_NINES_COMPLEMENT) + "~"
