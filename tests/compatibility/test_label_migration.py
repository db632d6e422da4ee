"""What the first release made of stRDFS labels opens as it was stored, and follows from then on."""

import pytest

from tests.compatibility.dumps import FORMAT_1

SAMPLE = FORMAT_1 / "labels"
PLACES = {"mast": "POINT(2 2)", "hut": "POINT(9 9)"}


@pytest.fixture
def graph(db, restore_format_1):
    restore_format_1(db, SAMPLE)
    return db.graph()


def calls(graph):
    found = (it for it in graph.statements() if it.predicate.endswith("calls"))
    return {it.subject.rpartition("/")[2]: it.time and str(it.time) for it in found}


def places(graph):
    return {it.term.rpartition("/")[2]: str(it.place) for it in graph.vertices() if it.place_stated}


def test_it_opens_as_it_was_stored(db, graph):
    graph.add("x", "knows", "y")
    assert (calls(graph), places(graph)) == ({"a": "8t", "late": None}, PLACES)
    assert calls(graph.copy("copy")) == calls(graph)
    assert db.check() == []


def test_its_labels_hold_for_later_writes(db, graph):
    graph.add("new", "calls", "b")
    graph.update("""
        DELETE WHERE { ?s strdfs:SpatialGeometry ?g } ;
        INSERT DATA { ex:mast strdfs:SpatialGeometry "L = 50°N and D = 50°E" } ;
        DELETE { ex:calls strdfs:TimeSlice ?t } INSERT { ex:calls strdfs:TimeSlice "30t" }
        WHERE { ex:calls strdfs:TimeSlice ?t }""")
    assert places(graph) == PLACES | {"mast": "POINT(50 50)"}
    assert calls(graph) == {"a": "8t", "late": "30t", "new": "30t"}
    assert db.check() == []


def test_its_export_loads_with_its_unreadable_label(db):
    report = db.load(SAMPLE / "exported.trig")
    assert (calls(db.graph()), places(db.graph())) == ({"a": "8t", "late": "8t"}, PLACES)
    assert len(db.graph()) == 6
    assert any("x = 1" in it for it in report.warnings)
