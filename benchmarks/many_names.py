"""Times the same statements under one name and under many, in a new managed Neo4j.

    python -m benchmarks.many_names

Each figure is a ratio of times from this one run. It passes if 300 graphs or 500 predicates cost at
most three times as much as one, and ten times as many no more than ten times that, and if a triple
with 50,000 times takes a change at most twice as slowly as one with 500.
"""

import argparse
import io
import itertools
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

import fst_neo4j
from benchmarks.measuring import agreed_rows, alternating, timed
from benchmarks.servers import own_server
from fst_neo4j import Database

Open = Callable[[], Database]
"""Gives a new dataset."""

_GRAPHS, _PREDICATES, _TIMES = (1, 300, 3000), (1, 500, 5000), (500, 50_000)
_PARTS = ("graphs", "predicates", "loads", "times")
_BASE = "http://example.org/"
_SUBJECTS = 3000
_IN_GRAPHS = {
    "one pattern": "SELECT ?s ?o { GRAPH ?g { ?s ex:at ?o } }",
    "star join": "SELECT ?s ?v { GRAPH ?g { ?s ex:at ?o ; ex:size ?v } }",
    "OPTIONAL": "SELECT ?s ?v { GRAPH ?g { ?s ex:at ?o OPTIONAL { ?s ex:size ?v } } }",
    "UNION": "SELECT ?s ?o { GRAPH ?g { { ?s ex:at ?o } UNION { ?s ex:next ?o } } }",
    "aggregate by ?g": "SELECT (SUM(?n) AS ?all) { SELECT ?g (COUNT(*) AS ?n) "
    "{ GRAPH ?g { ?s ex:at ?o } } GROUP BY ?g }",
    "FILTER on ?g": "SELECT ?s { GRAPH ?g { ?s ex:at ?o } FILTER CONTAINS(STR(?g), ':g') }",
    "path": "SELECT ?s ?o { GRAPH ?g { ?s (ex:at|ex:next)+ ?o } }",
    "any predicate": "SELECT ?s ?o { GRAPH ?g { ?s ?p ?o } }",
    "join across graphs": "SELECT ?s ?t { GRAPH ?g { ?s ex:at ?o } GRAPH ?h { ?o ex:next ?t } }",
    "FROM NAMED each": "SELECT ?s ?o NAMED_GRAPHS { GRAPH ?g { ?s ex:at ?o } }",
    "FROM each, star join": "SELECT ?s ?v ALL_GRAPHS { ?s ex:at ?o ; ex:size ?v }",
    "FROM each, path": "SELECT ?s ?o ALL_GRAPHS { ?s (ex:at|ex:next)+ ?o }",
    "lookup in one graph": "SELECT ?o FROM g0 { ex:s0 ex:at ?o }",
}
_OVER_PREDICATES = {
    "any predicate": "SELECT ?s ?o FROM g0 { ?s ?p ?o }",
    "all but one predicate": "SELECT ?s ?o FROM g0 { ?s !ex:size ?o }",
    "lookup": "SELECT ?o FROM g0 { ex:s0 ?p ?o }",
}


class Line(NamedTuple):
    work: str
    counts: Sequence[int]
    seconds: Sequence[float]
    most: float = 3

    @property
    def is_met(self) -> bool:
        steps = zip(self.seconds, self.seconds[1:], (self.most, 10), strict=False)
        return all(later <= most * earlier for earlier, later, most in steps)

    def __str__(self) -> str:
        first, *others = self.seconds
        ratios = (
            f"{n:>6,}: {it / first:5.1f}" for n, it in zip(self.counts[1:], others, strict=True)
        )
        verdict = "" if self.is_met else "  MISSED"
        return f"{self.work:50}{first * 1000:8,.0f} ms {' '.join(ratios)}{verdict}"


def table(rows: int, graphs: int, predicates: int, *, extents: bool, stem: str = "p") -> bytes:
    lines = ["graph,subject,predicate,object" + ",lat,lon,time" * extents]
    for n in range(rows):
        extent = f",{n % 89},{n % 179},{1900 + n % 123}" * extents
        lines.append(f"g{n % graphs},s{n},{stem}{n % predicates},o{n}{extent}")
    return "\n".join(lines).encode()


def quads(rows: int, graphs: int, predicates: int, form: str) -> str:
    triples = (
        (f"<{_BASE}g{n % graphs}>", f"<{_BASE}s{n}> <{_BASE}p{n % predicates}> <{_BASE}o{n}>")
        for n in range(rows)
    )
    return "".join(form.format(graph=graph, triple=triple) for graph, triple in triples)


def writes(open_: Open, sizes: Sequence[int]) -> Iterator[Line]:
    fresh = (f"new{n}_" for n in itertools.count())

    def loading(data: bytes, format: str = "csv") -> float:
        with open_() as db:
            return timed(partial(db.load, data, format=format))

    def inserting(data: str) -> float:
        with open_() as db:
            return timed(partial(db.update, f"INSERT DATA {{ {data} }}"))

    ways: dict[str, Callable[[int, int, int], float]] = {
        "table": lambda *it: loading(table(*it, extents=False)),
        "table with extents": lambda *it: loading(table(*it, extents=True)),
        "N-Quads": lambda *it: loading(quads(*it, "{triple} {graph} .\n").encode(), "nquads"),
        "TriG": lambda *it: loading(quads(*it, "{graph} {{ {triple} }}\n").encode(), "trig"),
        "INSERT DATA": lambda *it: inserting(quads(*it, "GRAPH {graph} {{ {triple} }}\n")),
        "new predicates": lambda *it: loading(table(*it, extents=False, stem=next(fresh))),
    }
    # This also makes the predicates known to Neo4j.
    for extents in (False, True):
        loading(table(2 * _PREDICATES[-1], _GRAPHS[1], _PREDICATES[-1], extents=extents))
    for rows, (name, way) in itertools.product(sizes, ways.items()):
        if rows > 10_000 and name in ("TriG", "INSERT DATA"):
            continue
        best = partial(_best, 2 if rows <= 10_000 else 1, way, rows)
        one, work = best(1, 1), f"{rows:,} rows, {name}"
        if name != "new predicates":
            counts = [it for it in _GRAPHS if it <= rows]
            yield Line(f"{work}, by graphs", counts, [one, *(best(it, 1) for it in counts[1:])])
        counts = [it for it in _PREDICATES if it <= rows]
        yield Line(f"{work}, by predicates", counts, [one, *(best(1, it) for it in counts[1:])])


def _best(rounds: int, way: Callable[..., float], *arguments: int) -> float:
    return min(way(*arguments) for _ in range(rounds))


def reads(open_: Open, by: str, rounds: int) -> Iterator[Line]:
    """Each subject has three statements, in one graph."""
    counts, queries = (_GRAPHS, _IN_GRAPHS) if by == "graphs" else (_PREDICATES, _OVER_PREDICATES)
    with ExitStack() as stack:
        dbs = [stack.enter_context(open_()) for _ in counts]
        for db, count in zip(dbs, counts, strict=True):
            lines = ["graph,subject,predicate,object"]
            for n in range(_SUBJECTS):
                g, at, to = (f"g{n % count}", "at", "next")
                if by == "predicates":
                    g, at, to = "g0", f"p{2 * n % count}", f"p{(2 * n + 1) % count}"
                lines += [f"{g},s{n},{at},o{n}", f"{g},s{n},size,{n}", f"{g},o{n},{to},t{n}"]
            db.load("\n".join(lines).encode(), format="csv")

        def line(work: str, ways: Sequence[Callable[[], object]], rounds: int = rounds) -> Line:
            return Line(f"{work}, by {by}", counts, alternating(ways, rounds))

        for name, text in queries.items():
            asking = [
                partial(_ask, db, _with_sources(text, n)) for db, n in zip(dbs, counts, strict=True)
            ]
            agreed_rows(text, {str(n): ask() for n, ask in zip(counts, asking, strict=True)})
            yield line(name, asking)
        yield line("export", [partial(_export, db) for db in dbs], 1)
        yield line("check", [db.check for db in dbs], 1)
        yield line("DELETE WHERE", [partial(_delete_for_a_moment, db) for db in dbs], 1)
        numbers = itertools.count(1000)
        graphs = [db.graph("g0") for db in dbs]
        adding = [partial(lambda it: it.add("s0", "size", next(numbers)), it) for it in graphs]
        yield line("add", adding, 5 * rounds)


def _with_sources(text: str, graphs: int) -> str:
    sources = " ".join(f"FROM g{n}" for n in range(graphs))
    named = sources.replace("FROM", "FROM NAMED")
    return text.replace("ALL_GRAPHS", sources).replace("NAMED_GRAPHS", named)


def _ask(db: Database, text: str) -> Counter[tuple[object, ...]]:
    result = db.query(text)
    answer = Counter(tuple(row[it] for it in result.variables) for row in result)
    assert answer and not result.notes, result.notes
    return answer


def _export(db: Database) -> None:
    assert db.export(io.BytesIO(), format="trig").statements == 3 * _SUBJECTS


class _RolledBack(Exception):
    pass


def _delete_for_a_moment(db: Database) -> None:
    with suppress(_RolledBack), db.transaction():
        assert db.update("DELETE WHERE { GRAPH ?g { ?s ex:size ?o } }").deleted == _SUBJECTS
        raise _RolledBack


def changes_of_times(open_: Open, rounds: int) -> Iterator[Line]:
    def moment(number: int) -> str:
        return (datetime(2000, 1, 1, tzinfo=UTC) + timedelta(minutes=number)).isoformat()

    def add(db: Database, numbers: Iterator[int]) -> None:
        db.graph().add("a", "seen", "b", place="POINT(1 2)", time=moment(next(numbers)))

    def delete(db: Database, numbers: Iterator[int]) -> None:
        text = f'DELETE DATA {{ ex:a ex:seen ex:b "POINT(1 2)" "{moment(next(numbers))}" }}'
        assert db.update(text).deleted == 1

    with ExitStack() as stack:
        dbs = [stack.enter_context(open_()) for _ in _TIMES]
        for db, count in zip(dbs, _TIMES, strict=True):
            rows = "".join(f"a,seen,b,POINT(1 2),{moment(n)}\n" for n in range(count))
            db.load(f"subject,predicate,object,place,time\n{rows}".encode(), format="csv")
        for change in (add, delete):
            ways = [partial(change, db, itertools.count(_TIMES[-1])) for db in dbs]
            work = f"{change.__name__} one time of a triple, by its times"
            yield Line(work, _TIMES, alternating(ways, 10 * rounds), most=2)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("--parts", nargs="+", choices=_PARTS, default=_PARTS, help="by default all")
    add("--rows", nargs="+", type=int, default=[600, 6000, 60_000], help="the sizes of the loads")
    add("--rounds", type=int, choices=range(1, 21), default=3, metavar="1..20")
    options, passed = parser.parse_args(), True
    # Never a given server: it would lose thousands of relationship types for ever.
    with tempfile.TemporaryDirectory() as folder, own_server(Path(folder, "home")) as server:
        names = map(str, itertools.count())

        def open_() -> Database:
            return fst_neo4j.connect(**server, dataset=next(names))

        parts = {
            "graphs": reads(open_, "graphs", options.rounds),
            "predicates": reads(open_, "predicates", options.rounds),
            "times": changes_of_times(open_, options.rounds),
            "loads": writes(open_, options.rows),
        }
        for line in itertools.chain(*(it for name, it in parts.items() if name in options.parts)):
            print(line, flush=True)
            passed &= line.is_met
    print("passed" if passed else "FAILED: some ratios are too high")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
