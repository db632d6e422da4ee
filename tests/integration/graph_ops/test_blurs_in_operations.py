"""Statements that differ in blur stay apart, and no operation claims more than it was given."""

import random

import pytest

from fst_neo4j import DataError
from tests.support.long_run import only_in_a_long_run

EX = "http://example.org/"
SQUARE = "POLYGON((0 0, 0 10, 10 10, 10 0, 0 0))"


@pytest.fixture
def made(db):
    """Each keyword is a subject, with the `place|time` of each of its statements."""

    def make(name, **subjects):
        rows = [
            {"s": subject, "p": "p", "o": "o"}
            | dict(zip(("place", "time"), it.split("|"), strict=True))
            for subject, own in subjects.items()
            for it in own.split("; ")
        ]
        (graph := db.graph(name, crs="planar")).load(rows, replace=True)
        return graph

    return make


def held(graph, predicate=EX + "p"):
    found = {}
    for it in graph.statements():
        if it.predicate == predicate:
            text = "|".join(at.text if at else "" for at in it[4:6])
            found.setdefault(it.subject.removeprefix(EX), []).append(text)
    return {subject: "; ".join(sorted(own)) for subject, own in found.items()}


@only_in_a_long_run
def test_by_label(made):
    left, right = made("l", a="|1850; |1850~"), made("r", a="|1850~; |1850 ~ 1 d")
    assert held(left.intersection(right, "both")) == {"a": "|1850 ~ 365 d"}
    assert held(left.difference(right, "only")) == {"a": "|1850"}
    assert not left.is_isomorphic(right) and not left.is_subgraph(right)


def test_a_union_joins_only_sharp_times(db, made):
    left = made("l", a="|1850; |1852~", b="POINT(1 1)|1850")
    right = made("r", a="|1851; |1850~; |1852~", b="POINT(1 1) ~ 1 km|1851")
    assert held(left.union(right, "u", by="extent")) == {
        "a": "|1850 ~ 365 d; |1850/1851; |1852 ~ 366 d",
        "b": "POINT(1 1) ~ 1 km|1851; POINT(1 1)|1850",
    }
    assert db.check() == []


def test_an_intersection_keeps_the_blur_that_both_have_room_for(db, made):
    left = made(
        "l",
        inside="POINT(5 5) ~ 2 km|1850~",
        edge="POINT(1 5) ~ 2 km|1850~",
        both="POINT(1 1) ~ 1..5 km|1850/1860 ~ 9 d",
        sharp="POINT(1 1) ~ 1 km|1850~",
        anyhow="POINT(1 1) ~ 1 km|1850~",
        twice="|1850~",
    )
    right = made(
        "r",
        inside=f"{SQUARE}|1800/1900",
        edge=f"{SQUARE}|1849-12/..",
        both="POINT(1 1) ~ 2..3 km|1855/1870 ~ 2..4 d",
        sharp="POINT(1 1)|1850",
        anyhow="|",
        twice="|1800/1900; |1700/..",
    )
    assert held(left.intersection(right, "i", by="extent")) == {
        "inside": "POINT(5 5) ~ 2 km|1850 ~ 365 d",
        "edge": "POINT(1 5) ~ 1 km|1850 ~ 31 d",
        "both": "POINT(1 1) ~ 1 km..3 km|1855/1860 ~ 4 d",
        "sharp": "POINT(1 1)|1850",
        "anyhow": "POINT(1 1) ~ 1 km|1850 ~ 365 d",
        "twice": "|1850 ~ 365 d",
    }
    assert db.check() == []


def test_a_difference_removes_only_what_is_covered_with_its_blur(db, made):
    near, blurred = "POINT(1 5) ~ 2 km|", "|1850 ~ 365 d"
    left = made("l", a=near, b=near, c=blurred, d=blurred, e=blurred, f="|1850/1852")
    right = made(
        "r",
        a=f"{SQUARE}|",
        b=f"{SQUARE} ~ 1 km|",
        c="|1850-06",
        d="|1850/1900",
        e="|1849/1851",
        f="|1851~",
    )
    assert held(left.difference(right, "d", by="extent")) == {
        "a": near,
        "c": blurred,
        "d": blurred,
        "f": "|1850; |1852",
    }
    assert db.check() == []


def test_a_closure_hands_blurs_on(db, made):
    graph = made("g", a="POINT(1 5) ~ 2 km|1850~; POINT(1 5)|1850", b="|1800~; |1800")
    graph.add("p", "rdfs:subPropertyOf", "q")
    graph.add("q", "rdfs:subPropertyOf", "r", place=SQUARE, time="1849-12/1900")
    graph.add("r", "rdfs:subPropertyOf", "q", time="1700~/2000")
    closed = graph.closure("closed")
    assert held(closed) == held(graph)
    assert held(closed, EX + "q")["b"] == "|1800; |1800 ~ 365 d"
    assert held(closed, EX + "r") == {"a": "POINT(1 5) ~ 1 km|1850 ~ 31 d; POINT(1 5)|1850"}
    assert db.check() == []


@pytest.mark.parametrize(
    ("given", "asked", "follows"),
    [
        ("POINT(1 1) ~ 2 km|1850~", "POINT(1 1)|1850", True),
        ("POINT(1 1) ~ 2 km|1850~", "POINT(1 1) ~ 1 km|1850 ~ 1 d", True),
        ("POINT(1 1)|", "POINT(1 1) ~ 1 km|", False),
        ("|1850", "|1850~", False),
        (f"{SQUARE}|1849/1851", "POINT(1 5) ~ 1 km|1850~", True),
        (f"{SQUARE}|", "POINT(1 5) ~ 2 km|", False),
    ],
)
def test_entailment(made, given, asked, follows):
    assert made("given", a=given).entails(made("asked", a=asked)) is follows


@only_in_a_long_run
def test_generated_times_against_their_degree_at_each_tick(db, made):
    chance, ticks = random.Random(1), range(-10, 40)

    def drawn():
        start, inner = chance.randrange(20), chance.choice([0, 0, 1])
        outer = inner + chance.choice([0, 0, 2, 5])
        return start, start + chance.randrange(10), inner, outer

    def there(times, tick):
        gaps = [(max(start - tick, tick - end, 0), *blur) for start, end, *blur in times]
        ramps = (1 if gap <= i else (o - gap) / (o - i) for gap, i, o in gaps if gap <= o)
        return max(ramps, default=0)

    def stored(graph):
        found = {subject: [] for subject in given[0]}
        for it in graph.statements():
            radii = (it.time.blur.inner, it.time.blur.outer) if it.time.blur else (0, 0)
            found[it.subject.removeprefix(EX)].append((it.time.start, it.time.end, *radii))
        return found

    given = [{f"s{n}": [drawn(), drawn()] for n in range(150)} for _ in "lr"]
    left, right = (
        made(name, **{s: "; ".join("|{}t/{}t ~ {}..{}t".format(*t) for t in it[s]) for s in it})
        for name, it in zip("lr", given, strict=True)
    )
    either, both, only = (
        stored(operation(right, operation.__name__, by="extent"))
        for operation in (left.union, left.intersection, left.difference)
    )
    for subject, tick in ((subject, tick) for subject in either for tick in ticks):
        a, b = (there(it[subject], tick) for it in given)
        is_shared = all(any(t[0] <= tick <= t[1] for t in it[subject]) for it in given)
        assert there(either[subject], tick) == max(a, b)
        assert is_shared <= there(both[subject], tick) <= min(a, b)
        assert (a if a > b else 0) <= there(only[subject], tick) <= a
    assert left.entails("intersection") and right.entails("intersection")
    assert db.check() == []


def test_construction(made):
    graph = made("g", a="POINT(1 1)|1850; POINT(1 1) ~ 1 km|1850~")
    changes = graph.insert_edge("a", "p", "o", 0.5, "POINT(1 1)", "1850~", place_blur="1 km")
    assert str(changes) == "1 statement changed"
    assert {it.degree: bool(it.time.blur) for it in graph.statements()} == {1: False, 0.5: True}
    assert graph.insert_vertex("a", place="POINT(1 1)", place_blur="1 km").vertices_changed
    assert not graph.insert_vertex("a", place="POINT(1 1)", place_blur="1 km")
    with pytest.raises(DataError, match="sharp edge"):
        graph.delete_edges(during="1850~")


@only_in_a_long_run
def test_labels(db):
    graph = db.graph("g")
    graph.add("p", "strdfs:TimeSlice", '"1850~"')
    graph.add("a", "strdfs:hasGeometry", '"POINT(1 1) ~ 2 km"^^fst:blurredPlace')
    graph.add("a", "p", "o")
    assert held(graph) == {"a": "|1850 ~ 365 d"}
    with pytest.warns(UserWarning, match="united"):
        graph.add("a", "strdfs:hasGeometry", '"POINT(2 2) ~ 3 km"^^fst:blurredPlace')
    assert [str(it.place.blur) for it in graph.vertices() if it.term == EX + "a"] == ["2 km"]
    assert db.check() == []
