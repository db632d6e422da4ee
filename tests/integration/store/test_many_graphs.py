"""The statements sent to Neo4j do not grow in number with a dataset's graphs."""

import pytest

from fst_neo4j.store.write import ingest

HEADER = "graph,subject,predicate,object,degree,place,time\n"


def table(graphs, rows=60):
    lines = (f"g{n % graphs},s{n},near,o{n},0.5,POINT({n} 1),{1900 + n}\n" for n in range(rows))
    return (HEADER + "".join(lines)).encode()


@pytest.fixture
def trips(sent):
    """Gives how many statements some work sends, apart from those on indexes."""

    def count(work):
        sent.clear()
        work()
        return sum("INDEX `" not in text and "awaitIndex" not in text for text, _ in sent)

    return count


def test_a_load_over_many_graphs_takes_the_trips_of_one_over_few(db, trips):
    db.graph().add("a", "near", "b")
    few = trips(lambda: db.graph().load(table(2), format="csv"))
    many = trips(lambda: db.graph().load(table(30).replace(b"\ng", b"\nh"), format="csv"))
    assert many <= few + 2
    rows = db.query("SELECT ?g ?s { GRAPH ?g { ?s ex:near ?o } } WITH 0.5")
    found = {(row["g"].rpartition(":")[2], row["s"].rpartition("/")[2]) for row in rows}
    assert found >= {(f"h{n % 30}", f"s{n}") for n in range(60)}
    assert len(found) == 120


def test_staged_graphs_share_their_batches(db, sent, monkeypatch):
    monkeypatch.setattr(ingest, "IN_PLACE_LIMIT", 40)
    monkeypatch.setattr(ingest, "BATCH_SIZE", 40)
    db.graph().load(table(20, rows=160), format="csv")
    assert sum("CREATE (subject)-[" in text for text, _ in sent) <= 10
    assert [len(db.graph(f"g{n}")) for n in (0, 7, 19)] == [8, 8, 8]
    assert db.check() == []


def test_graphs_that_travel_together_keep_their_own_vertices_and_axes(db, path):
    db.graph("flat", crs="planar").add("x", "near", "y")
    db.graph("capped").insert_vertex("o", degree=0.3)
    db.graph("again").add("s", "near", "o", degree=0.2, time="1999")
    rows = [
        "flat,s,near,o,0.9,POINT(500 500),5t",
        "capped,s,near,o,0.9,POINT(1 2),2001",
        "again,s,near,o,0.8,,1999",
        "again,s,near,o,0.7,POINT(3 4),2002",
        "new,s,near,o,0.6,POINT(5 6),2003",
    ]
    db.graph().load((HEADER + "\n".join(rows)).encode(), format="csv")
    degrees = {
        name: sorted(it.degree for it in db.graph(name).statements())
        for name in ("flat", "capped", "again", "new")
    }
    assert degrees == {"flat": [0.9, 1], "capped": [0.3], "again": [0.7, 0.8], "new": [0.6]}
    assert db.check() == []
