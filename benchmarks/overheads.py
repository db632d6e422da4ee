"""Times what three conveniences cost: the command line, a quantifier, and new constants."""

import argparse
import math
import os
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import neo4j

import fst_neo4j
from benchmarks import workloads
from benchmarks.data import DEFAULT_FOLDER
from benchmarks.measuring import alternating
from benchmarks.peers.ours import table_file
from benchmarks.servers import given_server, own_server

_DATASET = "benchmark-overheads"
_BARE = """
import os, neo4j
auth = os.environ["NEO4J_USERNAME"], os.environ["NEO4J_PASSWORD"]
with neo4j.GraphDatabase.driver(os.environ["NEO4J_URI"], auth=auth) as driver:
    print(driver.execute_query("RETURN 1").records)
"""
# The driver imports these where they are installed, which makes both processes slower.
_WITHOUT_EXTRAS = "import sys; sys.modules.update(pandas=None, numpy=None, pyarrow=None)\n"
_COMMAND = "from fst_neo4j.cli import main; main()"
_QUANTIFIED = """DEFINEQRELATIVEASC most AS (0.3, 0.8)
SELECT ?r { ?r otc_trusts ?x } GROUP BY ?r HAVING most(?x) ARE ( ?x otc_trusts ?r ) CUT 0.25"""
_FLAT = "SELECT ?r ?x ?b ?a { ?r ?b/ex:otc_trusts ?x OPTIONAL { ?x ?a/ex:otc_trusts ?r } }"


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.overheads", description=__doc__)
    parser.add_argument("--data", type=Path, default=DEFAULT_FOLDER, help="holds bitcoin-otc/")
    parser.add_argument("--rounds", type=int, default=21)
    parser.add_argument("--uri", help="a Neo4j to use in place of a new managed one")
    options = parser.parse_args()
    with TemporaryDirectory(prefix="fst-benchmark-") as name, ExitStack() as stack:
        scratch = Path(name)
        server = given_server(options.uri) or stack.enter_context(own_server(scratch / "neo4j"))
        db = stack.enter_context(fst_neo4j.connect(**server, dataset=_DATASET))
        stack.callback(db.clear)
        db.load(table_file(workloads.public("bitcoin-otc", options.data), scratch))
        print(_quantifier(db, options.rounds))
        print(*_command_line(server, scratch, options.rounds), sep="\n")
        if not options.uri:
            print(_new_plans(db, server))


def _command_line(server: dict[str, Any], scratch: Path, rounds: int) -> Iterator[str]:
    username, password = server["auth"] or ("", "")
    # Both processes keep their bytecode, as installed packages do.
    variables = {name: it for name, it in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    variables["PYTHONPYCACHEPREFIX"] = str(scratch / "bytecode")
    variables.update(NEO4J_URI=server["uri"], NEO4J_USERNAME=username, NEO4J_PASSWORD=password)
    run = partial(subprocess.run, env=variables, check=True, capture_output=True)
    query = ["query", "--dataset", _DATASET, "SELECT ?x { ex:m1 ex:otc_trusts ?x } LIMIT 5"]
    for label, start in (("as installed", ""), ("without pandas and NumPy", _WITHOUT_EXTRAS)):
        ours = [sys.executable, "-c", start + _COMMAND, *query]
        bare = [sys.executable, "-c", start + _BARE]
        seconds = alternating([partial(run, ours), partial(run, bare)], rounds)
        yield _compared(f"a command, {label}", "RETURN 1", seconds)


def _quantifier(db: fst_neo4j.Database, rounds: int) -> str:
    def quantified() -> dict[str, float]:
        return {row["r"]: row.degree for row in db.query(_QUANTIFIED)}

    def flat() -> list[tuple[Any, ...]]:
        return [(row["r"], row["x"], row["b"], row["a"]) for row in db.query(_FLAT)]

    total, fitting = defaultdict[str, float](float), defaultdict[str, float](float)
    for member, _, b, a in flat():
        total[member] += float(b)
        fitting[member] += float(min(b, a or 0))
    degrees = {it: min(1, round((fitting[it] / total[it] - 0.3) / 0.5, 9)) for it in total}
    expected, found = {it: mu for it, mu in degrees.items() if mu >= 0.25}, quantified()
    if found.keys() != expected.keys() or not all(
        math.isclose(found[it], expected[it], abs_tol=1e-8) for it in found
    ):
        sys.exit("the quantified answer is not what the flat rows give")
    return _compared("a quantified query", "flat rows", alternating([quantified, flat], rounds))


def _new_plans(db: fst_neo4j.Database, server: dict[str, Any]) -> str:
    """Neo4j says how many plans it held when its caches are cleared.

    It can hold more than one for a statement that it runs often, so both runs are equally long.
    """

    def plans_after(numbers: Iterable[int]) -> str:
        for n in numbers:
            names = " ".join(f"ex:m{it}" for it in range(2 * n))
            db.query(
                f"SELECT ?x {{ VALUES ?r {{ {names} }} ?r ex:otc_trusts ?x "
                f'FILTER (STR(?x) != "{"x" * n}") }} LIMIT {n} WITH <{0.2 + n / 200}>'
            )
        [[said]] = driver.execute_query("CALL db.clearQueryCaches()").records
        return str(said)

    with neo4j.GraphDatabase.driver(**server) as driver:
        plans_after([])
        same, new = plans_after([1] * 100), plans_after(range(1, 101))
    return f"after 100 with the same constants: {same}\nafter 100 with new constants: {new}"


def _compared(work: str, baseline: str, seconds: list[float]) -> str:
    ours, theirs = seconds
    times = f"{ours * 1000:,.0f} ms; {baseline}: {theirs * 1000:,.0f} ms"
    return f"{work}: {times}; ratio {ours / theirs:.2f}"


if __name__ == "__main__":
    main()
