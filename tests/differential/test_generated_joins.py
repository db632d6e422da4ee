"""Generated joins by place and time: the planner's seeks and hash joins lose and add nothing.

Without the passes, Neo4j tests every pair. Other tests check those conditions against a model.
"""

import csv
import io
import random
import re
from collections import Counter
from datetime import UTC, datetime, timedelta
from math import prod

import pytest

from tests.support.seeds import seeds
from tests.support.sparql import MISLED, ask, load

COUNT = 104
"""Enough for each predicate to get its indexes."""
ORIGIN = datetime(2020, 1, 25, tzinfo=UTC)
ALLEN = ["Before", "After", "Meets", "MetBy", "Overlaps", "OverlappedBy", "Starts", "StartedBy"]
ALLEN += ["During", "Contains", "Finishes", "FinishedBy", "Equals"]
LENGTHS = {
    "dates": [
        *("0 s", "1 h", "90 min", "2 d", "-3 h", "?n * 1 h", '"P1M"^^xsd:yearMonthDuration'),
        '"PT6H"^^xsd:dayTimeDuration',
    ],
    "ticks": ["0", "1", "5", "-3", "?n", "48"],
}
MOMENTS = {
    "dates": [
        *('"2020-02-03"', '"2020-02-01T05:00Z"', '"../2020-01-30"', '"2020-02-09/.."', "2020"),
        '"2020-02-02T00:00:00Z"^^xsd:dateTime',
    ],
    "ticks": ['"200t"', '"100t/130t"', '"../50t"', "300"],
}
ON_TIMES = [
    *(f"?t {sign} ?u" for sign in ("<", "<=", "=", ">=", ">", "AT", "DURING")),
    *("?u AT ?t", "?u DURING ?t", "?t + {d} AT ?u", "?u - {d} = ?t", "TIME(?t AT ?u)"),
    *("?u > ?t && ?u < ?t + {d}", "?u >= ?t - {d} && ?u <= ?t + {e}", "?u - ?t = {d}"),
    *("?u - ?t < {d} && ?t - ?u <= {e}", "ABS(?u - ?t) <= {d}", "{d} > GAP(?t, ?u)"),
    *("GAP(?u, ?t) <= {d}", "START(?u) >= END(?t) && START(?u) <= END(?t) + {d}"),
    *("END(?u) > START(?t) && END(?u) - START(?t) < {d}", "START(?u) = START(?t)"),
    *("DURATION(OVERLAP(?t, ?u)) >= {d}", "?u >= ?t && (?u - ?t) / 1 h < 3"),
    *("ABS((?u - ?t) / 1 h) <= 2", "xsd:date(START(?t)) = xsd:date(START(?u))"),
    *("time:interval{allen}(?t, ?u)", "time:interval{allen}(?u, ?t)", "sameTerm(?t, ?u)"),
    *("TIME(?u AT {moment})", "TIME(?u AT {moment}) && ?t AT ?u", "TIME({moment} <= ?u)"),
]
ON_PLACES = [
    *("DISTANCE(?l, ?m) < 300 km", "DISTANCE(?m, ?l) <= ?n * 40", "?n * 1 mi > DISTANCE(?l, ?m)"),
    *("geof:distance(?l, ?m, uom:metre) < ?k * 50000", "geof:sfEquals(?l, ?m)", "?l = ?m"),
    'DISTANCE(?m, "10, 179") < ?n * 100',
    *("DISTANCE(?l, ?m) * 1000 < 250000", 'CONVERT(DISTANCE(?l, ?m), "m") < 100 mi'),
    *('CONVERT(DISTANCE(?l, ?m), "mi") < 150', "3 >= DISTANCE(?l, ?m) / 100 km"),
    *(
        "DISTANCE(?l, ?m) / 2 < 90 mi",
        "DISTANCE(?l, ?m) < ?k * 60 km",
        "DISTANCE(?l, ?m) <= POW(?n, 5) * 2 km",
    ),
    *("WITHIN(?l, ?m)", "geof:sfIntersects(?l, ?m)"),
]
OTHERS = ["?n < 3", "?k = ?n", "?k > ?n", "?a != ?b", "?k + 1 = ?n", "ABS(?k - ?n) < 1.5"]
SHAPES = [
    "{left} {right} FILTER ({test})",
    "{right} {left} FILTER ({test})",
    "{left} OPTIONAL {{ {right} FILTER ({test}) }}",
    "{left} FILTER EXISTS {{ {right} FILTER ({test}) }}",
    "{left} FILTER NOT EXISTS {{ {right} FILTER ({test}) }}",
    "{left} LATERAL {{ {right} FILTER ({test}) }}",
    "{left} LATERAL {{ SELECT ?a ?n ?l ?t (COUNT(*) AS ?b) {{ {right} FILTER ({test}) }} "
    "GROUP BY ?a ?n ?l ?t }}",
    "{left} {right} BIND (({test}) AS ?holds) FILTER (?holds)",
    "{{ SELECT * {{ {left} }} }} {{ SELECT DISTINCT * {{ {right} }} }} FILTER ({test})",
    "{left} {{ SELECT * {{ {right} }} ORDER BY ?b ?k ?u ?m LIMIT 999 }} FILTER ({test})",
    "{left} OPTIONAL {{ {{ SELECT DISTINCT * {{ {right} }} }} FILTER ({test}) }}",
    "{left} {{ {right} }} UNION {{ {right} }} FILTER ({test})",
    'VALUES (?t ?n) {{ ({moment} 1) (UNDEF 2) ({other} 3) ("soon" 4) }} {right} FILTER ({test})',
    "{left} {right} OPTIONAL {{ ?b ex:kind ?kind }} FILTER ({test})",
]


def _instant(axis, hours):
    return f"{hours}t" if axis == "ticks" else f"{ORIGIN + timedelta(hours=hours):%Y-%m-%dT%H:%M}Z"


def _time(chance, axis, predicate, number):
    start = chance.randrange(500)
    first, last = _instant(axis, start), _instant(axis, start + chance.choice([0, 1, 2, 5]))
    if predicate == "point":
        return first
    if predicate == "mixed":
        return chance.choice(["", first, f"{first}/{last}", first[:10]])
    long = [f"{first}/..", f"../{last}", f"{first}/{_instant(axis, start + 9000)}"]
    return long[number] if number < len(long) else f"{first}/{last}"


def _table(axis):
    chance, text = random.Random(axis), io.StringIO()
    table = csv.writer(text)
    table.writerow(["subject", "predicate", "object", "degree", "place", "time"])
    for predicate in ("point", "span", "mixed"):
        for number in range(COUNT):
            place = "" if predicate == "mixed" and number % 9 == 0 else _point(chance)
            if predicate == "span" and axis == "ticks" and number % 8 == 0:
                place = f"MBR((0, {number % 40})(0, {number}))"
            time, degree = _time(chance, axis, predicate, number), chance.choice([0.5, 1, 1])
            table.writerow(
                [f"e{number % 80}", f"join_{predicate}", number % 7, degree, place, time]
            )
    return text.getvalue()


def _point(chance):
    x = chance.choice([-180, -179, 0, 3, 177, 179]) + chance.choice([0, 0.5, 1])
    return f"POINT({x} {chance.choice([-89, 0, 2, 8, 10, 12, 88]) + chance.choice([0, 1])})"


def _literals():
    chance, lines = random.Random(1), ["PREFIX ex: <http://example.org/>"]
    lines.append("PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>")
    lines.append("PREFIX geo: <http://www.opengis.net/ont/geosparql#>")
    for number in range(COUNT):
        moment = ORIGIN + timedelta(hours=chance.randrange(500))
        zone, subject = chance.choice(["Z", "", "+05:30", "-11:00"]), f"ex:e{number}"
        lines += [
            f'{subject} ex:moment "{moment:%Y-%m-%dT%H:%M:%S}{zone}"^^xsd:dateTime .',
            f'{subject} ex:day "{moment:%Y-%m-%d}{zone}"^^xsd:date ; ex:kind {number % 7} .',
            f'{subject} ex:at "{_point(chance)}"^^geo:wktLiteral .',
        ]
    return "\n".join(lines)


@pytest.fixture(scope="module")
def events(open_dataset):
    with open_dataset() as db:
        for axis in ("dates", "ticks"):
            load(db.graph(axis), _table(axis), "csv")
        load(db.graph("dates"), _literals(), "turtle")
        # Merged with `dates`, it repeats the statements of one predicate and lacks the others.
        lines = _table("dates").splitlines()
        load(db.graph("more"), "\n".join(lines[: COUNT // 2]), "csv")
        yield db
        db.clear()


def _side(chance, axis, subject, number, place, time):
    held = [
        f"{subject} ex:join_{it} {number} {place} {time} ." for it in ("point", "span", "mixed")
    ]
    literal = [
        f"{subject} ex:{it} {time} ; ex:at {place} ; ex:kind {number} ." for it in ("moment", "day")
    ]
    return chance.choice(held * 2 + literal * (axis == "dates"))


def generated(seed):
    chance = random.Random(seed)
    axis = chance.choice(["dates", "dates", "ticks"])
    tests = [chance.choice(it) for it in (ON_TIMES, ON_PLACES, OTHERS)]
    kept = chance.choice([(0,), (0,), (0, 2), (1,), (0, 1), (0, 1, 2), (1, 2), (2,)])
    d, e = chance.choices(LENGTHS[axis], k=2)
    words = {"d": d, "e": e, "allen": chance.choice(ALLEN), "moment": chance.choice(MOMENTS[axis])}
    test = " && ".join(tests[it] for it in kept).format(**words)
    left = _side(chance, axis, "?a", "?n", "?l", "?t")
    names = chance.choice(
        [("?b", "?k", "?m", "?u")] * 6 + [("?a", "?k", "?m", "?u"), ("?b", "?k", "?m", "?t")]
    )
    right, other = _side(chance, axis, *names), chance.choice(MOMENTS[axis])
    pattern = chance.choice(SHAPES).format(left=left, right=right, test=test, other=other, **words)
    ending = chance.choice(["", "", " WITH 0.5", f" AS OF {MOMENTS[axis][chance.randrange(3)]}"])
    return f"SELECT ?a ?n ?t ?b ?k ?u FROM {axis} {{ {pattern} }}{ending}"


def with_itself(seed):
    """Both sides are one pattern, so that a single evaluation may serve them."""
    chance = random.Random(seed)
    left = _side(chance, "dates", "?a", "?n", "?l", "?t")
    left = f"{{ {left} FILTER (?n > {chance.choice([-1, 2])}) }}"
    twins = {"?a": "?b", "?n": "?k", "?l": "?m", "?t": "?u"}
    shared = chance.choice(["", "", "?n", "?t"])
    right = re.sub(r"\?\w", lambda it: it[0] if it[0] == shared else twins[it[0]], left)
    test = chance.choice(["?t AT ?u", "?u DURING ?t", "?k = ?n", "GAP(?t, ?u) < 2 h", "?l = ?m"])
    test += chance.choice(["", " && DISTANCE(?l, ?m) < 300 km", " && ?a != ?b"])
    test = test.replace(twins[shared], shared) if shared else test
    ending = chance.choice(["", " WITH 0.5"])
    return f"SELECT ?a ?n ?t ?b ?k FROM dates {{ {left} {right} FILTER ({test}) }}{ending}"


def nearest(seed):
    chance = random.Random(seed)
    side = _side(chance, "dates", "?b", "?k", "?m", "?u")
    sought = chance.choice(["?m", "?m", "?b"])
    test = chance.choice(["", "", "FILTER (?k > 3)", "FILTER BOUND(?d)", "FILTER (?d < 900 km)"])
    limit = chance.choice(["LIMIT 1", "LIMIT 2", "LIMIT 1 OFFSET 1", "LIMIT 200"])
    centre = chance.choice(["?l", "?l", '"10, 179"', '"-50, 90"'])
    ranking = (
        f"{{ {side} BIND (DISTANCE({centre}, {sought}) AS ?d) {test} }} ORDER BY ?d ?b ?k {limit}"
    )
    if centre != "?l":
        form = chance.choice(["?b ?d", "DISTINCT ?b ?d", "DISTINCT ?k", "?k"])
        return f"SELECT {form} FROM dates {ranking}{chance.choice(['', ' WITH 0.5'])}"
    left = _side(chance, "dates", "?a", "?n", "?l", "?t")
    return f"SELECT ?a ?b ?d FROM dates {{ {left} LATERAL {{ SELECT ?l ?b ?d {ranking} }} }}"


def next_in_time(seed):
    chance = random.Random(seed)
    axis = chance.choice(["dates", "dates", "ticks"])
    left, right = (
        _side(chance, axis, "?a", "?n", "?l", "?t"),
        _side(chance, axis, "?b", "?k", "?m", "?u"),
    )
    test, key = chance.choice(
        [
            *(("?u > ?t", "?u"), ("?u >= ?t && ?k > 1", "START(?u)"), ("?t <= ?u", "?u")),
            *(("?u < ?t", "DESC(?u)"), ("?u <= ?t", "DESC(START(?u))"), ("?u < ?t", "?u")),
        ]
    )
    first = (
        f"SELECT ?t ?b ?k {{ {right} FILTER ({test}) }} ORDER BY {key} ?b ?k LIMIT {seed % 2 + 1}"
    )
    return f"SELECT ?a ?b ?k FROM {axis} {{ {left} LATERAL {{ {first} }} }}"


def rows_of(events, text, way):
    return Counter((*it.terms.values(), it.degree) for it in ask(events, text, way))


def check(events, text):
    expected = rows_of(events, text, "without passes")
    for way in ("optimised", MISLED):
        assert rows_of(events, text, way) == expected, f"{way}: {text}"


@pytest.mark.parametrize("seed", seeds(30))
def test_a_join_gives_what_testing_every_pair_gives(events, seed):
    check(events, generated(seed))


@pytest.mark.parametrize("seed", seeds(7))
def test_a_pattern_joined_with_itself_gives_what_two_evaluations_give(events, seed):
    check(events, with_itself(seed))


@pytest.mark.parametrize("seed", seeds(7))
def test_a_merge_with_a_part_of_a_graph_gives_what_that_graph_gives(events, seed):
    text = generated(seed + 1000) if seed % 4 else nearest(seed)
    merged = text.replace("FROM dates", "FROM dates FROM more")
    assert rows_of(events, merged, "optimised") == rows_of(events, text, "without passes"), merged


@pytest.mark.parametrize("seed", seeds(10))
def test_the_nearest_are_those_of_sorting_all(events, seed):
    check(events, nearest(seed))


@pytest.mark.parametrize("seed", seeds(7))
def test_the_next_in_time_are_those_of_sorting_all(events, seed):
    check(events, next_in_time(seed))


@pytest.mark.parametrize("seed", seeds(8))
def test_every_method_multiplies_degrees_and_keeps_derivations(events, seed):
    text = (generated, with_itself, generated, nearest)[seed % 4](seed)
    text = text.removesuffix(" WITH 0.5") + f" WITH {0.3 * (seed % 3 > 0)} UNDER PRODUCT"
    expected = rows_of(events, text, "without passes")
    for way in ("optimised", MISLED):
        rows = ask(events, text, way, why=True)
        assert Counter((*it.terms.values(), it.degree) for it in rows) == expected, (way, text)
        assert all(prod(it.degree for it in row.why) == row.degree for row in rows), (way, text)
