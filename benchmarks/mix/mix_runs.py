"""Loads the shop into both stores, and runs the mix."""

import time
from collections.abc import Iterator
from functools import partial
from typing import Any

import pyoxigraph as ox

from benchmarks.bench import Bench, Held
from benchmarks.contests import Outcome, Way, contest
from benchmarks.mix.shop import shop_file
from benchmarks.mix.shop_queries import PROLOGUE, QUERIES
from benchmarks.peers import Answer
from benchmarks.peers.rdf import python_value
from benchmarks.report import OURS

LOAD = "load"


def run_mix(bench: Bench, shop: Held) -> Iterator[Outcome]:
    """The first outcome is that of the load, unless our data was there already."""
    file = shop_file(bench.scratch)
    began = time.perf_counter()
    oxigraph = ox.Store(bench.scratch / "oxigraph-shop")
    oxigraph.bulk_load(path=file, format=ox.RdfFormat.N_TRIPLES)
    seconds = time.perf_counter() - began
    # Compaction helps its queries, and is not charged to its load.
    oxigraph.optimize()
    if shop.load_seconds:
        yield Outcome(LOAD, len(oxigraph), {OURS: shop.load_seconds, "oxigraph": seconds})
    for name, text in QUERIES.items():
        if bench.wants(name):
            stores: dict[str, list[Way]] = {
                OURS: [partial(bench.ask, shop.db, PROLOGUE + text)],
                "oxigraph": [partial(_ask, oxigraph, PROLOGUE + text)],
            }
            yield contest(name, stores, bench.seconds)


def _ask(store: ox.Store, text: str) -> Answer:
    solutions = store.query(text)
    assert isinstance(solutions, ox.QuerySolutions)
    return [[_value(term) for term in solution] for solution in solutions]


def _value(term: ox.NamedNode | ox.Literal | None) -> Any:
    if isinstance(term, ox.Literal):
        return python_value(term.value, term.datatype.value)
    return term and term.value
