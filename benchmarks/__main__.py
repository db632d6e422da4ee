"""Loads the same data into each store, checks that their answers agree, and times them."""

import argparse
import json
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import neo4j

from benchmarks import targets, workloads
from benchmarks.bench import Bench
from benchmarks.contests import Outcome
from benchmarks.data import DEFAULT_FOLDER
from benchmarks.first_runs import run_first
from benchmarks.joins.join_runs import run_joins
from benchmarks.measuring import Disagreement, measure
from benchmarks.mix.mix_runs import run_mix
from benchmarks.mix.shop import shop_file
from benchmarks.peers import Store
from benchmarks.peers.cypher import HandWritten
from benchmarks.peers.fuseki import Fuseki
from benchmarks.peers.ours import Ours
from benchmarks.peers.oxigraph import Oxigraph
from benchmarks.report import OURS, Figures, markdown
from benchmarks.servers import bytes_per_statement, given_server, own_server
from benchmarks.targets import FIRST_RUNS, JOINS, MIX, SCALING
from benchmarks.workloads import PUBLIC_SETS, Workload

_STORES = [OURS, "cypher", "oxigraph", "fuseki"]
_PATTERNS = "patterns"
_PARTS = [JOINS, SCALING, MIX, FIRST_RUNS, _PATTERNS]


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("--parts", nargs="+", choices=_PARTS, default=_PARTS, help="by default all")
    add("--sizes", nargs="*", type=int, default=[100_000, 1_000_000], help="generated statements")
    add("--sets", nargs="*", choices=PUBLIC_SETS, default=PUBLIC_SETS, help="public data sets")
    add("--data", type=Path, default=DEFAULT_FOLDER, help="the folder that holds them")
    add("--stores", nargs="+", choices=_STORES, default=_STORES)
    add("--cases", nargs="*", help="the names of the queries to run; by default all")
    add("--rounds", type=int, choices=range(1, 41), default=40, metavar="1..40")
    add("--warm-up", type=float, default=2, metavar="SECONDS", help="for each store and query")
    add("--uri", help="a Neo4j to use in place of a new managed one; its size is not measured")
    add("--json", type=Path, help="also write all figures, with each store's fastest query")
    fixed = parser.add_argument_group(f"for all parts but {_PATTERNS}").add_argument
    fixed("--timeout", type=float, default=10, metavar="SECONDS", help="for one run of a query")
    fixed("--seconds", type=float, default=0.25, help="how long each store repeats each query")
    fixed("--earlier", default="be5f4d9", metavar="COMMIT", help="whose first runs are compared")
    fixed("--keep", metavar="NAME", help="with --uri: load once, into datasets named NAME_...")
    chosen = parser.parse_args()
    if _PATTERNS not in chosen.parts:
        chosen.sizes = chosen.sets = []
    if chosen.sets and not chosen.data.is_dir():
        parser.error(f"{chosen.data} is no folder: give --data, or --sets with no names")
    if JOINS in chosen.parts and not chosen.data.is_dir():
        parser.error(f"{chosen.data} is no folder: give --data, or --parts without {JOINS}")
    if chosen.keep and not chosen.uri:
        parser.error("--keep needs --uri")
    if chosen.seconds <= 0 or chosen.timeout <= 0:
        parser.error("--seconds and --timeout are above 0")
    if any(size < 1000 for size in chosen.sizes):
        parser.error("a size is at least 1000")
    return chosen


def main() -> None:
    options = arguments()
    figures = Figures(options.stores)
    with TemporaryDirectory(prefix="fst-benchmark-") as name:
        scratch = Path(name)
        with ExitStack() as stack:
            server = given_server(options.uri) or stack.enter_context(own_server(scratch / "neo4j"))
            driver = stack.enter_context(
                neo4j.GraphDatabase.driver(
                    **server, notifications_min_severity="OFF", telemetry_disabled=True
                )
            )
            bench = Bench(
                server,
                driver,
                scratch,
                options.data,
                options.cases,
                options.timeout,
                options.seconds,
                options.keep,
                is_thrown_away=not options.uri and _PATTERNS not in options.parts,
            )
            _run_fixed_questions(bench, figures, options)
            if _PATTERNS in options.parts:
                _run_patterns(_open(options.stores, bench, stack), figures, options, scratch)
        if options.sizes and OURS in options.stores and not options.uri:
            smallest = workloads.generated(min(options.sizes))
            figures.our_bytes_per_statement = bytes_per_statement(smallest, scratch / "sized")
    _save(figures, options.json)
    if _PATTERNS in options.parts:
        print(markdown(figures), end="\n\n")
    print(targets.markdown(figures))


def _run_fixed_questions(bench: Bench, figures: Figures, options: argparse.Namespace) -> None:
    def record(part: str, outcomes: Iterable[Outcome]) -> None:
        if part in options.parts:
            for outcome in outcomes:
                _say(f"{part}: {' | '.join(targets.cells(outcome))}")
                figures.parts.setdefault(part, []).append(outcome)
                _save(figures, options.json)

    record(JOINS, run_joins(bench, 1))
    record(SCALING, run_joins(bench, 10))
    if {MIX, FIRST_RUNS} & set(options.parts):
        with bench.holding("shop", partial(shop_file, bench.scratch)) as shop:
            record(MIX, run_mix(bench, shop))
            record(FIRST_RUNS, run_first(bench, shop.dataset, options.earlier))


def _run_patterns(
    stores: list[Store], figures: Figures, options: argparse.Namespace, scratch: Path
) -> None:
    generated = [workloads.generated(size) for size in sorted(options.sizes)]
    public = [workloads.public(name, options.data) for name in options.sets]
    chosen = [*generated[:1], *public, *generated[1:]]
    if options.warm_up:
        in_neo4j: list[Store] = [it for it in stores if isinstance(it, Ours | HandWritten)]
        first = replace(workloads.generated(30_001), name="warm-up", cases=[])
        _run(first, in_neo4j, Figures([]), options, scratch)
    for workload in chosen:
        # A server of our own is thrown away, which is quicker than deleting from it.
        is_last = workload is chosen[-1] and not options.uri
        _run(workload, stores, figures, options, scratch, keep=is_last)


def _save(figures: Figures, file: Path | None) -> None:
    if file:
        file.write_text(json.dumps(asdict(figures), indent=2), encoding="utf-8")


def _say(progress: str) -> None:
    print(time.strftime("%H:%M:%S"), progress, file=sys.stderr)


def _open(names: list[str], bench: Bench, stack: ExitStack) -> list[Store]:
    makers: dict[str, Callable[[], Store]] = {
        OURS: lambda: stack.enter_context(closing(Ours(bench.server, bench.driver))),
        "cypher": lambda: HandWritten(bench.driver),
        "oxigraph": Oxigraph,
        "fuseki": lambda: Fuseki(bench.scratch),
    }
    return [makers[name]() for name in names]


def _run(
    workload: Workload,
    stores: list[Store],
    figures: Figures,
    options: argparse.Namespace,
    scratch: Path,
    keep: bool = False,
) -> None:
    rows = list(workload.rows())
    figures.sizes[workload.name] = len(rows)
    loads = figures.loads[workload.name] = {}
    with TemporaryDirectory(dir=scratch) as folder, ExitStack() as stack:
        for store in stores:
            _say(f"{workload.name}: loading into {store.name}")
            if not (keep and isinstance(store, Ours | HandWritten)):
                stack.callback(store.unload)
            loads[store.name] = store.load(replace(workload, rows=rows.__iter__), Path(folder))
        rows.clear()
        for case in workload.cases:
            wanted = options.cases is None or case.name in options.cases
            if wanted and any(store.texts(case.question(0)) for store in stores):
                _say(f"{workload.name}: {case.name}")
                measured = measure(workload.name, case, stores, options.rounds, options.warm_up)
                figures.queries.append(measured)
                _save(figures, options.json)


if __name__ == "__main__":
    try:
        main()
    except Disagreement as error:
        sys.exit(str(error))
