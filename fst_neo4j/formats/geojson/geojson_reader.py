"""Reads the features of GeoJSON."""

import json
from collections.abc import Iterator
from typing import Any

from fst_neo4j.errors import DataError
from fst_neo4j.formats.cell_values import JSON, cell_text
from fst_neo4j.formats.features.feature import Feature, Layer
from fst_neo4j.formats.features.feature_reader import read_features
from fst_neo4j.formats.io.decoding import find_encoding, open_text
from fst_neo4j.formats.io.json_text import JsonText, decode_exactly
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.model.statements import Addition
from fst_neo4j.model.terms import Literal


def read_geojson(source: Source, load: LoadContext) -> Iterator[Addition]:
    load.options.allow_all_but(("header", "delimiter", "sheet"), "GeoJSON")
    encoding = find_encoding(source, load.options.layout.encoding, load.warn)

    def features() -> Iterator[Feature]:
        for number, (line, text, crs) in enumerate(_texts(source, encoding), 1):
            where = f"{source.at(line)}, feature {number}"
            try:
                yield _feature(text, crs, where)
            except DataError as error:
                yield Feature(where, fault=error)

    return read_features(source.name, [Layer("features", features)], load)


def _texts(source: Source, encoding: str) -> Iterator[tuple[int, str, Any]]:
    """Each feature's line, text and inherited CRS. Features may also follow one another."""
    with open_text(source, encoding, None) as file:
        text = JsonText(file.read(), source)
    while following := text.peek():
        start, features, crs = text.position, None, None
        if following == "[":
            yield from ((*it, None) for it in text.elements())
            continue
        for key in text.keys():  # noqa: SIM118
            if key == "features":
                features = text.position
                sum(1 for _ in text.elements())
            elif key == "crs":
                crs = json.loads(text.value()[1])
            else:
                text.value()
        end, text.position = text.position, features or start
        yield from ((*it, crs) for it in (text.elements() if features else [text.value()]))
        text.position = end


def _feature(text: str, crs: Any, where: str) -> Feature:
    try:
        feature, plain = decode_exactly(text), json.loads(text)
    except ValueError as error:
        raise DataError(f"this is not JSON: {error}", hint="Correct it.") from None
    if not isinstance(feature, dict) or not isinstance(feature.get("properties") or {}, dict):
        raise DataError("this is not a feature", hint="A feature is an object of properties.")
    if not feature.keys() & {"type", "geometry"}:
        raise DataError("this is not a feature", hint="A feature has a type and a geometry.")
    exact = feature.get("properties") or {}
    geometry = plain.get("geometry") if plain.get("type", "Feature") == "Feature" else plain
    if isinstance(geometry, dict) and (crs := plain.get("crs") or crs):
        geometry = {"crs": crs} | geometry
    own = {"id": feature["id"]} if feature.get("id") is not None else {}
    properties = {key: _value(it, plain["properties"][key]) for key, it in exact.items()}
    return Feature(where, geometry, properties, str(cell_text((exact | own).get("id"))), own)


def _value(exact: Any, plain: Any) -> Any:
    """An array is a list of values. Anything deeper stays JSON."""
    if isinstance(exact, list):
        return [_single(*it) for it in zip(exact, plain, strict=True)]
    return _single(exact, plain)


def _single(exact: Any, plain: Any) -> Any:
    if isinstance(exact, dict | list):
        return Literal(json.dumps(plain, ensure_ascii=False), JSON)
    return exact
