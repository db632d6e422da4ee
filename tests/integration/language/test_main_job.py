"""The paper's query, and two questions about real data, against plain Python."""

import csv
import math
from datetime import UTC, datetime

import pytest

from tests.conftest import ROOT

EX = "http://example.org/"
EXAMPLE_9 = (ROOT / "examples" / "example9.rq").read_text()
BOTH_PARENTS = [
    (EX + "Person1", EX + "Person4", None, 0.9),
    (EX + "Person1", EX + "Person3", EX + "Person4", 0.8),
]


def answers(result):
    return [(row["x"], row["p"], row["z"], row.degree) for row in result]


def great_circle_km(lat1, lon1, lat2, lon2):
    phi1, phi2 = math.radians(lat1), math.radians(lat2)
    across = math.cos(phi1) * math.cos(phi2) * math.sin(math.radians(lon2 - lon1) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(math.sin((phi2 - phi1) / 2) ** 2 + across))


def test_example_9_on_a_plane(db, people_csv):
    db.graph("people", crs="planar").load(people_csv)
    result = db.query(EXAMPLE_9)
    assert result.variables == ["x", "p", "z", "_degree"]
    assert answers(result) == BOTH_PARENTS
    assert result.notes == []


def test_example_9_on_the_globe(db, people_csv):
    people = db.graph("people")
    people.load(people_csv)
    assert answers(db.query(EXAMPLE_9)) == []
    assert answers(db.query(EXAMPLE_9.replace("10 km", "200 km"))) == BOTH_PARENTS
    distances = people.query(
        'SELECT ?c (DISTANCE(?l, "coordinate(24,84)") AS ?d) '
        "{ ex:Person1 ex:parent/ex:live_in ?c . [] ex:live_in ?c ?l } ORDER BY ?c WITH 0"
    )
    assert [round(float(row["d"]), 1) for row in distances] == [177.7, 189.3]


def test_example_9_is_one_parameterised_statement(db, people_csv):
    db.graph("people", crs="planar").load(people_csv)
    explanation = db.explain(EXAMPLE_9)
    [statement] = explanation.cypher
    assert explanation.client_steps == []
    assert all(symbol in explanation.algebra for symbol in "πσ⋈⟕")
    assert "point.withinBBox" in statement
    assert "point.distance" in statement
    assert not any(constant in statement for constant in ("60", "2018", "83", "24"))


def test_the_explained_statement_gives_the_answer(db, cypher, people_csv):
    db.graph("people", crs="planar").load(people_csv)
    [statement] = db.explain(EXAMPLE_9).cypher
    rows = cypher(statement.text, statement.parameters)
    assert [tuple(row.values()) for row in rows] == BOTH_PARENTS


@pytest.fixture(scope="module")
def storms(open_dataset, public_data):
    file = public_data / "storms" / "storms.csv"
    with open_dataset() as db, file.open(newline="") as lines:
        db.load(
            file,
            subject="{name}_{year}",
            predicate="wind",
            object="{wind}",
            lat="{lat}",
            lon="{long}",
            time="{year}-{month}-{day}T{hour}:00",
        )
        yield db, list(csv.DictReader(lines))
        db.clear()


def storm_of(fix):
    return f"{EX}{fix['name']}_{fix['year']}"


def km_from_miami(fix):
    return great_circle_km(float(fix["lat"]), float(fix["long"]), 25.76, -80.19)


def test_strong_storms_near_miami(storms):
    db, fixes = storms
    expected = {
        storm_of(fix)
        for fix in fixes
        if int(fix["wind"]) > 100 and km_from_miami(fix) < 300 and 1990 <= int(fix["year"]) <= 2010
    }
    result = db.query(
        """SELECT DISTINCT ?storm WHERE {
          ?storm ex:wind ?knots ?l ?t
          FILTER (?knots > 100)
          FILTER (DISTANCE(?l, "coordinate(25.76, -80.19)") < 300 km)
          FILTER TIME(?t DURING "1990/2010")
        }"""
    )
    assert EX + "Andrew_1992" in expected
    assert sorted(row["storm"] for row in result) == sorted(expected)


def test_a_bare_triple_matches_once_however_many_fixes_share_it(storms):
    db, fixes = storms
    [row] = db.query("SELECT (COUNT(*) AS ?n) (MAX(?knots) AS ?most) { ?storm ex:wind ?knots }")
    assert row["n"] == len({(storm_of(fix), fix["wind"]) for fix in fixes})
    assert row["most"] == max(int(fix["wind"]) for fix in fixes)


def test_gradual_distance_and_time(storms):
    db, fixes = storms
    first, last = datetime(1990, 1, 1, tzinfo=UTC), datetime(2020, 1, 1, tzinfo=UTC)
    expected = {}
    for fix in fixes:
        moment = datetime(*(int(fix[it]) for it in ("year", "month", "day", "hour")), tzinfo=UTC)
        degree = min(1, (400 - km_from_miami(fix)) / 300, (moment - first) / (last - first))
        if degree >= 0.3:
            expected[storm_of(fix)] = max(degree, expected.get(storm_of(fix), 0))
    query = """
        DEFINEDESC near AS (100 km, 400000 m)
        DEFINEASC recent AS (date(1990.01.01), date(2020.01.01))
        SELECT ?storm { ?storm ex:wind [] ?l ?t
          FILTER (DISTANCE(?l, "coordinate(25.76, -80.19)") IS near && START(?t) IS recent)
        } CUT 0.3"""
    assert {row["storm"]: row.degree for row in db.query(query)} == pytest.approx(expected)
    assert len(expected) > 20


@pytest.mark.parametrize(
    ("prologue", "condition", "index"),
    [
        ("", 'WITHIN(?l, "MBR((25, 26)(-81, -80))")', "POINT INDEX"),
        ("", 'DISTANCE(?l, "25.76, -80.19") < 100 km', "POINT INDEX"),
        (
            "DEFINEDESC near AS (50 km, 99 km)",
            'DISTANCE(?l, "25.76, -80.19") IS near',
            "POINT INDEX",
        ),
        ("", 'TIME(?t DURING "2005-08")', "RANGE INDEX"),
    ],
)
def test_places_and_times_are_found_by_index(storms, server, prologue, condition, index):
    import neo4j

    db, _ = storms
    query = f"{prologue} SELECT ?storm {{ ?storm ex:wind ?knots ?l ?t FILTER ({condition}) }}"
    [statement] = db.explain(query).cypher
    with neo4j.GraphDatabase.driver(**server) as driver:
        plan = driver.execute_query(f"EXPLAIN {statement}", statement.parameters).summary.plan
    assert f"{index} " in str(plan)
    assert "RelationshipIndexSeek" in str(plan)


@pytest.fixture(scope="module")
def trust(open_dataset, public_data):
    file = public_data / "bitcoin-otc" / "soc-sign-bitcoinotc.csv"
    with open_dataset() as db, file.open(newline="") as lines:
        db.load(
            file,
            header=False,
            subject="{1}",
            predicate="trusts",
            object="{2}",
            object_type="name",
            degree="{3}",
            degree_range=(0, 10),
            time="{4}",
            time_format="unix",
        )
        trusted = {}
        for source, target, rating, _ in csv.reader(lines):
            if int(rating) > 0:
                trusted.setdefault(EX + source, {})[EX + target] = int(rating) / 10
        yield db, trusted
        db.clear()


def test_trust_at_two_steps(trust):
    db, trusted = trust
    expected = {}
    for friend, first in trusted[EX + "1"].items():
        for other, second in trusted.get(friend, {}).items():
            if min(first, second) >= 0.5:
                expected[other] = max(min(first, second), expected.get(other, 0))
    rows = list(db.query("SELECT ?x { ex:1 ex:trusts ?friend . ?friend ex:trusts ?x } WITH <0.5>"))
    assert {row["x"]: row.degree for row in rows} == expected
    assert [row.degree for row in rows] == sorted(expected.values(), reverse=True)


def test_who_is_trusted_back_by_most_of_those_they_trust(trust):
    db, trusted = trust
    expected = {}
    for member, ratings in trusted.items():
        returned = sum(min(b, trusted.get(it, {}).get(member, 0)) for it, b in ratings.items())
        degree = round(min(1, (returned / sum(ratings.values()) - 0.3) / 0.5), 9)
        if degree >= 0.25:
            expected[member] = degree
    result = db.query(
        """DEFINEQRELATIVEASC most AS (0.3, 0.8)
        SELECT ?r { ?r trusts ?x } GROUP BY ?r HAVING most(?x) ARE ( ?x trusts ?r ) CUT 0.25"""
    )
    assert {row["r"]: row.degree for row in result} == pytest.approx(expected)
    assert len(expected) > 1000
