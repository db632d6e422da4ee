"""Times this checkout against an earlier commit, on the same questions and in one run.

    python -m benchmarks.against COMMIT

Both hold the data in one Neo4j and take turns, and their answers must agree.
"""

import argparse
import io
import statistics
import subprocess
import sys
import tarfile
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import neo4j

from benchmarks import workloads
from benchmarks.data import DEFAULT_FOLDER
from benchmarks.measuring import measure
from benchmarks.peers import Store
from benchmarks.peers.ours import Ours
from benchmarks.servers import own_server
from benchmarks.workloads import PUBLIC_SETS, Workload

EARLIER = "fst_neo4j_earlier"
_ROUNDS, _WARM_UP_SECONDS = 40, 2


def install_earlier(commit: str, folder: Path) -> None:
    """Under another name, so that one process can import both."""
    command = ["git", "archive", commit, "fst_neo4j", "cypher"]
    archive = subprocess.run(command, cwd=Path(__file__).parents[1], stdout=subprocess.PIPE)
    if archive.returncode:
        sys.exit(f"git cannot read the commit {commit}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    for file in (folder / "fst_neo4j").rename(folder / EARLIER).rglob("*.py"):
        file.write_bytes(file.read_bytes().replace(b"fst_neo4j", EARLIER.encode()))
    sys.path.append(str(folder))


def compare(workload: Workload, stores: list[Store], folder: Path) -> list[tuple[float, float]]:
    """Prints a row for the load and for each query, and gives the ratios of the queries."""
    workload = replace(workload, rows=list(workload.rows()).__iter__)
    seconds = dict.fromkeys(stores, 0.0)
    # Each is once first and once second, and always loads into a server without the other's data.
    for store in (*stores, *reversed(stores)):
        seconds[store] += store.load(workload, folder).seconds
        store.unload()
    now, earlier = stores
    print(f"| {workload.name} | load | {seconds[now] / seconds[earlier]:.2f} | |", flush=True)

    ratios = []
    with ExitStack() as stack:
        for store in stores:
            stack.callback(store.unload)
            store.load(workload, folder)
        for case in workload.cases:
            timings = measure(workload.name, case, stores, _ROUNDS, _WARM_UP_SECONDS).timings
            mine, its = timings[now.name], timings[earlier.name]
            fresh, repeated = mine.warm / its.warm, mine.repeated / its.repeated
            print(f"| {workload.name} | {case.name} | {fresh:.2f} | {repeated:.2f} |", flush=True)
            ratios.append((fresh, repeated))
    return ratios


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.against", description=__doc__)
    add = parser.add_argument
    add("commit", help="the earlier one")
    add("--sizes", nargs="*", type=int, default=[100_000], help="generated statements")
    add("--sets", nargs="*", choices=PUBLIC_SETS, default=PUBLIC_SETS, help="public data sets")
    add("--data", type=Path, default=DEFAULT_FOLDER, help="the folder that holds them")
    options = parser.parse_args()
    if options.sets and not options.data.is_dir():
        parser.error(f"{options.data} is no folder: give --data, or --sets with no names")
    chosen = [workloads.generated(size) for size in options.sizes]
    chosen += [workloads.public(name, options.data) for name in options.sets]

    with ExitStack() as stack:
        scratch = Path(stack.enter_context(TemporaryDirectory(prefix="fst-benchmark-")))
        install_earlier(options.commit, scratch)
        server = stack.enter_context(own_server(scratch / "neo4j"))
        driver = stack.enter_context(
            neo4j.GraphDatabase.driver(**server, notifications_min_severity="OFF")
        )
        stores: list[Store] = [
            stack.enter_context(closing(Ours(server, driver, package)))
            for package in ("fst_neo4j", EARLIER)
        ]
        for store in stores:
            store.load(workloads.generated(30_001), scratch)
            store.unload()
        print(f"This checkout's time, as a multiple of that of {options.commit}:\n")
        print("| Data | Work | New constants | Repeated |\n|---|---|---|---|")
        ratios = [it for workload in chosen for it in compare(workload, stores, scratch)]
    means = (f"{statistics.geometric_mean(it):.2f}" for it in zip(*ratios, strict=True))
    print(f"| all | queries, geometric mean | {' | '.join(means)} |")


if __name__ == "__main__":
    main()
