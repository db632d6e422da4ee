"""Reads the placemarks of KML and KMZ, and the points of their tracks. No link is followed."""

import re
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any
from xml.etree.ElementTree import Element

from fst_neo4j.errors import DataError
from fst_neo4j.formats.features import xml_features as xml
from fst_neo4j.formats.features.feature import OWN_TIME, Feature, Layer
from fst_neo4j.formats.features.tracks import Track
from fst_neo4j.formats.input_limits import check_expansion
from fst_neo4j.formats.io.archives import files_of, is_zip, open_zip
from fst_neo4j.formats.io.decoding import find_encoding
from fst_neo4j.formats.io.foreign_formats import zip_refusal
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.load_context import LoadContext

_ROOTS = ("kml", "Document", "Folder", "Placemark")
_UNREAD = ("NetworkLink", "GroundOverlay", "PhotoOverlay")
_WANTED = {"Placemark", "Schema", "Style", "StyleMap", *_UNREAD}
_TEXTS = ("name", "description", "address", "phoneNumber")
_TIMES = ("TimeStamp/when", "TimeSpan/begin", "TimeSpan/end")
_NUMERIC = ("int", "uint", "short", "ushort", "float", "double")
_BOOLEANS = {"1": True, "true": True, "0": False, "false": False}


def kml_layers(source: Source, load: LoadContext, resources: ExitStack) -> list[Layer]:
    parts = _unpacked(source, resources) if is_zip(source) else [source]
    chosen = load.options.layout.encoding
    documents = [(it, find_encoding(it, chosen, load.warn)) for it in parts]
    return xml.layers_of(lambda: (it for part in documents for it in _Kml(load).features(*part)))


def _unpacked(source: Source, resources: ExitStack) -> list[Source]:
    parts = []
    with open_zip(source) as archive:
        files = files_of(archive)
        members = [it for path, it in files.items() if path.suffix.lower() == ".kml"]
        if not members:
            raise zip_refusal(files).at(source.name)
        check_expansion(source, sum(it.file_size for it in members))
        for member in members:
            with archive.open(member) as stream:
                parts.append(part := Source(stream, resources))
            part.name = f"{source.name}, {member.filename}"
            # Gzip inside a zip would get past the limit on unpacking.
            part.gzipped = False
    return parts


class _Kml:
    def __init__(self, load: LoadContext) -> None:
        self._load = load
        self._types: dict[tuple[str, str], str] = {}

    def features(self, source: Source, encoding: str) -> xml.Found:
        for where, element, path in xml.elements(source, encoding, _ROOTS, _WANTED):
            if element.tag == "Placemark":
                yield from self._placemark(where, element, path)
            elif element.tag == "Schema":
                for schema in filter(None, (element.get("id"), element.get("name"))):
                    for field in element:
                        kind = field.get("type", "").rpartition(":")[2]
                        self._types[schema, field.get("name", "")] = kind
            elif element.tag in _UNREAD:
                self._load.warn(
                    f"{source.name} has a {element.tag}, which was left out: only placemarks "
                    "are read, and nothing is fetched."
                )

    def _placemark(self, where: str, mark: Element, path: list[Element]) -> xml.Found:
        name, track, points = mark.get("id", "").strip(), Track(), []
        feature = Feature(where, properties=self._properties(mark, path), name=name)
        try:
            title = xml.text_of(mark.find("name")) or name
            for segment in mark.iter("Track"):
                for point in _track_points(where, segment):
                    track.add(point, "track", title)
                    points.append(point)
                track.end_segment()
            feature.geometry = xml.joined([*_shapes(mark), *track.lines()])
        except DataError as error:
            feature.fault, points = error, []
        # A placemark with no time has that of the folder around it.
        times = [_time(mark), track.time, *map(_time, reversed(path))]
        extras = {"id": name, OWN_TIME: next(filter(None, times), "")}
        feature.extras = {key: it for key, it in extras.items() if it}
        yield "placemarks", feature
        yield from (("track_points", it) for it in points)

    def _properties(self, mark: Element, path: list[Element]) -> dict[str, Any]:
        found: dict[str, Any] = {it: text for it in _TEXTS if (text := xml.text_of(mark.find(it)))}
        data: dict[str, Any] = {}
        for it in mark.iterfind("ExtendedData/Data"):
            if text := xml.text_of(it.find("value")):
                xml.add(data, it.get("name", ""), xml.number_or_text(text))
        for group in mark.iterfind("ExtendedData/SchemaData"):
            schema = group.get("schemaUrl", "").rpartition("#")[2]
            for it in group.iterfind("SimpleData"):
                if text := xml.text_of(it):
                    key = it.get("name", "")
                    xml.add(data, key, _typed(text, self._types.get((schema, key))))
        for key, value in data.items():
            if found.get(key) != value:
                for each in value if isinstance(value, list) else [value]:
                    xml.add(found, key, each)
        for step in _TIMES:
            if text := xml.text_of(mark.find(step)):
                found.setdefault(step.partition("/")[2], xml.date_or_text(text))
        folders = [xml.text_of(it.find("name")) for it in path if it.tag == "Folder"]
        if any(folders):
            found.setdefault("folder", "/".join(filter(None, folders)))
        return found


def _typed(text: str, kind: str | None) -> Any:
    if kind in ("bool", "boolean"):
        return _BOOLEANS.get(text.lower(), text)
    return xml.number_or_text(text) if kind is None or kind in _NUMERIC else text


def _time(element: Element) -> str:
    # `find` would go through all that a large folder holds, for each of its placemarks.
    header = Element("header")
    header.extend(element[:30])
    when, begin, end = (xml.text_of(header.find(it)) for it in _TIMES)
    return f"{begin or '..'}/{end or '..'}" if begin or end else when


def _shapes(mark: Element) -> list[dict[str, Any]]:
    shapes: list[tuple[str, list[list[list[float]]]]] = []
    pending = list(reversed(mark))
    while pending:
        element = pending.pop()
        if element.tag == "MultiGeometry":
            pending += reversed(element)
        elif element.tag == "Polygon":
            rings = [*element.iterfind("outerBoundaryIs/*"), *element.iterfind("innerBoundaryIs/*")]
            shapes.append(("Polygon", list(filter(None, map(_positions, rings)))))
        elif element.tag in ("Point", "LineString", "LinearRing"):
            shapes.append((element.tag, list(filter(None, [_positions(element)]))))
        elif element.tag == "Model" and (location := element.find("Location")) is not None:
            numbers = [xml.text_of(location.find(it)) for it in ("longitude", "latitude")]
            shapes.append(("Point", [[xml.position(numbers)]]))
    positions = [it for _, runs in shapes for run in runs for it in run]
    # Most programs write a height of 0 for what simply lies on the ground.
    is_raised = any(any(it[2:]) for it in positions)
    for position in positions:
        position[2:] = (position[2:] or [0.0]) if is_raised else []
    for kind, runs in shapes:
        if kind == "Point" and runs and runs[0][1:]:
            raise DataError("a Point has several positions", hint="Write it as lon,lat.")
    return [
        {"type": kind, "coordinates": runs} if kind == "Polygon" else xml.line(runs[0])
        for kind, runs in shapes
        if runs
    ]


def _positions(element: Element) -> list[list[float]]:
    text = re.sub(r" ?, ?", ",", " ".join(xml.text_of(element.find("coordinates")).split()))
    return [xml.position(it.removesuffix(",").split(",")) for it in text.split()]


def _track_points(where: str, track: Element) -> Iterator[Feature]:
    times, coordinates = (
        [xml.text_of(it) for it in track.findall(tag)] for tag in ("when", "coord")
    )
    if times and len(times) != len(coordinates):
        raise DataError(
            f"a track has {len(times)} times, but {len(coordinates)} positions",
            hint="Give each gx:coord one when.",
        )
    columns = {
        it.get("name", ""): [xml.number_or_text(xml.text_of(value)) for value in it]
        for it in track.iter("SimpleArrayData")
    }
    for index, text in enumerate(coordinates):
        # KML leaves the position empty for a moment at which it is not known.
        position = [xml.line([xml.position(text.replace(",", " ").split())])] if text else []
        properties: dict[str, Any] = {
            key: it[index] for key, it in columns.items() if any(it[index : index + 1])
        }
        point = Feature(f"{where}, point {index + 1}", xml.joined(position), properties)
        if times and times[index]:
            properties["when"] = xml.date_or_text(times[index])
            point.extras = {OWN_TIME: times[index]}
        yield point
