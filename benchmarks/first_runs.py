"""The first run of each query of the mix on a warm server, against that of an earlier commit."""

import math
import re
import time
import uuid
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import fst_neo4j
from benchmarks.against import EARLIER, install_earlier
from benchmarks.bench import Bench
from benchmarks.contests import Outcome, agreed_size
from benchmarks.mix.shop import shop_file
from benchmarks.mix.shop_queries import PROLOGUE, QUERIES
from benchmarks.report import OURS

_WARM_UP = [
    "SELECT ?c (COUNT(*) AS ?n) { ?v a ex:Vendor ; ex:country ?c } GROUP BY ?c ORDER BY ?n",
    "SELECT * { ex:maker1 rdfs:label ?l OPTIONAL { ?s ex:name ?l } FILTER (STRLEN(?l) > 1) }",
    "SELECT ?c { { ex:category9 ex:broader+ ?c } UNION { ex:vendor1 ex:country ?c } }",
]


def run_first(bench: Bench, dataset: str, commit: str) -> Iterator[Outcome]:
    """`dataset` holds the shop. A new connection to it has compiled none of the queries."""
    install_earlier(commit, bench.scratch / "earlier")
    # The copy is not kept, since it lengthens every scan of a predicate.
    with (
        replace(bench, keep=None).holding(
            "shop", partial(shop_file, bench.scratch), EARLIER
        ) as earlier,
        fst_neo4j.connect(**bench.server, dataset=dataset) as ours,
    ):
        stores = [(OURS, ours), (commit, earlier.db)]
        for _, db in stores:
            for text in _WARM_UP:
                bench.ask(db, PROLOGUE + text)
        # Every other query is enough, unless some are asked for.
        for name in bench.cases or list(QUERIES)[::2]:
            if name in QUERIES:
                seconds, answers = {}, {}
                stores.reverse()
                for store, db in stores:
                    text = PROLOGUE + _unseen(QUERIES[name])
                    began = time.perf_counter()
                    try:
                        answers[store] = bench.ask(db, text)
                        seconds[store] = time.perf_counter() - began
                    except TimeoutError:
                        seconds[store] = math.inf
                yield Outcome(name, agreed_size(name, answers), seconds)


def _unseen(text: str) -> str:
    """Cypher spells variables as the query does, so new names get past all of Neo4j's caches."""
    return re.sub(r"\?\w+", rf"\g<0>_{uuid.uuid4().hex[:6]}", text)
