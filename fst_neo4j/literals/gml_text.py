"""Reads the simple-features geometries of GML 2 and 3, and of KML. Raises ValueError otherwise."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from fst_neo4j.literals.geometry_text import NUMBER, Written, check_nesting
from fst_neo4j.literals.reference_systems import find_system
from fst_neo4j.model.places import wkt_list

_NUMBER = re.compile(NUMBER, re.ASCII)
_AXES_AS_DEFINED = re.compile(r"urn:|https?://www\.opengis\.net/def/", re.IGNORECASE)
_REMARKS = frozenset(
    {"name", "description", "identifier", "metaDataProperty", "boundedBy"}
    | {"extrude", "tessellate", "altitudeMode"}
)
_MULTIPLES = {
    "MultiPoint": "POINT",
    "MultiCurve": "LINESTRING",
    "MultiLineString": "LINESTRING",
    "CompositeCurve": "LINESTRING",
    "MultiSurface": "POLYGON",
    "MultiPolygon": "POLYGON",
}
_POLYGONS = ("Polygon", "PolygonPatch", "Triangle", "Rectangle")
_LINES = ("LineString", "LinearRing", "LineStringSegment")
_GEOMETRIES = frozenset({"Point", "MultiGeometry", *_MULTIPLES, *_POLYGONS, *_LINES})


def parse_gml(text: str) -> Written:
    root = _tree(text)
    names = {name.strip() for element in root.iter() if (name := element.get("srsName"))}
    if len(names) > 1:
        raise ValueError("its parts name different CRSs")
    wkt = " ".join(_geometry(root, 2))
    if not names:
        return Written(wkt)
    system = find_system(name := names.pop())
    # By the convention of GDAL and GeoServer, the older short names are east first.
    return Written(wkt, system, system.north_first and bool(_AXES_AS_DEFINED.match(name)))


def _tree(text: str) -> Element:
    """Prefixes are dropped unread: a literal is often cut from the file that declared them."""
    builder, parser, depth = TreeBuilder(), expat.ParserCreate(), 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        check_nesting(depth // 2)
        builder.start(name.rpartition(":")[2], attributes)

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(name.rpartition(":")[2])

    def refuse(*_: object) -> None:
        raise ValueError("it has a DOCTYPE")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, refuse
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise ValueError(f"its XML is broken ({error})") from None
    return builder.close()


def _geometry(element: Element, axes: int) -> tuple[str, str]:
    """The WKT type, and the text after it."""
    axes, tag = _axes(element, axes), element.tag
    if tag == "Point":
        return "POINT", wkt_list(_positions(element, axes))
    if tag in (*_LINES, "Curve", "Ring"):
        return "LINESTRING", wkt_list(_line(element, axes))
    if tag in _POLYGONS:
        sides = sorted(
            _children(element), key=lambda side: side.tag not in ("exterior", "outerBoundaryIs")
        )
        rings = [wkt_list(_line(ring, axes)) for side in sides for ring in _held(side)]
        return "POLYGON", wkt_list(rings)
    if tag in ("Envelope", "Box"):
        return "POLYGON", _envelope(_positions(element, axes))
    if tag not in (*_MULTIPLES, "Surface", "MultiGeometry"):
        raise ValueError(f"the element {tag} is not a point, line or polygon")
    members = [_geometry(member, axes) for member in _members(element)]
    if tag == "MultiGeometry":
        return "GEOMETRYCOLLECTION", wkt_list([" ".join(member) for member in members])
    kind = _MULTIPLES.get(tag, "POLYGON")
    if any(other.removeprefix("MULTI") != kind for other, _ in members):
        raise ValueError(f"a member does not belong in a {tag}")
    if tag == "Surface" and len(members) == 1:
        return members[0]
    parts = [body if other == kind else body[1:-1] for other, body in members if body != "EMPTY"]
    return "MULTI" + kind, wkt_list(parts)


def _children(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in _REMARKS]


def _held(holder: Element) -> list[Element]:
    if not (held := _children(holder)):
        raise ValueError(f"the element {holder.tag} holds no geometry")
    return held


def _members(element: Element) -> Iterator[Element]:
    """GML wraps each member in a property; KML does not."""
    for child in _children(element):
        yield from [child] if child.tag in _GEOMETRIES else _held(child)


def _line(element: Element, axes: int) -> list[str]:
    axes = _axes(element, axes)
    if element.tag in _LINES:
        return _positions(element, axes)
    if element.tag not in ("Curve", "Ring", "CompositeCurve"):
        raise ValueError(f"the element {element.tag} is not a line of straight segments")
    line: list[str] = []
    for member in _members(element):
        segment = _line(member, axes)
        if line and segment[:1] != line[-1:]:
            raise ValueError(f"the segments of a {element.tag} do not join")
        line += segment[1:] if line else segment
    return line


def _envelope(corners: list[str]) -> str:
    if len(corners) != 2 or any(corner.count(" ") != 1 for corner in corners):
        raise ValueError("an envelope needs two corners, of two numbers each")
    (a, b), (c, d) = (map(float, corner.split()) for corner in corners)
    if a > c or b > d:
        raise ValueError("the envelope's lower corner is above its upper one")
    return f"(({a} {b}, {c} {b}, {c} {d}, {a} {d}, {a} {b}))"


def _axes(element: Element, inherited: int) -> int:
    stated = element.get("srsDimension") or element.get("dimension") or str(inherited)
    if stated not in ("2", "3"):
        raise ValueError("srsDimension must be 2 or 3")
    return int(stated)


def _positions(element: Element, axes: int) -> list[str]:
    positions: list[list[str]] = []
    for child in _children(element):
        text = (child.text or "").strip()
        if child.tag == "posList":
            numbers, size = text.split(), _axes(child, axes)
            if len(numbers) % size:
                raise ValueError(f"a posList does not divide into positions of {size} numbers")
            positions += [numbers[at : at + size] for at in range(0, len(numbers), size)]
        elif child.tag in ("pos", "lowerCorner", "upperCorner"):
            positions += [text.split()] if text else []
        elif child.tag == "coordinates":
            positions += _tuples(text, child)
        elif child.tag == "coord":
            positions.append([(axis.text or "").strip() for axis in child])
        elif child.tag in ("pointProperty", "pointRep"):
            positions += [at.split() for held in _held(child) for at in _positions(held, axes)]
        else:
            raise ValueError(f"the element {child.tag} holds no positions")
    if not all(len(at) in (2, 3) and all(map(_NUMBER.fullmatch, at)) for at in positions):
        raise ValueError("a position is not two or three numbers")
    return [" ".join(repr(float(number)) for number in position) for position in positions]


def _tuples(text: str, element: Element) -> list[list[str]]:
    within, between = element.get("cs", ","), element.get("ts", " ").strip() or None
    if within.strip():
        text = within.join(part.strip() for part in text.split(within))
    decimal = element.get("decimal", ".")
    return [
        [number.strip().replace(decimal, ".") for number in position.split(within.strip() or None)]
        for position in text.split(between)
        if position.strip()
    ]
