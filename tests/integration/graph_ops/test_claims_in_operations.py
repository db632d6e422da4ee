"""What `tests/differential/test_claims.py` leaves out: derivation, saving, and worked cases."""

from fst_neo4j.model.vocabulary import REIFIES
from tests.support.plain_claims import Said, stored
from tests.support.store import ex


def of(graph, predicate):
    """By the local name of the object, and the time."""
    found = stored(graph).items()
    return {(o.rpartition("/")[2], t): own for (_, p, o, t), own in found if p.endswith(predicate)}


def test_a_closure_gives_what_it_derives_one_plain_claim(db):
    graph = db.graph("g")
    graph.add("x", "rdf:type", "Cat", 0.8, reference="5t", provenance="A")
    graph.add("x", "rdf:type", "Cat", 0.7, reference="6t", provenance="B")
    for name in ("Pet", "Hunter", "Animal"):
        graph.add("Cat", "rdfs:subClassOf", name)
    graph.add("Pet", "rdfs:subClassOf", "Being")
    graph.add("Cat", "rdfs:subClassOf", "Being", 0.5)
    graph.add("x", "rdf:type", "Hunter", 0.3, reference="1t", provenance="B")
    graph.add("x", "rdf:type", "Animal", 0.9, reference="1t", provenance="B")
    closed = graph.closure("closed")
    assert of(closed, "type") == {
        ("Cat", None): {Said(0.8, 5, ex("A")), Said(0.7, 6, ex("B"))},
        ("Pet", None): {Said(0.8, 5)},
        ("Being", None): {Said(0.8, 5)},
        ("Hunter", None): {Said(0.3, 1, ex("B")), Said(0.8, 5)},
        ("Animal", None): {Said(0.9, 1, ex("B"))},
    }
    assert stored(closed.closure("again")) == stored(closed)
    assert graph.entails(closed) and db.check() == []


def test_a_product_gives_each_statement_one_plain_claim(db):
    left, right = db.graph("left"), db.graph("right")
    left.add("a", "p", "a", 0.9, reference="1t", provenance="A")
    left.add("a", "p", "a", 0.4, reference="2t", provenance="A")
    right.add("b", "p", "b", 0.6, reference="3t")
    assert list(stored(left.product(right, "pairs")).values()) == [{Said(0.6, 1)}]
    assert db.check() == []


def test_a_union_by_extent_stretches_no_source_and_rewrites_no_history(db):
    left, right = db.graph("left"), db.graph("right")
    for graph, time, reference, source in ((left, "1t/4t", "1t", "A"), (right, "3t/6t", "2t", "B")):
        graph.add("s", "p", "sourced", 0.5, time=time, reference=reference, provenance=source)
        graph.add("s", "p", "plain", 0.5, time=time, reference=reference)
    left.add("s", "p", "apart", 0.4, time="1t", reference="1t")
    right.add("s", "p", "apart", 0.9, time="5t", reference="2t")
    a, b = Said(0.5, 1, ex("A")), Said(0.5, 2, ex("B"))
    assert of(left.union(right, "both", by="extent"), "p") == {
        ("sourced", (1, 2)): {a},
        ("sourced", (3, 4)): {a, b},
        ("sourced", (5, 6)): {b},
        ("plain", (1, 6)): {Said(0.5, 1), Said(0.5, 2)},
        ("apart", (1, 1)): {Said(0.4, 1)},
        ("apart", (5, 5)): {Said(0.0, 1), Said(0.9, 2)},
    }


def test_what_a_claim_says_goes_where_the_claim_goes(db, turtle):
    said = "ex:a ex:p ex:b {| fst:degree %s ; ex:page %s {| ex:ink ex:red |} |} ."
    weak, strong = turtle("weak", said % (0.4, 1)), turtle("strong", said % (0.9, 2))
    assert len(weak) == 5
    for by in ("label", "extent"):
        assert stored(strong.intersection(weak, "it", by=by, replace=True)) == stored(weak)
        assert len(strong.difference(weak, "it", by=by, replace=True)) == 0
    assert list(weak.cut(0.5, "it", replace=True).vertices()) == []
    saved = weak.select("?s ex:p ?o").save("saved")
    assert stored(saved) == stored(weak) and saved.is_isomorphic(weak)
    changes = weak.insert_edge("a", "p", "b", 0.7)
    assert (changes.statements_changed, changes.statements_removed) == (1, 4)
    assert not any(it.predicate == REIFIES for it in weak.statements())
    assert db.check() == []


def test_claims_follow_their_labels_after_an_export(db, tmp_path):
    graph = db.graph("g")
    graph.add("p", "strdfs:TimeSlice", '"(1t, 0t)"', provenance="labeller")
    graph.add("s", "p", "o", 0.9, provenance="A")
    graph.add("s", "p", "o", 0.8, reference="3t", provenance="_:someone")
    graph.add("s", "p", "o", 0.5, time="1t", reference="3t", provenance="B")
    for name in ("claims.ttl", "claims.csv"):
        graph.export(tmp_path / name)
        loaded = db.graph(name)
        loaded.load(tmp_path / name)
        loaded.retract("labeller")
        assert {it: {c[:2] for c in own} for it, own in of(loaded, "/p").items()} == {
            ("o", None): {(0.9, None), (0.8, 3)},
            ("o", (1, 1)): {(0.5, 3)},
        }
