"""Other people's data and reports, against computations that use none of the package."""

import csv
import json
import re
from collections import Counter
from pathlib import Path

import pytest
import shapely

from fst_neo4j.model.terms import ntriples

REPORTED = Path(__file__).parents[1] / "integration" / "language" / "reported.json"
EX = "http://example.org/"


def features(path, key):
    return [
        (it["properties"][key], shapely.make_valid(shapely.geometry.shape(it["geometry"])))
        for it in json.loads(path.read_text(encoding="utf-8"))["features"]
    ]


def test_towns_in_each_country(db, public_data):
    towns = public_data / "natural-earth" / "ne_50m_populated_places_simple.json"
    countries = public_data / "natural-earth" / "ne_110m_admin_0_countries.json"
    db.graph("towns").load(towns)
    db.graph("countries").load(countries, subject="{ADM0_A3}")
    rows = db.query("""SELECT ?code (COUNT(?town) AS ?n) FROM towns FROM countries {
        ?town ex:name ?name . ?country ex:ADM0_A3 ?code FILTER WITHIN(?town, ?country)
    } GROUP BY ?code""")
    points = [point for _, point in features(towns, "name")]
    expected = {code: it.covers(points).sum() for code, it in features(countries, "ADM0_A3")}
    assert Counter({row["code"]: row["n"] for row in rows}) == +Counter(expected)
    assert sum(expected.values()) > 1000


def test_fixes_inside_florida(db, public_data):
    storms = public_data / "storms" / "storms.csv"
    states = public_data / "natural-earth" / "ne_110m_admin_1_states_provinces.json"
    db.load(states, subject="{name}")
    db.load(
        storms,
        subject="{name}_{year}",
        predicate="wind",
        object="{wind}",
        lat="{lat}",
        lon="{long}",
        time="{year}-{month}-{day}T{hour}:00",
    )
    florida = dict(features(states, "name"))["Florida"]
    with storms.open(encoding="utf-8") as file:
        fixes = {
            tuple(row[it] for it in ("name", "year", "wind", "long", "lat", "month", "day", "hour"))
            for row in csv.DictReader(file)
        }
    expected = Counter(
        (f"{EX}{name}_{year}", int(wind))
        for name, year, wind, x, y, *_ in fixes
        if shapely.intersects_xy(florida, float(x), float(y))
    )
    rows = db.query("SELECT ?storm ?wind { ?storm ex:wind ?wind ?l FILTER WITHIN(?l, ex:Florida) }")
    assert Counter((row["storm"], row["wind"]) for row in rows) == expected
    assert expected.total() > 100


def day(text, *, last):
    """The first or last day that a YAGO date allows, as a tuple. None if it is malformed."""
    year, month, number = re.fullmatch(r"(-?[\d#]+)-([\d#]+)-([\d#]+)", text).groups()
    if set(year) == {"#"}:
        return (10**6 if last else -(10**6), 1, 1)
    month = int(month) if month.isdigit() else 12 if last else 1
    number = int(number) if number.isdigit() else 31 if last else 1
    return (int(year.replace("#", "9" if last else "0")), month, number) if month <= 12 else None


def test_yago_as_of(db, public_data):
    facts, skipped = [], 0
    for path in (public_data / "yago11k" / f"{it}.txt" for it in ("train", "valid", "test")):
        mapping = {"subject": "e{1}", "predicate": "r{2}", "object": "e{3}"}
        report = db.load(path, header=False, start="{4}", end="{5}", skip_bad=True, **mapping)
        skipped += report.skipped
        for line in path.read_text(encoding="utf-8").splitlines():
            s, p, o, start, end = line.split()
            triple = (f"{EX}e{s}", f"{EX}r{p}", f"{EX}e{o}")
            facts.append((triple, day(start, last=False), day(end, last=True)))
    sound = [(triple, start, end) for triple, start, end in facts if start and end and start <= end]
    assert skipped == len(facts) - len(sound) == 72

    for text, first, last in [
        ("1950", (1950, 1, 1), (1950, 12, 31)),
        ("2001-09-11", (2001, 9, 11), (2001, 9, 11)),
        ("-0500/0400", (-500, 1, 1), (400, 12, 31)),
    ]:
        rows = db.query(f'SELECT ?s ?p ?o {{ ?s ?p ?o }} AS OF "{text}"')
        expected = {triple for triple, start, end in sound if start <= last and end >= first}
        assert expected
        assert sorted((row["s"], row["p"], row["o"]) for row in rows) == sorted(expected)


@pytest.mark.parametrize(
    "case",
    [it for it in json.loads(REPORTED.read_text(encoding="utf-8")) if it["kind"] == "geo"],
    ids=lambda case: case["id"],
)
def test_reported(db, tmp_path, case):
    (path := tmp_path / "data.ttl").write_text(case["data"], encoding="utf-8")
    db.load(path)
    result = db.query(case["query"], strict=True)
    if isinstance(case["expected"], bool):
        assert bool(result) == case["expected"]
    else:
        rows = [{name: ntriples(term) for name, term in row.terms.items()} for row in result]
        assert sorted(rows, key=str) == sorted(case["expected"], key=str)
