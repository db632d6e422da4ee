"""What the readers of KML and GPX share.

GDAL is not used for these: it reads a malformed number as 0, drops a time such as `2019` and the
times of a KML track, and turns a day into its midnight, all in silence.
"""

import re
from collections.abc import Callable, Container, Iterator, Sequence
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from fst_neo4j.errors import DataError, LimitError, quoted
from fst_neo4j.formats.features.feature import Feature, Layer
from fst_neo4j.formats.io.decoding import open_text
from fst_neo4j.formats.io.json_text import Numeral
from fst_neo4j.formats.io.source import Source
from fst_neo4j.literals.cells import plain_value
from fst_neo4j.literals.reference_systems import CRS84
from fst_neo4j.model import vocabulary as voc

Found = Iterator[tuple[str, Feature]]
"""Features, each with the name of its layer."""

MOST_DEPTH = 200
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)


def elements(
    source: Source, encoding: str, roots: Sequence[str], wanted: Container[str]
) -> Iterator[tuple[str, Element, list[Element]]]:
    """Each wanted element once it is complete, with where it is and its ancestors.

    It is taken out of the tree, which so stays small. Names lose their prefixes.
    """
    parser, builder = expat.ParserCreate(), TreeBuilder()
    path: list[Element] = []
    lines: list[int] = []
    complete: list[tuple[str, Element, list[Element]]] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        name, line = name.rpartition(":")[2], parser.CurrentLineNumber
        if not path and name not in roots:
            raise DataError(
                f"its root element is {quoted(name)}, and not {roots[0]}",
                hint="Give the file the extension of its format, or set format (--format).",
                where=source.at(line),
            )
        if len(path) == MOST_DEPTH:
            message = f"elements are nested more than {MOST_DEPTH} deep"
            raise LimitError(message, hint="Flatten them.", where=source.at(line))
        path.append(builder.start(name, attributes))
        lines.append(line)

    def end(_: str) -> None:
        element, line = builder.end(path.pop().tag), lines.pop()
        if element.tag in wanted:
            if path:
                del path[-1][-1]
            complete.append((source.at(line), element, path.copy()))

    def entity(name: str, *_: Any) -> None:
        raise DataError(
            f"it declares the entity {quoted(name)}",
            hint="Write the entity's text in its place.",
            where=source.at(parser.CurrentLineNumber),
        )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, entity
    with open_text(source, encoding) as text:
        try:
            # Exporters often put space before the declaration, which XML does not allow.
            chunk = re.sub(r"\A(\s+)(<\?xml[^>]*>)", r"\2\1", text.read(1 << 16))
            while chunk:
                parser.Parse(chunk, False)
                yield from complete
                complete.clear()
                chunk = text.read(1 << 18)
            parser.Parse("", True)
            yield from complete
        except expat.ExpatError as error:
            raise DataError(
                f"the XML is not well-formed: {expat.ErrorString(error.code)}",
                hint="Correct it, or download the file again if it was cut short.",
                where=f"{source.at(error.lineno)}, column {error.offset + 1}",
            ) from None


def layers_of(found: Callable[[], Found]) -> list[Layer]:
    """Those that have features. The whole file is checked on the way."""
    keys: dict[str, dict[str, Any]] = {}
    for layer, feature in found():
        keys.setdefault(layer, {}).update(feature.values)

    def features(name: str) -> Iterator[Feature]:
        return (feature for layer, feature in found() if layer == name)

    return [Layer(name, partial(features, name), list(it)) for name, it in keys.items()]


def text_of(element: Element | None) -> str:
    return "" if element is None else "".join(element.itertext()).strip()


def add(properties: dict[str, Any], key: str, value: Any) -> None:
    """A key that comes again has several values."""
    if key in properties:
        before = properties[key]
        properties[key] = [*before, value] if isinstance(before, list) else [before, value]
    else:
        properties[key] = value


def number_or_text(text: str) -> str:
    """A code such as 007 stays text."""
    return Numeral(text) if _NUMBER.fullmatch(text) and not re.match(r"[+]|0\d", text) else text


def date_or_text(text: str) -> Any:
    value = plain_value(text)
    return value if value and value.datatype in (voc.DATE, voc.DATE_TIME) else text


def position(numbers: Sequence[str]) -> list[float]:
    """From a longitude, a latitude and perhaps a height."""
    if len(numbers) not in (2, 3) or not all(map(_NUMBER.fullmatch, numbers)):
        raise DataError(
            f"{quoted(','.join(numbers))} is not a position",
            hint="A position is a longitude, a latitude and perhaps a height, with decimal points.",
        )
    return list(map(float, numbers))


def line(positions: list[list[float]]) -> dict[str, Any]:
    """A track that never moved is a point."""
    if all(it[:2] == positions[0][:2] for it in positions):
        return {"type": "Point", "coordinates": positions[0]}
    return {"type": "LineString", "coordinates": positions}


def joined(parts: list[dict[str, Any]]) -> dict[str, Any] | None:
    """As one GeoJSON geometry, which stays on the globe even if its graph is planar."""
    if not parts:
        return None
    whole, types = parts[0], {it["type"] for it in parts}
    if len(types) > 1:
        whole = {"type": "GeometryCollection", "geometries": parts}
    elif parts[1:]:
        whole = {"type": f"Multi{types.pop()}", "coordinates": [it["coordinates"] for it in parts]}
    return whole | {"crs": CRS84.iri}
