from contextlib import nullcontext
from itertools import islice, product

import pytest

from fst_neo4j import Literal
from fst_neo4j.store import reading
from fst_neo4j.store.pages import pages
from fst_neo4j.store.write import bulk_insert, ingest
from tests.support.store import entry, ex, put, said, stated

# By code point the ligature comes before the emoji, and in UTF-16 after it.
ENDINGS = ["", "\0", "a", "\ud7ff", "\ufb01", "\uff0c", "\U0001f30d", "\U0001f30d\ufb01", "~"]


@pytest.mark.parametrize("size", [1, 2, 5, 100])
def test_each_vertex_is_in_one_page_in_both_of_neo4js_orders(db, size):
    graph = db.graph("g")
    texts = [start + ending for start in ("", "a", "b\ud7ff") for ending in ENDINGS]
    put(graph, *(said("s", "p", Literal(text)) for text in texts))
    keys = {"http://example.org/s", *(f'"{text}"' for text in texts)}
    found = list(pages(db._dataset.reader(), entry(graph).id, size))
    for order in ("utf-8", "utf-16-be"):
        bounds = [(it["first"].encode(order), it["last"].encode(order)) for it in found]
        for key in keys:
            assert sum(first <= key.encode(order) <= last for first, last in bounds) == 1, key


@pytest.mark.parametrize("uncommitted", [True, False])
def test_a_large_load_reaches_every_vertex_whatever_its_key(db, monkeypatch, uncommitted):
    monkeypatch.setattr(bulk_insert, "_KEYS_PER_PAGE", 2)
    monkeypatch.setattr(reading, "_VERTICES_PER_PAGE", 2)
    names = ["a", "\uf900", "\ufb01", "\uff0c", "\U0001f30d", "\U0001f30e", "\U0001f30f"]
    graph = db.graph("g")

    def stored():
        vertices = sorted((it.term, str(it.place)) for it in graph.vertices() if it.term != ex("s"))
        return vertices, [it.degree for it in graph.statements()]

    expected = [(ex(name), "POINT(2 1)") for name in names], [0.5] * len(names)
    with db.transaction() if uncommitted else nullcontext():
        # After a first change in place, staged graphs are built inside the transaction.
        graph.add("s", "p", "a", place="1, 2")
        monkeypatch.setattr(ingest, "IN_PLACE_LIMIT", 0)
        put(graph, *(said("s", "p", name, place="1, 2") for name in names))
        put(graph, *(stated(name, 0.5) for name in names))
        assert stored() == expected
    assert stored() == expected


NAMES = ["".join(it) for it in product("\ufb01\uff21\U0001f30d\U0001f30e", repeat=2)]


def mentions(names):
    return [said("s", "p", name, place="1, 2") for name in names]


def assert_each_is_there_once(graph):
    # Paging in the wrong order may never end.
    vertices = sorted((it.term, str(it.place)) for it in islice(graph.vertices(), 100))
    assert vertices == sorted([(ex("s"), "None"), *((ex(it), "POINT(2 1)") for it in NAMES)])
    assert len(graph) == len(NAMES)


@pytest.mark.parametrize("in_place_limit", [0, ingest.IN_PLACE_LIMIT], ids=["staged", "in place"])
def test_a_transaction_mixes_new_keys_with_stored_ones(db, monkeypatch, in_place_limit):
    monkeypatch.setattr(bulk_insert, "_KEYS_PER_PAGE", 5)
    monkeypatch.setattr(reading, "_VERTICES_PER_PAGE", 5)
    graph = db.graph("g")
    put(graph, *mentions(NAMES[::2]))
    with db.transaction():
        put(graph, *mentions(NAMES[1:2]))
        monkeypatch.setattr(ingest, "IN_PLACE_LIMIT", in_place_limit)
        put(graph, *mentions(NAMES))
        assert_each_is_there_once(graph)
    assert_each_is_there_once(graph)


@pytest.mark.parametrize(
    "build",
    [lambda g: g.copy("c"), lambda g: g.cut(0.5, "c"), lambda g: g.intersection(g, "c")],
    ids=["copy", "cut", "intersection"],
)
def test_a_transaction_finds_the_keys_that_it_copied(db, build):
    graph = db.graph("g")
    put(graph, *mentions(NAMES[::2]))
    with db.transaction():
        db.graph("other").add("s", "p", "o")
        built = build(graph)
        put(built, *mentions(NAMES))
        put(built, *mentions(NAMES))
    assert_each_is_there_once(built)
