import math

import pytest
import shapely

from fst_neo4j import QueryError

DEGREE = 6371.0088 * math.pi / 180
EPSG = "http://www.opengis.net/def/crs/EPSG/0/"
PREFIXES = """
@prefix ex: <http://example.org/> . @prefix fst: <urn:fst:> .
@prefix geo: <http://www.opengis.net/ont/geosparql#> .
"""
POINTS = "subject,predicate,object,place\n" + "\n".join(
    f'{name},at,{name}_site,"{place}"'
    for name, place in {
        "inside": "POINT Z(1 1 100)",
        "edge": "POINT(0 1)",
        "outside": "POINT(5 0)",
        "east": "POINT(179.5 0)",
        "west": "POINT(-179.5 0)",
        "pole": "POINT(0 90)",
        "opposite": "POINT(-170 -2.5)",
    }.items()
)
SHAPES = f"""{PREFIXES}
ex:park fst:place "POLYGON((0 0, 4 0, 4 4, 0 4, 0 0), (2 2, 3 2, 3 3, 2 3, 2 2))"^^geo:wktLiteral ;
    a ex:Area .
ex:lawn fst:place "POLYGON((0 0, 1 0, 1 1, 0 0))"^^geo:wktLiteral ; a ex:Area .
ex:road fst:place "LINESTRING(-2 -1, 9 -1)"^^geo:wktLiteral ; a ex:Road .
ex:oak fst:place "POINT(1 3)"^^geo:wktLiteral ; a ex:Tree .
ex:reed fst:place "POINT(2.5 2.5)"^^geo:wktLiteral ; a ex:Tree .
ex:ghost a ex:Tree .
"""
FEATURES = f"""{PREFIXES}
ex:farm geo:hasDefaultGeometry ex:fields ; geo:hasGeometry ex:fields, ex:postbox .
ex:fields geo:asWKT "POLYGON((0 0, 4 0, 4 4, 0 4, 0 0))"^^geo:wktLiteral .
ex:postbox geo:asWKT "POINT(9 9)"^^geo:wktLiteral .
ex:barn geo:hasGeometry [ geo:asGML
    '<Point srsName="{EPSG}4326"><pos>3 1</pos></Point>'^^geo:gmlLiteral ] .
ex:well fst:place "POINT(2 2)"^^geo:wktLiteral ; geo:sfWithin ex:farm .
ex:rumour geo:sfWithin ex:farm .
ex:nothing geo:asWKT ""^^geo:wktLiteral .
ex:broken geo:asWKT "POINT(1)"^^geo:wktLiteral .
"""


@pytest.fixture(scope="module")
def world(open_dataset, tmp_path_factory):
    folder = tmp_path_factory.mktemp("space")
    with open_dataset() as db:
        for name, text in {
            "points.csv": POINTS,
            "shapes.ttl": SHAPES,
            "features.ttl": FEATURES,
        }.items():
            (folder / name).write_text(text, encoding="utf-8")
            db.graph(name.partition(".")[0]).load(folder / name)
        db.graph("flat", crs="planar").add("a", "at", "b", place="POINT(300 400)")
        yield db
        db.clear()


def names(result):
    """Each row's local names, joined by spaces. Blank nodes are `_`."""
    return sorted(
        " ".join(
            "_" if (text := str(row[it])).startswith("_:") else text.rpartition("/")[2]
            for it in result.variables
        )
        for row in result
    )


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ('WITHIN(?l, "MBR((0, 2)(0, 2))")', "edge inside"),
        ('WITHIN(?o, "0 < L < 2 and 0 < D < 2")', "edge inside"),
        ('WITHIN(PLACE(?o), "MBR((-1, 1)(179, -179))")', "east west"),
        ('geof:sfWithin(?l, "MBR((0, 2)(0, 2))")', "inside"),
        ('geof:sfTouches("MBR((0, 2)(0, 2))", ?l)', "edge"),
        ('geof:sfDisjoint(?l, "MBR((-9, 9)(-179, 179))")', "east pole west"),
        ('strdfs:spEquals(?l, "coordinate(1, 0)")', "edge"),
        ('DISTANCE(?l, "coordinate(0, 180)" < 60 km)', "east west"),
        ('DISTANCE(?l, "coordinate(89.5, 77)") < 56000 m', "pole"),
        ('DISTANCE(?l, "coordinate(2.5, 10)") > 20015 km', "opposite"),
        ('DISTANCE(?l, "coordinate(0, 0)") < 10008 km', "edge inside outside pole"),
        ("DISTANCE(?l, ex:edge_site) < 112 km", "edge inside"),
        ('geof:distance(?l, "POINT(5 1)"^^geo:wktLiteral, uom:degree) < 1.01', "outside"),
        ("ALTITUDE(?l) > 300 ft", "inside"),
    ],
)
def test_points_need_no_client_step(world, condition, expected):
    query = f"SELECT ?s FROM points WHERE {{ ?s ex:at ?o ?l FILTER ({condition}) }}"
    assert names(world.query(query)) == expected.split()
    assert not world.explain(query).client_steps


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("WITHIN(?x, ex:park)", "lawn oak park"),
        ("!WITHIN(?x, ex:park)", "reed road"),
        ("strdfs:spInside(?x, ex:park)", "oak"),
        ("strdfs:spCovers(ex:park, ?x)", "lawn"),
        ('WITHIN(?x, "MBR((0, 3)(0, 3))")', "lawn oak reed"),
        ('geof:sfCrosses(?x, "LINESTRING(8 -5, 8 5)")', "road"),
        ('geof:relate(?x, "POINT(0 0)", "***0*****")', "lawn park"),
        ('DISTANCE(?x, "POINT(7 -2)") < 112 km', "road"),
        ("DISTANCE(ex:road, ?x) <= 112 km", "lawn park road"),
        ("geof:sfWithin(?x, geof:buffer(ex:oak, 200, uom:kilometre))", "oak reed"),
        ("geof:metricArea(?x) > 1e11", "park"),
        ("WITHIN(?x, ex:ghost)", ""),
    ],
)
def test_shapes_of_vertices(world, condition, expected):
    query = f"SELECT ?x FROM shapes WHERE {{ ?x a ?class FILTER ({condition}) }}"
    assert names(world.query(query)) == expected.split()


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("?t a ex:Tree . ?a a ex:Area FILTER WITHIN(?t, ?a)", ["oak park"]),
        (
            "?t a ex:Road . ?a a ex:Area FILTER (DISTANCE(?t, ?a) < 112 km)",
            ["road lawn", "road park"],
        ),
        (
            "?a a ex:Area OPTIONAL { ?t a ex:Tree FILTER WITHIN(?t, ?a) }",
            ["None lawn", "oak park"],
        ),
        ("?a a ex:Area FILTER NOT EXISTS { ?t a ex:Tree FILTER WITHIN(?t, ?a) }", ["None lawn"]),
        (
            "?t a ex:Tree . ?a a ex:Area BIND(DISTANCE(?t, ?a) AS ?d) FILTER (?d < 60 km)",
            ["oak park", "reed park"],
        ),
        ("?t a ex:Tree . ?a a ex:Area . ?t geo:sfWithin ?a", ["oak park"]),
        ("?t strdfs:geoCoveredBy ?a", ["lawn park"]),
        ("?t a ex:Tree ; geo:sfDisjoint ex:park", ["reed None"]),
        (
            "GRAPH <urn:fst:graph:points> { ?t ex:at ?o ?l } ?a a ex:Area FILTER WITHIN(?l, ?a)",
            ["edge park", "inside lawn", "inside park"],
        ),
    ],
)
def test_joins(world, pattern, expected):
    query = f"SELECT ?t ?a WHERE {{ {pattern} }}"
    assert names(world.graph("shapes").query(query)) == expected


def test_a_join_across_merged_graphs(world):
    query = (
        "SELECT ?o ?a FROM points FROM shapes { ?s ex:at ?o . ?a a ex:Area FILTER WITHIN(?o, ?a) }"
    )
    assert names(world.query(query)) == ["edge_site park", "inside_site lawn", "inside_site park"]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("?x geo:sfWithin ex:farm", "_ barn farm fields rumour well"),
        ("ex:farm geo:ehContains ?x", "_ barn well"),
        ("ex:barn geo:sfIntersects ?x", "_ barn farm fields"),
        ("ex:farm geo:sfDisjoint ?x", "postbox"),
        ("ex:farm ^geo:rcc8eq ?x", "farm fields"),
        ('?x geo:sfWithin "MBR((8, 10)(8, 10))"', "postbox"),
        ('?x geo:asWKT ?g FILTER geof:sfDisjoint(?g, "POINT(1 1)")', "nothing postbox"),
        ("?x geo:asWKT ?g . ?y geo:asGML ?h FILTER geof:sfContains(?g, ?h)", "fields"),
    ],
)
def test_features_and_their_geometries(world, pattern, expected):
    assert names(world.query(f"SELECT ?x FROM features {{ {pattern} }}")) == expected.split()


def test_strict_matches_stored_relations_only(world):
    query = "PREFIX geo: <http://www.opengis.net/ont/geosparql#> SELECT ?x { ?x geo:sfWithin ?y }"
    assert names(world.graph("features").query(query, strict=True)) == ["rumour", "well"]
    assert world.graph("features").query("ASK { ex:barn geo:sfWithin ex:farm }")
    assert not world.graph("features").query("ASK { ex:postbox geo:sfWithin ex:farm }")


def value_of(world, expression, graph="shapes"):
    [row] = world.graph(graph).query(f"SELECT ({expression} AS ?value) {{}}")
    return row


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("xsd:double(DISTANCE(ex:lawn, ex:road))", DEGREE),
        ("strdfs:distance(ex:lawn, ex:road)", DEGREE),
        ("geof:metricDistance(ex:oak, ex:park)", 0),
        ('geof:length("LINESTRING(0 0, 0 2)", uom:kilometre)', 2 * DEGREE),
        ('geof:area("MBR((0, 90)(0, 90))", uom:kilometre)', math.pi * 6371.0088**2 / 2),
        ("geof:maxX(ex:road)", 9),
        (f'geof:minX("<{EPSG}4326> POINT(1 2)"^^geo:wktLiteral)', 1),
        ('geof:maxZ("L = 1 and D = 1 and 5m < H < 9m")', 9),
        ("geof:dimension(ex:road)", 1),
        ("geof:numGeometries(geof:boundary(ex:park))", 2),
        ("geof:isEmpty(geof:intersection(ex:oak, ex:road))", True),
        ('geof:sfEquals(""^^geo:wktLiteral, "POINT EMPTY"^^geo:wktLiteral)', True),
        ("STR(geof:getSRID(ex:oak))", "http://www.opengis.net/def/crs/OGC/1.3/CRS84"),
        ("STR(geof:geometryType(ex:road))", "http://www.opengis.net/ont/sf#LineString"),
        (f"STR(geof:transform(ex:oak, <{EPSG}4326>))", f"<{EPSG}4326> POINT(3 1)"),
        ("STR(geof:asGeoJSON(ex:oak))", '{"type": "Point", "coordinates": [1.0, 3.0]}'),
        ("DATATYPE(geof:envelope(geof:asGML(ex:lawn))) = geo:gmlLiteral", True),
        ("geof:geometryN(ex:oak, 2)", None),
        ("PLACE(ex:ghost)", None),
    ],
)
def test_values(world, expression, expected):
    assert value_of(world, expression)["value"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("expression", "wkt"),
    [
        ("PLACE(ex:oak)", "POINT(1 3)"),
        ("strdfs:spEnvelope(ex:lawn)", "POLYGON((0 0, 1 0, 1 1, 0 1, 0 0))"),
        ("strdfs:union(ex:oak, ex:reed)", "MULTIPOINT(1 3, 2.5 2.5)"),
        ('strdfs:intersection(ex:road, "MBR((-5, 5)(0, 1))")', "LINESTRING(0 -1, 1 -1)"),
        ('strdfs:difference(ex:road, "MBR((-5, 5)(0, 10))")', "LINESTRING(-2 -1, 0 -1)"),
        ("strdfs:spCartesian(ex:oak, ex:reed)", "GEOMETRYCOLLECTION(POINT(1 3), POINT(2.5 2.5))"),
        ('strdfs:spfilter("MULTIPOINT(1 3, 2.5 2.5)", ex:park)', "POINT(1 3)"),
        ("geof:centroid(ex:road)", "POINT(3.5 -1)"),
        ("geof:convexHull(ex:park)", "POLYGON((0 0, 4 0, 4 4, 0 4, 0 0))"),
    ],
)
def test_constructions(world, expression, wkt):
    assert value_of(world, expression)["value"].geometry.equals(shapely.from_wkt(wkt))


def test_aggregates(world):
    [row] = world.graph("shapes").query(
        "SELECT (geof:aggBoundingBox(?l) AS ?box) (geof:aggUnion(?l) AS ?all) "
        "{ ?t a ex:Tree BIND(PLACE(?t) AS ?l) FILTER BOUND(?l) }"
    )
    assert row["box"].bounds == (1, 2.5, 2.5, 3)
    assert row["all"].wkt == "MULTIPOINT((1 3), (2.5 2.5))"


def test_the_plane(world):
    assert float(value_of(world, 'DISTANCE(ex:b, "POINT(0 0)")', "flat")["value"]) == 500
    assert (
        value_of(world, "geof:metricDistance(ex:b, 'LINESTRING(0 0, 900 0)')", "flat")["value"]
        == 4e5
    )


@pytest.mark.parametrize(
    ("graphs", "condition", "message"),
    [
        ("FROM points", 'WITHIN(?l, "somewhere")', "'somewhere' is not a place"),
        (
            "FROM points",
            'geof:sfWithin(?l, "POLYGON((0 0"^^geo:wktLiteral)',
            "coordinate(lat, lon)",
        ),
        ("FROM points", "WITHIN(?l, 5)", "not a place"),
        ("FROM points", 'DISTANCE(?l, "coordinate(100, 20)") < 1 km', "swapped"),
        ("FROM points", 'WITHIN(?l, "<urn:fst:planar> POINT(1 2)"^^geo:wktLiteral)', "planar"),
        ("FROM flat", f'DISTANCE(?l, "<{EPSG}4326> POINT(1 2)") < 1 km', "planar"),
        ("FROM points FROM flat", 'WITHIN(?l, "POINT(1 2)")', "planar"),
        ("FROM points", 'WITHIN(?l, "<http://example.org/crs> POINT(1 2)")', "not known"),
        ("FROM points", "geof:distance(?l, ?l, ex:furlong) < 1", "not known"),
        ("FROM points", 'geof:relate(?l, ?l, "TTT")', "nine"),
    ],
)
def test_errors(world, graphs, condition, message):
    with pytest.raises(QueryError) as error:
        list(world.query(f"SELECT * {graphs} WHERE {{ ?s ex:at ?o ?l FILTER ({condition}) }}"))
    assert message in str(error.value)
