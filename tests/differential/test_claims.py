"""Random histories of claims, against a plain Python model."""

import random
import warnings
from contextlib import nullcontext
from copy import deepcopy
from itertools import product

import pytest

from fst_neo4j import BlankNode, Literal, TripleTerm
from fst_neo4j.model.vocabulary import INTEGER, STRDFS
from fst_neo4j.store.write import bulk_insert, ingest, transaction
from fst_neo4j.store.write.ingest import add_all
from tests.support.plain_claims import REIFIES, Model, Said, assertion, merged, rho, stored
from tests.support.seeds import seeds
from tests.support.store import ex, put, stated

NODES = [ex(it) for it in "abc"]
SOURCES = [None, None, ex("A"), ex("B"), Literal("A"), Literal("7", INTEGER), BlankNode("s")]
DEGREES = [0.0, 0.2, 0.5, 0.5, 0.8, 1.0]
TIMES = [None, None, (1, 3), (3, 6)]


@pytest.fixture
def rng(seed, monkeypatch):
    """With an odd seed, every write goes as a large one does."""
    if seed % 2:
        monkeypatch.setattr(ingest, "IN_PLACE_LIMIT", 0)
        monkeypatch.setattr(ingest, "BATCH_SIZE", 7)
        monkeypatch.setattr(bulk_insert, "WAITING_CLAIMS", 4)
        monkeypatch.setattr(transaction, "CHANGES_PER_TRANSACTION", 0)
    return random.Random(seed)


def some_claim(rng, sources=SOURCES):
    return Said(rng.choice(DEGREES), rng.choice([None, 0, 2, 4]), rng.choice(sources))


def some_additions(rng, count):
    """Each is an identity, a claim and the μ of the two ends."""
    for _ in range(count):
        triple = rng.choice(NODES[:2]), ex("p"), rng.choice(NODES)
        claim = some_claim(rng)
        if rng.random() < 0.25:
            number = rng.randrange(4)
            claim = claim._replace(reifier=ex(f"r{number}"))
            yield (claim.reifier, REIFIES, TripleTerm(*triple), None), Said(), 1.0, 1.0
            yield (claim.reifier, ex("page"), Literal(str(number % 3)), None), Said(), 1.0, 1.0
        yield (*triple, rng.choice(TIMES)), claim, 1.0, rng.choice([1.0, 1.0, 0.5])


def inserted(graph, additions):
    with graph._dataset.writing() as write, write.counting() as tally:
        add_all(write, ((graph.name, assertion(*it)) for it in additions))
    return tally.statements


def load(rng, graph, model, count):
    additions, before = list(some_additions(rng, count)), dict(model.claims)
    for it in additions:
        model.add(*it)
    changed = sum(before.get(it) != own for it, own in model.claims.items())
    rng.shuffle(additions)
    assert inserted(graph, additions) == changed
    if rng.random() < 0.3:
        assert inserted(graph, reversed(additions)) == 0


def operate(rng, graphs, models):
    """Gives the model of what it has put in the place of the first graph."""
    (a, b), (mine, its) = graphs, models
    match rng.choice(["union", "ADD", "intersection", "intersection", "difference", "cut", "COPY"]):
        case "union":
            a.union(b, into=a, replace=True)
            return mine.union(its)
        case "ADD":
            a.update(f"ADD <{b.name}> TO <{a.name}>")
            return mine.union(its)
        case "COPY":
            a.update(f"COPY <{b.name}> TO <{a.name}>")
            return deepcopy(its)
        case "difference":
            a.difference(b, into=a, replace=True)
            return mine.only(lambda it, _: it not in its.claims)
        case "cut":
            a.cut(0.5, into=a, replace=True)
            return mine.only(lambda _, claims: rho(claims) >= 0.5)
    turned = stored(b.intersection(a, into="turned", replace=True))
    assert stored(a.intersection(b, into=a, replace=True)) == turned

    def weaker(identity, *sides):
        cap = min(g.ceiling(identity) for g in models)
        fits = (
            it
            for it in sides
            if merged(c._replace(degree=min(c[0], cap)) for c in it) == turned[identity]
        )
        return next(fits)

    return mine.intersection(its, weaker)


def check_queries(rng, graph, model):
    known_at, threshold, moment = rng.randrange(5), rng.choice([0.1, 0.5, 0.8]), rng.randrange(8)
    steps = {}
    for (s, p, o, time), claims in model.claims.items():
        if p == ex("p") and (not time or time[0] <= moment <= time[1]):
            steps[s, o] = max(steps.get((s, o), 0), rho(claims, known_at))
    routes = dict(steps)
    for via, s, o in product(NODES, repeat=3):
        through = min(routes.get((s, via), 0), routes.get((via, o), 0))
        routes[s, o] = max(routes.get((s, o), 0), through)
    for path, degrees in (("ex:p", steps), ("ex:p+", routes)):
        rows = graph.query(
            f"""SELECT DISTINCT ?s ?o {{ ?s {path} ?o }}
                AS OF "{moment}t" KNOWN AT "{known_at}t" WITH {threshold}"""
        )
        found = {(it["s"], it["o"]): float(it.degree) for it in rows}
        assert found == {pair: it for pair, it in degrees.items() if it >= threshold}, path


@pytest.mark.parametrize("seed", seeds(3))
def test_a_history_of_writes(db, rng, seed):
    with db.transaction() if seed % 3 == 2 else nullcontext():
        live_through_history(db, rng)


def live_through_history(db, rng):
    graphs, models = [db.graph("a"), db.graph("b")], [Model(), Model()]
    for graph, model in zip(graphs, models, strict=True):
        load(rng, graph, model, 25)
    for _ in range(10):
        if rng.random() < 0.5:
            graphs, models = graphs[::-1], models[::-1]
        graph, model = graphs[0], models[0]
        own = sorted((it for it in model.claims if it[1] == ex("p")), key=str)
        match rng.choice(["load", "load", "cap", "retract", "retract", "set", *["operate"] * 3]):
            case "cap":
                vertex, mu = rng.choice(NODES), rng.choice([0.4, 0.6, 1.0])
                put(graph, stated(vertex, mu))
                model.state(vertex, mu)
            case "retract":
                source, before = rng.choice(SOURCES[2:]), deepcopy(model)
                with warnings.catch_warnings(action="ignore"):
                    changes = graph.retract(source)
                model.retract(source)
                each = [c for claims in before.claims.values() for c in claims]
                assert changes.claims_removed == sum(it.provenance == source for it in each)
                assert changes.statements_removed == len(before.claims) - len(model.claims)
                assert changes.vertices_removed == len(before.mu) - len(model.mu)
            case "set" if own:
                identity, degree = rng.choice(own), rng.choice(DEGREES)
                time = identity[3] and "{}t/{}t".format(*identity[3])
                graph.insert_edge(*identity[:3], degree, time=time)
                model.set_degree(identity, degree)
            case "operate":
                model = models[0] = operate(rng, graphs, models)
            case _:
                load(rng, graph, model, 15)
        assert stored(graph) == model.claims
        assert {it.term: it.degree for it in graph.vertices()} == model.mu
        assert db.check() == []
    for graph, model in zip(graphs, models, strict=True):
        load(rng, graph, model, 8)
        check_queries(rng, graph, model)


def at(claims, moment):
    """By triple, those of all the statements that hold then."""
    found = {}
    for (*triple, time), own in claims.items():
        start, end = time or (None, None)
        if (start is None or start <= moment) and (end is None or moment <= end):
            found.setdefault(tuple(triple), []).append(own)
    return found


def sourced(claims):
    return {it for it in claims if it.provenance is not None}


@pytest.mark.parametrize("seed", seeds(2))
def test_operations_by_extent_keep_each_source_to_its_own_times(db, rng):
    graphs, models = [db.graph("a"), db.graph("b")], [Model(), Model()]
    for graph, model in zip(graphs, models, strict=True):
        additions = []
        for number in range(40):
            start = rng.choice([None, *range(8)])
            end = rng.choice([None, *range(start or 0, 9)])
            time = None if start is end is None else (start, end)
            sources = SOURCES if number % 3 else [None]
            identity = ex("s"), ex("p"), ex(f"o{number % 12}"), time
            additions += [(identity, some_claim(rng, sources)) for _ in range(rng.choice([1, 2]))]
        for it in additions:
            model.add(*it)
        inserted(graph, additions)
    a, b = graphs
    union, shared, rest = (
        stored(it(b, into=it.__name__, by="extent"))
        for it in (a.union, a.intersection, a.difference)
    )
    assert stored(b.intersection(a, into="turned", by="extent")) == shared
    assert db.check() == []
    for moment in range(-1, 11):
        left, right = (at(it.claims, moment) for it in models)
        assert at(union, moment).keys() == {*left, *right}
        for triple, [claims] in at(union, moment).items():
            pooled = {c for own in (*left.get(triple, ()), *right.get(triple, ())) for c in own}
            assert (rho(claims), sourced(claims)) == (rho(pooled), sourced(pooled))
        assert at(shared, moment).keys() == left.keys() & right.keys()
        for triple, [claims] in at(shared, moment).items():
            pairs = list(product(left[triple], right[triple]))
            weaker = [[it for it in pair if rho(it) == min(map(rho, pair))] for pair in pairs]
            assert all(any(sourced(it) <= claims for it in some) for some in weaker)
            assert sourced(claims) <= {c for some in weaker for own in some for c in own}
        assert at(rest, moment).keys() == left.keys() - right.keys()
        for triple, each in at(rest, moment).items():
            assert merged(set().union(*each)) == merged(set().union(*left[triple]))


@pytest.mark.parametrize("seed", seeds(2))
def test_labels_move_each_claim_as_it_was_given(db, rng):
    graph, given = db.graph("g"), Model()
    labels = {"(1t, 0t)": [((1, 1), 0)], "2t": [((2, 2), None)], "(3t, 2t)": [((3, 3), 2)]}
    labels["{1t, 2t}"] = [((1, 1), None), ((2, 2), None)]
    label = None
    for step in ["load", "label", "load", "label", "cap", "label", "retract", "label", "unlabel"]:
        if step == "load":
            additions = [
                ((ex("s"), ex("p"), rng.choice(NODES), rng.choice([None, (1, 1), (2, 2)])), claim)
                for claim in (some_claim(rng) for _ in range(14))
            ]
            for it in additions:
                given.add(*it)
            inserted(graph, additions)
        elif step == "cap":
            put(graph, stated("a", 0.4))
            given.state(ex("a"), 0.4)
        elif step == "retract":
            source = next(c[2] for own in given.claims.values() for c in own if c[2] is not None)
            graph.retract(source)
            given.retract(source)
        else:
            if label:
                graph.retract("labeller")
            if label := rng.choice(list(labels)) if step == "label" else None:
                graph.add("p", f"<{STRDFS}TimeSlice>", Literal(label), provenance="labeller")
        expected = {}
        for (*triple, own), claims in given.claims.items():
            extents = labels.get(label, [(None, None)])
            for time, reference in [it for it in extents if it[0] == own] or extents:
                made = {c._replace(reference=reference) if c[1] is None else c for c in claims}
                identity = (*triple, own or time)
                expected[identity] = merged(made | expected.get(identity, set()))
        assert {it: own for it, own in stored(graph).items() if it[1] == ex("p")} == expected
    assert db.check() == []
