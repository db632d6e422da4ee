"""Generated queries over generated graphs, against pyoxigraph."""

from collections import Counter
from functools import cache

import pyoxigraph as ox
import pytest

from fst_neo4j.model.terms import BlankNode
from tests.conformance.answers import by_value, rows_of
from tests.differential.sparql import generator
from tests.differential.sparql.generator import DEGREES, GRAPHS, PROLOGUE, Query
from tests.support.seeds import seeds
from tests.support.sparql import MISLED, WAYS, ask, load

SEEDS = seeds(30)
LATERAL_SEEDS = seeds(20)
QUERIES_PER_DATASET = 10


@pytest.fixture(scope="module")
def holding(shared_db):
    loaded = []

    def database(statements):
        if loaded != statements:
            shared_db.clear()
            load(shared_db, PROLOGUE + "PREFIX fst: <urn:fst:>\n" + _annotated(statements))
            loaded[:] = statements
        return shared_db

    return database


def _annotated(statements):
    lines = []
    for graph, triple, degree, year in statements:
        time = f'; fst:time "{year}"^^fst:interval' if year else ""
        lines.append(f"{graph or ''} {{ {triple} {{| fst:degree {degree} {time} |}} }}")
    return "\n".join(lines)


@cache
def dataset_for(seed):
    return generator.dataset(seed // QUERIES_PER_DATASET)


def reference(statements, query, alpha):
    """pyoxigraph's rows over the triples that reach alpha. It is given FROM's merge ready-made."""
    lines = []
    for graph, triple, degree, _ in statements:
        if degree >= alpha:
            lines += [f"{{ {triple} }}"] * (graph in (query.sources or (None,)))
            lines += [f"{graph} {{ {triple} }}"] * (graph in query.named)
    store = ox.Store()
    store.load(PROLOGUE + "\n".join(lines), ox.RdfFormat.TRIG)
    for graph in set(GRAPHS) & set(query.named):
        store.add_graph(ox.NamedNode("http://example.org/" + graph[1:]))
    return [comparable(row) for row in rows_of(store.query(query.text(with_sources=False)))]


def comparable(terms):
    return frozenset(
        (name, "blank" if isinstance(term, BlankNode) else by_value(term))
        for name, term in terms.items()
        if term is not None and name != "_degree"
    )


def difference(text, mine, theirs):
    extra, missing = (
        [dict(it) for it in (Counter(a) - Counter(b)).elements()][:3]
        for a, b in ((mine, theirs), (theirs, mine))
    )
    return f"{text}\nextra: {extra}\nmissing: {missing}".replace(generator.LONG, "…")


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plain_query_answers_as_sparql_does(holding, seed):
    check_plain(holding, seed, Query(seed))


@pytest.mark.parametrize("seed", LATERAL_SEEDS)
def test_lateral_answers_as_sep_0006_does(holding, seed):
    check_plain(holding, seed, Query(f"lateral {seed}", lateral=True))


@pytest.mark.parametrize("seed", LATERAL_SEEDS[::2])
def test_graded_lateral_answers_as_sep_0006_does_on_the_cut(holding, seed):
    query = Query(f"graded lateral {seed}", graded=True, lateral=True)
    check_graded(holding, seed // 2, query)


@pytest.mark.parametrize("seed", SEEDS)
def test_wrong_statistics_change_no_answer(holding, seed):
    query = Query(f"misled {seed}", graded=seed % 3 == 0, lateral=seed % 4 == 1)
    (check_plain if seed % 3 else check_graded)(holding, seed, query, MISLED)


def check_plain(holding, seed, query, way=None):
    statements = dataset_for(seed)
    is_strict = seed % 2 == 0 and not query.has_lateral
    rows = ask(holding(statements), query.text(), way or WAYS[seed % 3], strict=is_strict)
    mine, theirs = [comparable(row.terms) for row in rows], reference(statements, query, 1)
    assert Counter(mine) == Counter(theirs), difference(query.text(), mine, theirs)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_graded_query_answers_as_sparql_does_on_the_cut(holding, seed):
    check_graded(holding, seed, Query(f"graded {seed}", graded=True))


def check_graded(holding, seed, query, way=None):
    statements = dataset_for(seed)
    alpha = (0, 0.3, 0.5, 0.6)[seed % 4]
    text = f"{query.text()} WITH {alpha}"
    rows = ask(holding(statements), text, way or WAYS[seed % 3])
    mine, theirs = [comparable(row.terms) for row in rows], set(reference(statements, query, alpha))
    assert Counter(mine) == Counter(theirs), difference(text, mine, theirs)
    degrees = [row.degree for row in rows]
    assert degrees == sorted(degrees, reverse=True), text
    if query.is_monotone:
        best = {row: cut for cut in DEGREES for row in reference(statements, query, cut)}
        assert degrees == [best[row] for row in mine], text
