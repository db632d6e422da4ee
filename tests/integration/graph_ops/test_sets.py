"""Union, intersection, difference, product, cut and copy."""

from random import Random

import pyoxigraph
import pytest

from fst_neo4j import DataError, LimitError, Literal, QueryError, Statement
from fst_neo4j.graph_ops import product
from fst_neo4j.store import pages
from tests.support import algebra_reference as reference
from tests.support.algebra_reference import ex, fill, random_graphs, read


@pytest.mark.parametrize("seed", range(4))
def test_operations_equal_the_reference(db, seed, request):
    if seed % 2:
        request.getfixturevalue("small_pages")
    random = Random(seed)
    a, b = random_graphs(db, random, "ab")
    left, right = read(a), read(b)
    for name in ("union", "intersection", "difference"):
        assert read(getattr(a, name)(b, into=name)) == getattr(reference, name)(left, right), name
    alpha = [0, 0.2, 0.55, 0.8][seed]
    assert read(a.cut(alpha, into="cut")) == reference.cut(left, alpha)
    assert read(a.copy("copy")) == left
    assert (read(a), read(b)) == (left, right)
    assert db.check() == []


@pytest.mark.parametrize("seed", range(2))
def test_product_equals_the_reference(db, seed, monkeypatch):
    monkeypatch.setattr(product, "_PAIRS_PER_PAGE", [10_000, 7][seed])
    a, b = random_graphs(db, Random(seed), "ab", size=[12, 3][seed])
    a.add("a", "p", "a", degree=0.4)
    b.add("b", "p", "b", degree=0.7)
    assert read(a.product(b, into="c")) == reference.product(read(a), read(b))
    assert db.check() == []


def test_the_laws(db):
    a, b, c = random_graphs(db, Random(10), "abc")

    def apply(name, left, right, into):
        return getattr(left, name)(right, into=into, replace=True)

    def degrees(graph):
        plain = read(graph)
        return {term: node[:2] for term, node in plain.vertices.items()}, plain.statements

    # The left's stated place wins, so places obey only the laws that keep the operands' order.
    for name, dual in (("union", "intersection"), ("intersection", "union")):
        ab = apply(name, a, b, "ab")
        assert degrees(ab) == degrees(apply(name, b, a, "x"))
        assert degrees(apply(dual, a, ab, "x")) == degrees(a)
        assert read(apply(name, a, a, "x")) == read(a)
        assert read(apply(name, ab, c, "x")) == read(apply(name, a, apply(name, b, c, "y"), "y"))
    rest = apply("difference", a, b, "x")
    assert len(rest) > 0
    assert len(apply("intersection", rest, b, "y")) == 0
    assert rest.is_subgraph(a)
    assert read(apply("difference", a, a, "x")) == ({}, {})


def test_a_triple_that_repeats_only_in_the_union_is_known_to(db):
    a, b = db.graph("a"), db.graph("b")
    a.add("x", "p", "y", time="2018")
    b.add("x", "p", "y", time="2019")
    assert len(a.union(b, into="c")) == 2
    assert db.check() == []


@pytest.mark.parametrize("size", [2, 3])
def test_no_page_is_lost_where_utf_16_and_code_points_sort_differently(db, monkeypatch, size):
    monkeypatch.setattr(pages, "VERTICES_PER_PAGE", size)
    names = ["a", "b", "c", "\ufb01", "\ufb02", "\U0001f30d", "\U0001f30e"]
    items = [Statement(ex(name), ex("p"), ex("a")) for name in names]
    a = fill(db.graph("a"), items)
    assert read(a.copy("b")) == read(a)
    with db.transaction():
        assert read(fill(db.graph("c"), items).copy("d")) == read(a)


def test_pairs_are_valid_and_distinct_iris(db):
    texts = ["a:b", "a", "b:c", "c", "%3A", "tab\t", "\ue000", "\x85", '<"{|}>', "é", "\U000e0001"]
    a = fill(db.graph("a"), [Statement(ex("s"), ex("p"), Literal(text)) for text in texts])
    pairs = [it.term for it in a.product(a, into="c").vertices()]
    assert len(set(map(pyoxigraph.NamedNode, pairs))) == (len(texts) + 1) ** 2


def test_a_large_product_is_refused_with_its_size(db, monkeypatch):
    a = fill(db.graph("a"), [Statement(ex(f"s{i}"), ex("p"), ex(f"o{i}")) for i in range(500)])
    with pytest.raises(LimitError, match=r"(?s)1,000,000 vertices and 1,000,000 stat.*allow_large"):
        a.product(a, into="c")
    assert [it.name for it in db.graphs()] == [a.name]

    monkeypatch.setattr(product, "LARGE_PRODUCT", 3)
    b = fill(db.graph("b"), [Statement(ex("s"), ex("p"), ex("o"))])
    assert len(b.product(b, into="c", allow_large=True)) == 4


def test_into_refuses_data_unless_told_to_replace_it(db):
    a, b = random_graphs(db, Random(3), "ab")
    left, right = read(a), read(b)
    db.graph("lonely").insert_vertex("v")
    for into in (a, "b", "lonely"):
        with pytest.raises(DataError, match="replace=True"):
            a.union(b, into=into)
    assert read(a.difference("b", into=b, replace=True)) == reference.difference(left, right)
    assert read(a.cut(0.5, into=a, replace=True)) == read(a) == reference.cut(left, 0.5)
    assert read(a.copy(db.graph())) == read(db.graph()) == read(a)
    assert db.check() == []


@pytest.mark.filterwarnings("ignore:There is no graph")
def test_a_graph_that_was_never_written_is_empty(db):
    (a,) = random_graphs(db, Random(4), "a")
    assert read(db.graph("nothing").union(a, into="b")) == read(a)
    assert read(a.product("nothing", into="c")) == ({}, {})
    assert db.graph("nothing").is_subgraph(a)


def test_graphs_of_another_crs_axis_or_dataset_are_refused(db, open_dataset):
    flat, round_, ticks = db.graph("flat", crs="planar"), db.graph("round"), db.graph("ticks")
    flat.add("a", "p", "b", place="POINT(1 2)")
    round_.add("a", "p", "b", place="POINT(1 2)", time="2019")
    ticks.add("a", "p", "b", time="8t")
    for other, words in ((flat, "wgs84.*planar"), (ticks, "dates.*ticks")):
        for name in ("union", "intersection", "difference", "product"):
            with pytest.raises(DataError, match=words):
                getattr(round_, name)(other, into="c")
        for name in ("is_subgraph", "is_isomorphic", "entails"):
            with pytest.raises(DataError, match=words):
                getattr(round_, name)(other)
    with pytest.raises(DataError, match="planar"):
        round_.copy(db.graph("declared", crs="planar"))
    assert ticks.union(flat, into="c").crs == "planar"

    with open_dataset() as elsewhere, pytest.raises(QueryError, match="another dataset"):
        flat.union(elsewhere.graph("flat"), into="d")
    with open_dataset(db._dataset.name) as again:
        assert flat.is_isomorphic(again.graph("flat"))
    with pytest.raises(QueryError, match="label or extent"):
        flat.union(flat, into="d", by="time")
    with pytest.raises(QueryError, match="not a graph"):
        flat.union(5, into="d")
    with pytest.raises(DataError, match="not a degree"):
        flat.cut(2, into="d")


def test_a_misspelt_operand_draws_a_warning(db):
    db.graph("a").add("s", "p", "o")
    with pytest.warns(UserWarning, match="no graph aa"):
        assert len(db.graph("a").difference("aa", into="c")) == 1
    for compare in (db.graph("a").is_subgraph, db.graph("a").entails):
        with pytest.warns(UserWarning, match="no graph aa") as caught:
            compare("aa")
        assert caught[0].filename == __file__
