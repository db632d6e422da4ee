"""Projected CRSs, overlapping parts, bad geometries and radii, against Shapely and pyproj."""

from itertools import product

import pyproj
import pytest
import shapely

from fst_neo4j import QueryError
from tests.support.sparql import ask, table

EPSG = "http://www.opengis.net/def/crs/EPSG/0/"
EARTH = pyproj.Geod(a=6_371_008.8, f=0)
RELATIONS = {
    "sfTouches": shapely.touches,
    "sfWithin": shapely.within,
}


def wkt(shape, code=None):
    return f'"{f"<{EPSG}{code}> " if code else ""}{shape}"^^geo:wktLiteral'


def parcels(x, y, side):
    """The middle of the northern edge lies far outside the box of the field's corners."""
    top = y + side
    return {
        "field": shapely.box(x - side, y - side, x + side, top),
        "north": shapely.box(x - 50, top, x + 50, top + 9),
        "inner": shapely.box(x - 50, top - 9, x + 50, top),
        "fence": shapely.LineString([(x - 9, top), (x + 9, top)]),
        "post": shapely.Point(x, top),
        "well": shapely.Point(x, top - 1),
        "gate": shapely.Point(x, y - side),
        "stray": shapely.Point(x, y - side - 1),
    }


GRIDS = {25832: parcels(500_000, 5_400_000, 60_000), 3413: parcels(0, 0, 900_000)}


@pytest.fixture(scope="module")
def land(shared_db):
    for code, shapes in GRIDS.items():
        triples = "".join(
            f":{name} geo:asWKT {wkt(it, code)} ; :{'shape' if it.length else 'point'} "
            f"{wkt(it, code)} ."
            for name, it in shapes.items()
        )
        shared_db.update(f"INSERT DATA {{ GRAPH :g{code} {{ {triples} }} }}")
    return shared_db


def pairs(land, code, pattern, way="optimised"):
    rows = ask(land, f"SELECT ?a ?b FROM :g{code} {{ {pattern} }}", way)
    return sorted(tuple(row[it].rpartition("/")[2] for it in "ab") for row in rows)


def related(code, holds):
    shapes = GRIDS[code]
    return sorted((a, b) for a, b in product(shapes, repeat=2) if holds(shapes[a], shapes[b]))


@pytest.mark.parametrize("relation", RELATIONS)
def test_relations_are_decided_in_the_shared_crs(land, relation):
    by_function = f"?a geo:asWKT ?x . ?b geo:asWKT ?y FILTER geof:{relation}(?x, ?y)"
    for code in GRIDS:
        expected = related(code, RELATIONS[relation])
        assert pairs(land, code, by_function) == expected
        assert pairs(land, code, f"?a geo:{relation} ?b") == expected
    assert pairs(land, code, by_function, "without passes") == expected


@pytest.mark.parametrize("code", GRIDS)
def test_points_and_constants_in_the_shared_crs(land, code):
    field = GRIDS[code]["field"]
    ring = " ".join(f"{x} {y}" for x, y in field.exterior.coords)
    gml = (
        f"""'<Polygon srsName="EPSG:{code}"><exterior><LinearRing><posList>{ring}</posList>"""
        "</LinearRing></exterior></Polygon>'^^geo:gmlLiteral"
    )
    on_edge = [("gate", "field"), ("post", "field")]
    for pattern in (
        f"?a :point ?x FILTER geof:sfTouches(?x, {wkt(field, code)}) BIND (:field AS ?b)",
        f"?a :point ?x FILTER geof:relate({gml}, ?x, '***0*****') BIND (:field AS ?b)",
        "?a :point ?x . ?b :shape ?y FILTER (strdfs:spMeet(?x, ?y) && ?b = :field)",
    ):
        assert pairs(land, code, pattern) == on_edge
    touching = [(a, b) for a, b in related(code, shapely.touches) if b == "field"]
    assert pairs(land, code, f"?a geo:sfTouches {wkt(field, code)} BIND (:field AS ?b)") == touching


def test_what_meets_is_at_no_distance(land):
    pattern = "?a geo:asWKT ?x . ?b geo:asWKT ?y FILTER (geof:metricDistance(?x, ?y) < 0.5)"
    assert pairs(land, 25832, pattern) == related(25832, shapely.intersects)


def test_overlays_and_buffers_leave_no_slivers(land):
    [row] = table(
        land.query("""SELECT ?common ?whole ?rest ?same ?around FROM :g25832 {
            :field :shape ?f . :north :shape ?n .
            BIND (geof:dimension(geof:intersection(?f, ?n)) AS ?common)
            BIND (geof:numGeometries(geof:union(?f, ?n)) AS ?whole)
            BIND (geof:sfEquals(geof:difference(?f, ?n), ?f) AS ?rest)
            BIND (geof:sfEquals(geof:buffer(?f, 0 m), ?f) AS ?same)
            BIND (geof:rcc8ntpp(?f, geof:buffer(?f, 5 m)) AS ?around) }""")
    )
    assert row == (1, 1, True, True, True)


A, B = shapely.box(0, 0, 4, 4), shapely.box(2, 2, 6, 6)
OVERLAPPING = {
    "multiple": shapely.MultiPolygon([A, B]),
    "collection": shapely.GeometryCollection([A, B]),
    "nested": shapely.GeometryCollection([shapely.MultiPolygon([A, B, A]), B]),
}


@pytest.mark.parametrize("shape", OVERLAPPING.values(), ids=OVERLAPPING)
def test_overlapping_parts_are_united(db, shape):
    graph, whole, across = db.graph("flat", crs="planar"), A.union(B), shapely.box(1, 1, 5, 3)
    graph.update(f"INSERT DATA {{ :a :outline {wkt(shape)} {wkt(shape)} [] }}")
    for it in ("?g", "?l"):
        [row] = table(
            graph.query(f"""SELECT
                (geof:sfEquals({it}, {wkt(whole)}) AS ?equal)
                (geof:sfContains({it}, "POINT(4 3)") AS ?inside)
                (geof:metricDistance({it}, "POINT(3 3)") AS ?distance)
                (geof:area({it}, uom:kilometre) AS ?area)
                (geof:length({it}, uom:kilometre) AS ?length)
                (geof:area(geof:symDifference({it}, {wkt(across)}), uom:kilometre) AS ?odd)
                (geof:area(geof:buffer({it}, -0.5 km), uom:kilometre) AS ?shrunk)
                {{ :a :outline ?g ?l [] }}""")
        )
        measures = whole.area, whole.length, (whole ^ across).area, whole.buffer(-0.5).area
        assert row == pytest.approx((True, True, 0, *measures))
    other = db.graph("other", crs="planar")
    other.update(f"INSERT DATA {{ :a :outline {wkt(shape)} {wkt(across)} [] }}")
    [common] = graph.intersection(other, by="extent", into="common").statements()
    assert common.place.geometry.equals(whole & across)


UNREADABLE = [
    "<http://www.wikidata.org/entity/Q405> POINT(1 1)",
    f"<{EPSG}999999> POINT(1 1)",
    f"<{EPSG}5703> POLYGON((0 0, 1 0, 1 1, 0 0))",
    f"<{EPSG}25832> POINT(1e14 1e14)",
    "<urn:fst:planar> LINESTRING(0 0, 1 1)",
    "POINT(1 100)",
    "POINT(1",
]


@pytest.fixture(scope="module")
def mixed(shared_db):
    graph = shared_db.graph("mixed", crs="wgs84")
    deep = "GEOMETRYCOLLECTION(" * 20 + "POINT(1 1)" + ")" * 20
    bad = ", ".join([*map(wkt, UNREADABLE), f'"{deep}"'])
    graph.update(f"INSERT DATA {{ :good geo:asWKT {wkt('POINT(1 1)')} . :bad geo:asWKT {bad} }}")
    return graph


@pytest.mark.parametrize(
    "pattern",
    [
        "?s geo:asWKT ?g FILTER WITHIN(?g, 'MBR((0, 5)(0, 5))')",
        "?s geo:asWKT ?g FILTER geof:sfDisjoint(?g, 'POINT(9 9)')",
        "?s geo:asWKT ?g . :good geo:asWKT ?h FILTER (DISTANCE(?g, ?h) < 1 km)",
        "?s geo:asWKT ?g FILTER (!geof:isEmpty(geof:union(?g, 'POINT(9 9)')))",
        f"?s geo:asWKT ?g FILTER (geof:minX(geof:transform(?g, <{EPSG}3857>)) > 0)",
        "?s geo:sfIntersects 'POLYGON((0 0, 5 0, 0 5, 0 0))'^^geo:wktLiteral",
        "?s geo:sfDisjoint 'POINT(9 9)'^^geo:wktLiteral",
        "{ SELECT ?s (geof:aggUnion(?g) AS ?u) { ?s geo:asWKT ?g } GROUP BY ?s } FILTER BOUND(?u)",
    ],
)
def test_a_stored_geometry_that_cannot_be_used_has_no_value(mixed, pattern):
    assert table(mixed.query(f"SELECT ?s {{ {pattern} }}")) == [("good",)]


def test_construct_gives_no_place_for_an_unreadable_geometry(mixed):
    made = mixed.query("""CONSTRUCT { ?s :is :here ?g [] }
        WHERE { ?s geo:asWKT ?g FILTER CONTAINS(STR(?g), "Q405") }""")
    assert [it.place for it in made] == [None]


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        (f"BIND (geof:union(?g, {wkt(UNREADABLE[0])}) AS ?x)", "not known"),
        (f"BIND (geof:union(?g, {wkt(UNREADABLE[4])}) AS ?x)", "planar"),
        (f"BIND (geof:union('POINT(1 1)', {wkt(UNREADABLE[4])}) AS ?x)", "planar"),
        (f"VALUES ?h {{ {wkt(UNREADABLE[0])} 'POINT(1 1)' }} FILTER WITHIN(?g, ?h)", "not known"),
        ("BIND (geof:transform(?g, :nowhere) AS ?x)", "not known"),
        ("BIND (geof:transform(?g, fst:planar) AS ?x)", "planar"),
        ("BIND (geof:buffer(?g, 20) AS ?x)", "has no unit"),
        ("BIND (geof:buffer(?g, 20 kg, uom:metre) AS ?x)", "not a length"),
    ],
)
def test_a_bad_constant_is_an_error(mixed, rest, message):
    with pytest.raises(QueryError, match=message):
        list(mixed.query(f"SELECT * {{ ?s geo:asWKT ?g {rest} }}"))


@pytest.mark.parametrize(
    ("call", "strict"),
    [
        ("geof:buffer(?g, 20 km)", False),
        ("geof:buffer(?g, 20 km, uom:degree)", False),
        ("geof:buffer(?g, 20, uom:kilometre)", False),
        ("geof:metricBuffer(?g, 20 km)", False),
        ("strdfs:buffer(?g, 20000 m)", False),
        ("geof:buffer(?g, '20 km'^^cdt:ucum)", True),
    ],
)
def test_a_quantity_as_a_radius(mixed, call, strict):
    declared = """PREFIX geof: <http://www.opengis.net/def/function/geosparql/>
        PREFIX geo: <http://www.opengis.net/ont/geosparql#> PREFIX : <http://example.org/>"""
    declared += f" PREFIX cdt: <{mixed._dataset.catalog().prefixes['cdt']}>"
    [row] = mixed.query(f"{declared} SELECT ({call} AS ?b) {{ :good geo:asWKT ?g }}", strict=strict)
    for x, y in row["b"].geometry.exterior.coords:
        assert EARTH.inv(1, 1, x, y)[2] == pytest.approx(20_000, rel=1e-6)


def test_radii_in_a_variable(mixed):
    rows = mixed.query("""SELECT (geof:maxY(geof:buffer("POINT(0 0)", ?r)) AS ?y) {
        VALUES (?n ?r) { (1 20 km) (2 2 deg) (3 20 kg) (4 20) } } ORDER BY ?n""")
    north = EARTH.fwd(0, 0, 0, 20_000)[1]
    assert [it["y"] for it in rows] == [pytest.approx(north), pytest.approx(2), None, None]
