"""Writes a graph as GeoJSON, for a map."""

import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any

from fst_neo4j.formats.content import Content, blur_text, written_ends
from fst_neo4j.literals.geojson_text import geojson_geometry
from fst_neo4j.literals.meanings import meaning
from fst_neo4j.literals.track_text import DATETIMES, track_in
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.names import prefixed
from fst_neo4j.model.places import PLANAR, PLANAR_IRI, Place
from fst_neo4j.model.statements import Assertion, Vertex
from fst_neo4j.model.terms import IRI, Literal, Term

Feature = dict[str, Any]

_NATIVE = (voc.INTEGER, voc.DECIMAL, voc.DOUBLE, voc.FLOAT, voc.BOOLEAN)


def geojson_text(
    graph: Content, prefixes: Mapping[str, str], warn: Callable[[str], None]
) -> Iterator[str]:
    """A vertex with a place is a feature, with its bare statements as properties.

    Any other statement is a feature of its own, with its place or its track as the geometry.
    """
    yield '{"type": "FeatureCollection", '
    if graph.crs == PLANAR:
        warn("The coordinates are planar, but most programs read GeoJSON as degrees.")
        yield f'"crs": {json.dumps({"type": "name", "properties": {"name": PLANAR_IRI}})}, '
    yield '"features": ['
    for number, feature in enumerate(_Features(prefixes, graph.crs).of(graph)):
        yield (",\n" if number else "\n") + json.dumps(feature, ensure_ascii=False)
    yield "\n]}\n"


class _Features:
    def __init__(self, prefixes: Mapping[str, str], crs: str) -> None:
        self._prefixes, self._crs = prefixes, crs

    def of(self, graph: Content) -> Iterator[Feature]:
        groups = groupby(graph.assertions(), key=lambda it: it.statement.subject)
        group = next(groups, None)
        for vertex, connected in graph.vertices():
            if group and group[0] == vertex.term:
                yield from self._about(vertex, connected, group[1])
                group = next(groups, None)
            else:
                yield from self._about(vertex, connected, ())
        while group:
            yield from map(self._statement, group[1])
            group = next(groups, None)

    def _about(
        self, vertex: Vertex, connected: bool, assertions: Iterable[Assertion]
    ) -> Iterator[Feature]:
        values: dict[str, list[Any]] = {}
        for assertion in assertions:
            statement = assertion.statement
            is_bare = statement[3:] == (1.0, None, None, None)
            if vertex.place and is_bare and not track_in(statement.object, self._crs):
                key = self._value(statement.predicate)
                values.setdefault(key, []).append(self._value(statement.object))
            else:
                yield self._statement(assertion)
        if vertex.place or not connected:
            properties = {key: it if it[1:] else it[0] for key, it in values.items()}
            if vertex.degree < 1:
                properties["_degree"] = vertex.degree
            if blur := blur_text(vertex.place):
                properties["_place_blur"] = blur
            yield {"id": str(vertex.term)} | _feature(vertex.place, properties)

    def _statement(self, assertion: Assertion) -> Feature:
        statement = assertion.statement
        names = ("subject", "predicate", "object")
        properties = {name: self._value(it) for name, it in zip(names, statement[:3], strict=True)}
        properties["degree"] = statement.degree
        if time := statement.time:
            properties["time"] = str(time)
            properties["start"], properties["end"] = written_ends(time)
        blurs = {"place_blur": blur_text(statement.place), "time_blur": blur_text(time)}
        properties |= {name: it for name, it in blurs.items() if it}
        if statement.reference:
            properties["reference"] = written_ends(statement.reference)[0]
        if sources := dict.fromkeys(filter(None, (it.provenance for it in assertion.listed))):
            properties["provenance"] = ", ".join(str(self._value(it)) for it in sources)
        if not statement.place and (track := track_in(statement.object, self._crs)):
            properties[DATETIMES] = track.times
            return _feature(None, properties) | {"geometry": track.__geo_interface__}
        return _feature(statement.place, properties)

    def _value(self, term: Term) -> Any:
        if isinstance(term, IRI):
            short = prefixed(term, self._prefixes) or term
            return short.removeprefix("ex:") or term
        if not isinstance(term, Literal):
            return str(term)
        value = meaning(term).value if term.datatype in _NATIVE else None
        if isinstance(value, int) and len(term.lexical) < 100:
            return value
        finite = value is not None and len(term.lexical) < 100 and math.isfinite(value)
        return float(value) if finite else term.lexical  # type: ignore[arg-type]


def _feature(place: Place | None, properties: dict[str, Any]) -> Feature:
    geometry = geojson_geometry(place) if place else None
    return {"type": "Feature", "geometry": geometry, "properties": properties}
