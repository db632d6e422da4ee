"""Every operation that copies or computes a time leaves it with its reach, and lists that."""

from random import Random

import pytest

from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model.times import Interval
from tests.support.reach_reference import STORED, expected_reach

OPERATIONS = {
    **{
        f"{name} by {by}": lambda a, b, name=name, by=by: getattr(a, name)(b, "out", by=by)
        for name in ("union", "intersection", "difference")
        for by in ("label", "extent")
    },
    "product": lambda a, b: a.product(b, "out"),
    "closure": lambda a, b: a.closure("out"),
    "cut": lambda a, b: a.cut(0.6, "out"),
    "copy": lambda a, b: a.copy("out"),
}


@pytest.fixture(scope="module", params=["dates", "ticks"])
def operands(request, open_dataset):
    """Few lengths are given, so that the computed ones have reaches of their own."""
    random, ticks = Random(3), request.param == "ticks"
    unit = 1 if ticks else 10**6
    with open_dataset() as db:
        with db.transaction():
            for name in "ab" * 40:
                start = random.randrange(150) * unit
                ends = [(start, start + 60 * unit)] * 12 + [(start, start)] * 2 + [(start, None)]
                time = random.choice([None, *(Interval(*it, ticks) for it in ends)])
                subject = random.randrange(4)
                db.graph(name).add(
                    f"c{subject}",
                    random.choice(["rdfs:subClassOf", "p"]),
                    f"c{subject + 1}",
                    degree=random.choice([0.5, 1]),
                    place=random.choice([None, "POINT(1 1)"]),
                    time=time,
                )
        yield db
        db.clear()


@pytest.mark.parametrize("operation", OPERATIONS)
def test_the_result_has_its_reaches(operands, cypher, operation):
    db = operands
    db.graph("out").drop()
    entry = OPERATIONS[operation](db.graph("a"), db.graph("b"))
    entry = db._dataset.catalog().graphs[entry.name]
    rows = cypher(STORED, {"graph": entry.id})
    expected = [expected_reach(parse_time(row["time"])) for row in rows]
    assert [row["reach"] for row in rows] == expected
    assert set(expected) - {None} <= {it for p in entry.predicates.values() for it in p.reaches}
    assert db.check() == []
