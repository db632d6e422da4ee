"""Compares stored properties with those that their term, place or time would be given today."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from fst_neo4j.errors import FstError
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.model.vocabulary import FST
from fst_neo4j.schema import storage
from fst_neo4j.schema.catalog import GraphEntry
from fst_neo4j.schema.instants import instant_column
from fst_neo4j.schema.keys import decode
from fst_neo4j.schema.reaches import reach_of
from fst_neo4j.schema.records import vertex_record
from fst_neo4j.schema.storage import PLACE_PROPERTIES, Record, place_of, place_record, time_columns

OF_EXTENT = (PLACE_PROPERTIES, storage.TIME_PROPERTIES, storage.ATTRIBUTES)
_OF_TERM = [it for it in storage.TERM_PROPERTIES + storage.TRIPLE_PROPERTIES if it != "inner_point"]

# What reading a damaged value may raise.
_UNREADABLE = (FstError, AttributeError, IndexError, TypeError, ValueError)


class _DateTime(str):
    """A native date-time in UTC, as text. A text that was stored in its place is not one."""


def properties(pairs: Iterable[tuple[str, Any]]) -> Record:
    stored = dict(pairs)
    for name, value in stored.items():
        if isinstance(value, dict):
            with suppress(ValueError):
                stored[name] = _DateTime(instant_column(value["instant"]))
    return stored


def vertex_problems(
    entry: GraphEntry, stored: Record, is_literal: bool, incoming_places: list[str]
) -> Iterator[str]:
    mu = stored.get(storage.MU)
    if type(mu) not in (int, float) or not 0 <= stored[storage.MU] <= 1:
        yield "the degree is not a number from 0 to 1"
    if any(
        stored.get(flag, True) is not True for flag in (storage.MU_STATED, storage.PLACE_STATED)
    ):
        yield "a mark for what was stated is neither true nor absent"
    try:
        expected = vertex_record(
            decode(stored.get(storage.TERM) or stored[storage.KEY]), entry.effective_crs
        )
    except _UNREADABLE:
        yield "the key is not a term"
        return
    if isinstance(stored.get(storage.LANGUAGE), str):
        stored[storage.LANGUAGE] = stored[storage.LANGUAGE].lower()
    if not expected.get(storage.DATATYPE) and isinstance(stored.get(storage.NAME), str):
        expected[storage.NAME] = stored[storage.NAME]  # Only a caption.
    if wrong := _differences(stored, expected, _OF_TERM):
        yield f"its term does not agree with its {wrong}"
    # The words of a product's pair are made of those of its two vertices.
    is_pair = stored[storage.KEY].startswith(FST) and storage.WORDS in stored
    if not is_pair and stored.get(storage.WORDS) != expected.get(storage.WORDS):
        yield "its term does not agree with its words"
    if is_literal != (expected[storage.KIND] not in ("iri", "blank")):
        yield "the label FstLiteral does not agree with its term"
    if expected[storage.KIND] == "place":
        if wrong := _place_differences(stored, expected):
            yield f"its term does not agree with its {wrong}"
        return
    yield from _place_problems(entry, stored)
    if not stored.get(storage.PLACE_STATED):
        if stored.get(storage.PLACE) != (incoming_places[0] if len(incoming_places) == 1 else None):
            yield "the place is neither stated nor the one that its statements share"
    elif storage.PLACE not in stored:
        yield "the stated place is gone"
    elif storage.WEST in stored and not entry.vertex_shapes:
        yield "the stated place is a shape, which the catalog rules out"


def extent_problems(entry: GraphEntry, stored: Record) -> Iterator[str]:
    """`stored` has a statement's place, or its time, or its reference time."""
    yield from _place_problems(entry, stored)
    for name in stored.keys() & set(storage.INSTANT_PROPERTIES) - {storage.END}:
        if {int: TICKS, _DateTime: DATES}.get(type(stored[name]), "") != entry.axis:
            yield f"the {name} is not on the graph's time axis"
    if stored.keys() & set(storage.TIME_PROPERTIES):
        try:
            time = parse_time(stored[storage.TIME])
        except (KeyError, *_UNREADABLE):
            time = None
        if time is None:
            yield "the time cannot be read"
        elif wrong := _differences(
            stored,
            dict(zip(storage.TIME_PROPERTIES, (*time_columns(time), reach_of(time)), strict=True)),
            storage.TIME_PROPERTIES,
        ):
            yield f"its time does not agree with its {wrong}"


def _place_problems(entry: GraphEntry, stored: Record) -> Iterator[str]:
    if not stored.keys() & set(PLACE_PROPERTIES):
        return
    if entry.crs is None:
        yield "it has a place, but the graph has no CRS"
    try:
        expected = place_record(place_of(stored[storage.PLACE], entry.effective_crs))
    except (KeyError, *_UNREADABLE):
        yield "the place cannot be read"
        return
    if wrong := _place_differences(stored, expected):
        yield f"its place does not agree with its {wrong}"


def _place_differences(stored: Record, expected: Record) -> str:
    # Which point stands for a shape may change with the release of GEOS.
    match stored.get(storage.POINT), expected:
        case [float(x), float(y), srid], {
            "west": west,
            "south": south,
            "east": east,
            "north": north,
        }:
            if west <= x <= east and south <= y <= north and srid == expected[storage.POINT][2]:
                expected = expected | {"point": stored[storage.POINT]}
    return _differences(stored, expected, PLACE_PROPERTIES)


def _differences(stored: Record, expected: Record, names: Iterable[str]) -> str:
    def agree(name: str) -> bool:
        mine, theirs = stored.get(name), expected.get(name)
        if name in (storage.START, storage.END, storage.VALUE) and type(mine) is str:
            return False
        return bool(mine == theirs or (mine != mine and theirs != theirs))

    return ", ".join(name for name in names if not agree(name))
