"""Set operations by extent, against their definition at each moment and point."""

from itertools import combinations, product
from random import Random

import pytest
import shapely

from fst_neo4j import Interval, Statement
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.time_text import as_time
from tests.support.algebra_reference import ex, fill, read

PLACES = [
    *[None] * 2,
    "POINT(1 1)",
    "POINT(3 3)",
    "MBR((0, 2)(0, 2))",
    "MBR((1, 4)(1, 4))",
    "MBR((2, 4)(0, 2))",
    "POLYGON((0 0, 4 0, 0 4, 0 0))",
    "LINESTRING(0 0, 4 4)",
]
POINTS = [shapely.Point(x / 2, y / 2) for x, y in product(range(-1, 9), repeat=2)]
TRIPLES = [(ex("a"), ex("p"), ex("b")), (ex("a"), ex("q"), ex("b")), (ex("b"), ex("p"), ex("c"))]


def random_graph(graph, random, ticks):
    def time():
        ends = sorted(random.choices(range(1, 9), k=2))
        ends = [
            ".." if random.random() < 0.15 else f"{it}t" if ticks else f"201{it}" for it in ends
        ]
        return None if random.random() < 0.15 or ends == ["..", ".."] else as_time("/".join(ends))

    return fill(
        graph,
        [
            Statement(
                *random.choice(TRIPLES),
                random.choice([0.3, 0.6, 1]),
                as_place(random.choice(PLACES)),
                time(),
            )
            for _ in range(24)
        ],
    )


def then(plain, triple, moment):
    """The places and degrees of a triple's statements at a moment."""
    return [
        (place, rho)
        for (*it, place, time), (rho, _) in plain.statements.items()
        if tuple(it) == triple
        and (not time or time.start is None or time.start <= moment)
        and (not time or time.end is None or moment <= time.end)
    ]


def degrees(held):
    """The degree at each of POINTS."""
    layers = [
        (shapely.covers(place.geometry, POINTS) if place else [True] * len(POINTS), rho)
        for place, rho in held
    ]
    return [max((rho for mask, rho in layers if mask[i]), default=0) for i in range(len(POINTS))]


def best_by_place(held):
    return {place: max(rho for it, rho in held if it == place) for place, _ in held}


@pytest.mark.parametrize("seed", range(4))
def test_the_law_holds_at_each_moment_and_point(db, seed):
    random, ticks = Random(seed), seed % 2 == 1
    a, b = (random_graph(db.graph(name), random, ticks) for name in "ab")
    left, right = read(a), read(b)
    union, meet, rest = (
        read(getattr(a, name)(b, into=name, by="extent"))
        for name in ("union", "intersection", "difference")
    )
    periods = [as_time(f"{n}t" if ticks else f"201{n}") for n in range(10)]
    for triple, moment in product(TRIPLES, {end for it in periods for end in (it.start, it.end)}):
        mine, theirs = then(left, triple, moment), then(right, triple, moment)
        assert degrees(then(union, triple, moment)) == list(
            map(max, degrees(mine), degrees(theirs))
        )
        assert degrees(then(meet, triple, moment)) == list(map(min, degrees(mine), degrees(theirs)))
        kept = [
            (place, rho)
            for place, rho in mine
            if not any(not it or (place and it.geometry.covers(place.geometry)) for it, _ in theirs)
        ]
        assert best_by_place(then(rest, triple, moment)) == best_by_place(kept)

    for result in (union, meet):
        for (one, (rho, _)), (two, (other, _)) in combinations(result.statements.items(), 2):
            if one[:4] == two[:4]:
                first, second = sorted((one[4], two[4]), key=lambda it: it.start or -1)
                assert second.start - first.end > (1 if rho == other else 0)
    assert read(b.intersection(a, into="swapped", by="extent")) == meet
    assert db.check() == []


@pytest.fixture
def by_extent(db):
    def apply(name, left, right):
        a, b = db.graph("a"), db.graph("b")
        for graph, rows in ((a, left), (b, right)):
            graph.drop()
            for options in rows:
                graph.add("x", "p", "y", **options)
        result = getattr(a, name)(b, into="c", by="extent", replace=True)
        assert db.check() == []
        return {(it.degree, *(str(x) for x in it[4:] if x)) for it in result.statements()}

    return apply


def test_times_that_touch_are_merged_and_keep_the_earlier_reference(by_extent):
    march = {"time": "2019-03", "reference": "2021-01-01T00:00"}
    april = {"time": "2019-04", "reference": "2020-01-01T00:00"}
    assert by_extent("union", [march], [april]) == {(1, "2019-03/2019-04", "2020-01-01T00:00Z")}
    assert by_extent("union", [{"time": "../2018"}], [{"time": "2019/.."}]) == {(1,)}


def test_a_triple_of_both_graphs_has_its_earliest_reference_throughout(db, by_extent):
    """Paper 3, Definition 5."""
    early, late = {"time": "1t/5t", "reference": "0t"}, {"time": "8t/9t", "reference": "3t"}
    assert by_extent("union", [early], [late]) == {(1, "1t/5t", "0t"), (1, "8t/9t", "0t")}
    weak = late | {"time": "4t/9t", "degree": 0.5}
    assert by_extent("union", [weak], [early]) == {(1, "1t/5t", "0t"), (0.5, "6t/9t", "0t")}
    for options in (early, late):
        db.graph("one side").add("x", "q", "y", **options)
    union = db.graph("one side").union("b", into="c", by="extent", replace=True)
    assert {str(it.reference) for it in union.statements() if it.predicate[-1] == "q"} == {
        "0t",
        "3t",
    }


def test_no_time_is_always_and_no_place_everywhere(by_extent):
    assert by_extent("difference", [{}], [{"time": "-0044"}]) == {(1, "../-0045"), (1, "-0043/..")}
    assert by_extent("difference", [{}], [{"place": "MBR((-90, 90)(-180, 180))"}]) == {(1,)}
    here, then = {"place": "POINT(1 2)"}, {"time": "8t", "degree": 0.4}
    assert by_extent("intersection", [here], [then]) == {(0.4, "POINT(1 2)", "8t")}


def test_many_statements_of_one_triple(db):
    def ticks(name, first):
        times = (Interval(tick, tick, ticks=True) for tick in range(first, 3000, 2))
        return fill(db.graph(name), [Statement(*TRIPLES[0], time=time) for time in times])

    union = ticks("even", 0).union(ticks("odd", 1), into="all", by="extent")
    assert [str(it.time) for it in union.statements()] == ["0t/2999t"]
    assert union.difference("even", into="rest", by="extent").is_isomorphic("odd")
