"""Times IN ORDER and counted repetitions against `p+`, from and to busy vertices.

    python -m benchmarks.routes

The two sides of a ratio take turns, as in `benchmarks.logics`.
"""

import argparse
from collections import Counter
from pathlib import Path

from benchmarks import data, workloads
from benchmarks.logics.__main__ import asking, compared
from benchmarks.peers.ours import table_file
from benchmarks.servers import scratch_dataset

STEPS = {"bitcoin-otc": "ex:otc_trusts", "yago11k": "(*|^*)"}
PATHS = ("(%s+ | IN ORDER)", "(%s{,3} | IN ORDER)", "%s{,3}", "%s{2,}", "%s{6}")
QUERIES = {
    "from": "SELECT ?z {{ ex:{start} {step} ?z }}",
    "to": "SELECT ?z {{ ?z {step} ex:{start} }}",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--uri", help="a Neo4j to use, in the place of a new managed one")
    parser.add_argument("--data", type=Path, default=data.DEFAULT_FOLDER)
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    with scratch_dataset(options.uri) as (db, scratch):
        for name, step in STEPS.items():
            workload, graph = workloads.public(name, options.data), db.graph(name)
            graph.load(table_file(workload, scratch))
            busiest = Counter(it.subject for it in workload.rows()).most_common()
            starts = [subject for subject, _ in busiest[: options.rounds + 1]]
            for way, query in QUERIES.items():
                base = asking(graph, query, f"{step}+", "MINIMUM")
                for path in PATHS:
                    it = compared(asking(graph, query, path % step, "MINIMUM"), base, starts, 1)
                    times = f"{it.seconds * 1000:9.1f} ms /{it.of_base * 1000:8.1f} ms"
                    print(f"{name:12}{way:5}{path % 'p':20}{it.ratio:7.2f}{times}", flush=True)


if __name__ == "__main__":
    main()
