"""Each function of geometries gives a term, no value or one of our errors, whatever it gets."""

from itertools import product

import pytest

from fst_neo4j import FstError
from fst_neo4j.functions import AGGREGATES, FUNCTIONS, Environment
from fst_neo4j.functions.space.relations import figure
from fst_neo4j.geometry.figures import read_figure
from fst_neo4j.literals.meanings import from_python, meaning
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.terms import IRI, Literal

EPSG = "http://www.opengis.net/def/crs/EPSG/0/"
GEOMETRIES = [
    Literal(text, voc.WKT)
    for text in [
        "",
        "POINT EMPTY",
        "POINT ZM(180 90 1 2)",
        "LINESTRING(1 1, 1 1)",
        "LINEARRING(0 0, 1 0, 0 1, 0 0)",
        "MULTIPOINT(EMPTY, (1 1))",
        "POLYGON((0 0, 2 2, 2 0, 0 2, 0 0))",
        "GEOMETRYCOLLECTION(POINT EMPTY, LINESTRING(0 0, 3 3), POLYGON((0 0, 1 0, 0 1, 0 0)))",
        f"<{EPSG}3857> LINESTRING Z(0 0 1, 9000 9000 2)",
        "POINT(1",
    ]
] + [Literal("{}", voc.GEOJSON), Literal("<Point><pos>1 1</pos></Point>", voc.GML)]
OTHERS = [
    IRI(voc.UOM + "degree"),
    IRI(voc.UOM + "metre"),
    IRI(EPSG + "32631"),
    Literal("T********"),
]
OTHERS += map(from_python, (1, -1, 10**400, float("nan"), 1e300, True))
TABLE = {name: it for name, it in (FUNCTIONS | AGGREGATES).items() if figure in it.parameters}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", TABLE)
def test_any_arguments(name):
    function, values = TABLE[name], 0
    parameters = function.parameters * (2 if name in AGGREGATES else 1)
    for arguments in product(*(GEOMETRIES if it is figure else OTHERS for it in parameters)):
        try:
            result = function.evaluate(arguments, Environment())
        except FstError:
            continue
        if result is not None:
            values += 1
            assert meaning(result).kind in function.returns
            if result.datatype in (voc.WKT, voc.GML, voc.GEOJSON):
                read_figure(result.lexical)
    assert values
