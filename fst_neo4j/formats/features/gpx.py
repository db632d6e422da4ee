"""Reads GPX: waypoints, routes and tracks, and each of their points."""

from collections import Counter
from typing import Any
from xml.etree.ElementTree import Element

from fst_neo4j.errors import DataError
from fst_neo4j.formats.features import xml_features as xml
from fst_neo4j.formats.features.feature import OWN_TIME, Feature, Layer
from fst_neo4j.formats.features.tracks import Track
from fst_neo4j.formats.io.decoding import find_encoding
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.load_context import LoadContext

_LINES = {"rte": "route", "trk": "track"}
_WANTED = {"wpt", "rtept", "trkpt", "trkseg", *_LINES}
_TEXTS = ("name", "cmt", "desc", "src", "sym", "type")


def gpx_layers(source: Source, load: LoadContext) -> list[Layer]:
    encoding = find_encoding(source, load.options.layout.encoding, load.warn)
    return xml.layers_of(lambda: _features(source, encoding))


def _features(source: Source, encoding: str) -> xml.Found:
    track, done = Track(), Counter[str]()
    for where, element, path in xml.elements(source, encoding, ["gpx"], _WANTED):
        if element.tag == "trkseg":
            track.end_segment()
        elif element.tag in _LINES:
            properties = {"name": _name(element, done)} | _properties(element)
            yield f"{_LINES[element.tag]}s", track.completing(Feature(where, None, properties))
            track = Track()
            done[element.tag] += 1
        elif owners := [it for it in path if it.tag in _LINES]:
            kind, feature = _LINES[owners[0].tag], _point(where, element)
            track.add(feature, kind, _name(owners[0], done))
            yield f"{kind}_points", feature
        else:
            yield "waypoints", _point(where, element)


def _name(line: Element, done: Counter[str]) -> str:
    return xml.text_of(line.find("name")) or f"{_LINES[line.tag]} {done[line.tag] + 1}"


def _point(where: str, element: Element) -> Feature:
    feature = Feature(where, properties=_properties(element))
    if time := xml.text_of(element.find("time")):
        feature.extras = {OWN_TIME: time}
    numbers = [element.get(it, "").strip() for it in ("lon", "lat")]
    try:
        position = xml.position([*numbers, *filter(None, [xml.text_of(element.find("ele"))])])
        feature.geometry = xml.joined([xml.line([position])])
    except DataError as error:
        feature.fault = error
    return feature


def _properties(element: Element) -> dict[str, Any]:
    """Also those in extensions, such as a heart rate."""
    properties: dict[str, Any] = {}
    for child in element:
        if child.tag == "link":
            xml.add(properties, "link", child.get("href"))
            continue
        for leaf in child.iter():
            if len(leaf) == 0 and (text := xml.text_of(leaf)):
                typed = xml.date_or_text if leaf.tag == "time" else xml.number_or_text
                xml.add(properties, leaf.tag, text if leaf.tag in _TEXTS else typed(text))
    return properties
