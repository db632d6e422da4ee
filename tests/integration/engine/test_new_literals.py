"""A FILTER with other constants is not compiled again, and is still answered right."""

from datetime import date
from decimal import Decimal
from itertools import product

import pytest

from fst_neo4j import QueryError

STATIONS = range(8)
READINGS = "SELECT ?v { ?s ex:reads ?v ?l ?t %s }"
# One degree of the equator is 111.2 km.
CONDITIONS = {
    "FILTER (?v > %s)": {"1": [2, 3, 4, 5, 6, 7], "5": [6, 7], "6.5": [7], "9" * 30: [], "6": [7]},
    'FILTER WITHIN(?l, "%s")': {
        "MBR((-1, 1)(0.5, 2.5))": [1, 2],
        "MBR((-1, 1)(3.5, 5.5))": [4, 5],
        "MBR((-1, 1)(6.5, -170))": [7],
        "POLYGON((1.5 -1, 3.5 -1, 2.5 3, 1.5 -1))": [2, 3],
        "coordinate(0, 6)": [6],
        "MBR((-1, 1)(-1, 0.5))": [0],
    },
    'FILTER TIME(?t DURING "%s")': {
        "2000/2001": [0, 1],
        "2003": [3],
        "2006/..": [6, 7],
        "../2000": [0],
        "2004/2005": [4, 5],
    },
    'FILTER (STR(?v) = "%s" || 1 > 2)': {"1": [1], "2": [2], "x": [], "3": [3]},
    "FILTER (%s < 5) FILTER (?v < 2)": {"1": [0, 1], "2": [0, 1], "7": [], "3": [0, 1]},
    "FILTER NOT EXISTS { ?s ex:reads ?w FILTER (?w > %s) }": {
        "0": [0],
        "1": [0, 1],
        "2": [0, 1, 2],
    },
    "BIND (DISTANCE(?l, 'coordinate(0, 0)') AS ?d) FILTER (?d < %s km)": {
        "1": [0],
        "120": [0, 1],
        "230": [0, 1, 2],
    },
    "FILTER (DISTANCE(?l, 'coordinate(0, 3)') < %s km)": {
        "1": [3],
        "120": [2, 3, 4],
        "30000": list(STATIONS),
        "230": [1, 2, 3, 4, 5],
    },
}


@pytest.fixture(scope="module")
def stations(open_dataset):
    """Station n reads n, at longitude n on the equator, in the year 2000 + n."""
    with open_dataset() as db:
        for n in STATIONS:
            db.graph().add(f"s{n}", "reads", n, place=f"0, {n}", time=2000 + n)
        yield db
        db.clear()


def readings(result):
    return sorted(row["v"] for row in result)


@pytest.mark.parametrize("condition", CONDITIONS)
def test_each_constant_gets_its_own_answer(stations, condition):
    for constant, expected in CONDITIONS[condition].items():
        assert readings(stations.query(READINGS % (condition % constant))) == expected, constant


def test_a_parameter_gets_its_own_answer(stations):
    query = READINGS % "FILTER (?v >= ?least) FILTER TIME(?t < ?end)"
    for least, year in product([1, 3, Decimal("2.5"), 4.0, 2], [2003, 2006]):
        found = stations.query(query, {"least": least, "end": date(year, 1, 1)})
        assert readings(found) == [n for n in STATIONS if least <= n < year - 2000]


def test_a_parameter_that_is_also_matched_is_not_left_open(stations):
    query = "SELECT ?v { ?s ex:reads ?n, ?v FILTER (?v >= ?n) }"
    for n in (1, 2, 3, 4):
        assert readings(stations.query(query, {"n": n})) == [n]


def test_a_bad_constant_is_pointed_at_in_the_users_text(stations):
    query = READINGS % 'FILTER (?v < %s) FILTER WITHIN(?l, "coordinate(%s, 1)")'
    for n in (2, 3, 4):
        assert readings(stations.query(query % (n, n - 2))) == [1] * (n == 2)
    with pytest.raises(QueryError, match="latitude 95") as raised:
        stations.query(query % (5, 95))
    assert raised.value.position.column == (query % (5, 95)).index("WITHIN") + 1
