"""A triple with very many times is not gone through to add or delete one of them."""

import pytest

from fst_neo4j.store.write import crowded_triples

SEEK = "WHERE statement.start = start"


@pytest.fixture(params=["indexed", "index lost"])
def crowded(request, db, monkeypatch):
    """Loads a triple with 150 times, and gives its predicate. Few statements get no index."""
    monkeypatch.setattr(crowded_triples, "CROWDED_FROM", 5)
    if is_lost := request.param == "index lost":
        monkeypatch.setattr(crowded_triples, "_is_indexed", lambda *_: True)
    predicate, count = ("crowded_unindexed", 40) if is_lost else ("crowded", 150)

    def load(spelled):
        rows = [f"a,{predicate},b,0.5,POINT(1 2),{spelled(n)}" for n in range(count)]
        rows += [f"a,{predicate},c,0.5,,{spelled(3)}", f"z,{predicate},b,0.5,,{spelled(3)}"]
        table = "\n".join(["subject,predicate,object,degree,place,time", *rows]).encode()
        if not is_lost:
            db.graph("other").load(table, format="csv")
        db.graph().load(table, format="csv")
        return predicate, count + 2

    return load


@pytest.mark.parametrize(
    "spelled",
    [
        lambda n: f"{n}t",
        lambda n: f"{1800 + n}-03-04T05:06:07.000089Z",
        lambda n: f"-{2000 - n}-01-01",
    ],
    ids=["ticks", "microseconds", "before the year 1"],
)
def test_one_time_is_added_raised_and_deleted_by_a_seek(db, crowded, spelled, sent):
    predicate, count = crowded(spelled)
    graph = db.graph()

    def degrees(n):
        rows = db.query(f'SELECT ?o ?r {{ ex:a ?r/ex:{predicate} ?o ?l "{spelled(n)}" }} WITH 0')
        return sorted((row["o"][-1], float(row["r"])) for row in rows)

    sent.clear()
    graph.add("a", predicate, "b", degree=0.4, place="POINT(1 2)", time=spelled(160))
    graph.add("a", predicate, "b", degree=0.9, place="POINT(1 2)", time=spelled(3))
    graph.add("a", predicate, "b", degree=0.1, place="POINT(1 2)", time=spelled(4))
    report = db.update(f'DELETE DATA {{ ex:a ex:{predicate} ex:b "POINT(1 2)" "{spelled(5)}" }}')
    assert sum(SEEK in text for text, _ in sent) == 4
    assert report.deleted == 1
    assert [degrees(n) for n in (160, 3, 4, 5)] == [
        [("b", 0.4)],
        [("b", 0.9), ("c", 0.5)],
        [("b", 0.5)],
        [],
    ]
    assert len(graph) == count
    assert db.check() == []


def test_a_vertex_has_the_place_of_its_statements_as_they_come_and_go(db):
    graph = db.graph()

    def place():
        return {it.term[-1]: it.place and it.place.wkt for it in graph.vertices()}["b"]

    def delete(year):
        db.update(f'DELETE WHERE {{ ex:a ex:near ex:b ?l "{year}" }}')

    graph.add("a", "near", "b")
    for year in ("2001", "2002"):
        graph.add("a", "near", "b", place="POINT(1 2)", time=year)
    assert place() == "POINT(1 2)"
    graph.add("a", "near", "b", place="POINT(3 4)", time="2003")
    assert place() is None
    for year, left in (("2003", "POINT(1 2)"), ("2002", "POINT(1 2)"), ("2001", None)):
        delete(year)
        assert place() == left
