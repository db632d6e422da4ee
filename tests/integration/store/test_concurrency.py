"""What one connection sees of another's work."""

from tests.support.store import degrees, ex


def test_a_long_lived_connection_sees_new_predicates(db, graph, open_dataset):
    graph.add("a", "old", "b")
    assert len(graph) == 1
    with open_dataset(db._dataset.name) as other:
        other.graph("g").add("a", "a-b", "b", 0.4)
        # Its type would have the same name, if this connection went by what it last saw.
        graph.add("a", "a_b", "b", 0.6)
        graph.add("a", "a-b", "b", 0.5)
        for view in (graph, other.graph("g")):
            seen = {it.predicate: it.degree for it in view.statements()}
            assert seen == {ex("old"): 1, ex("a-b"): 0.5, ex("a_b"): 0.6}
        other.clear()
    graph.add("c", "a_b", "d")
    assert [it.predicate for it in graph.statements()] == [ex("a_b")]


def test_readers_neither_wait_for_a_writer_nor_see_its_work(db, graph, open_dataset):
    graph.add("a", "p", "b", 0.5)
    with open_dataset(db._dataset.name) as other:
        with db.transaction():
            graph.add("a", "p", "b", 0.9)
            assert degrees(other.graph("g")) == [0.5]
        assert degrees(other.graph("g")) == [0.9]
