"""Asks the same questions of sharp events, and with a threshold of the same events blurred.

    python -m benchmarks.blurs [--events 200000]

The events are spread over a continent and ten years. Their places are blurred by up to 2 km, and
their times by up to an hour. The run ends if a blurred answer lacks a row of the sharp one.
"""

import argparse
import statistics
import sys
import time
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

import fst_neo4j
from benchmarks.servers import scratch_dataset

_WARMING = 10
EVENT = "?event ex:size ?size ?l ?t"
QUESTIONS = {
    "within a radius": f'{{ {EVENT} FILTER (DISTANCE(?l, "45, 10") < 100 km) }}',
    "at a new point": f'{{ {EVENT} FILTER (DISTANCE(?l, "45.ROUND, 10") < 20 km) }}',
    "in a box": f'{{ {EVENT} FILTER WITHIN(?l, "MBR((44, 46)(9, 11))") }}',
    "in a polygon": f'{{ {EVENT} FILTER WITHIN(?l, "POLYGON((9 44, 12 44, 10 47, 9 44))") }}',
    "during a week": f'{{ {EVENT} FILTER (?t DURING "2015-03-02/2015-03-08") }}',
    "in a new hour": f'{{ {EVENT} FILTER (?t AT "2015-03-02T12:00:00.ROUND/2015-03-02T13:00") }}',
    "as of a week": f'{{ {EVENT} }} AS OF "2015-03-02/2015-03-08"',
    "near 200 sites": f"{{ ?site ex:is ex:site ?m . {EVENT} FILTER (DISTANCE(?l, ?m) < 20 km) }}",
    "on 200 days": f"{{ ?site ex:is ex:site [] ?u . {EVENT} FILTER (?t AT ?u) }}",
}


def write_events(path: Path, count: int, *, blurred: bool) -> None:
    random, first = Random(1), datetime(2010, 1, 1)
    with path.open("w", encoding="utf-8") as file:
        file.write("subject,predicate,object,lat,lon,time,place_blur,time_blur\n")
        for number in range(count + 200):
            where = f"{random.uniform(35, 55):.4f},{random.uniform(-5, 25):.4f}"
            when = first + timedelta(seconds=random.randrange(3650 * 86_400))
            blurs = f"{random.randint(1, 2000)} m,{random.randint(1, 60)} min"
            if number < count:
                row = f"size,{number % 90},{where},{when.isoformat()},{blurs if blurred else ','}"
            else:
                row = f"is,site,{where},{when.date()},,"
            file.write(f"e{number},{row}\n")


def timed(graph: fst_neo4j.Graph, question: str) -> tuple[float, set[str]]:
    began = time.perf_counter()
    found = {row["event"] for row in graph.query(f"SELECT ?event {question} WITH 0.5")}
    return time.perf_counter() - began, found


def run(db: fst_neo4j.Database, scratch: Path, count: int, rounds: int) -> None:
    graphs = db.graph("sharp"), db.graph("blurred")
    for graph in graphs:
        write_events(scratch / "events.csv", count, blurred=graph is graphs[1])
        graph.load(scratch / "events.csv")
    print(f"{'':16} {'rows':>13} {'sharp':>9} {'blurred':>9}  ratio")
    for name, question in QUESTIONS.items():
        # The graphs take turns, so that a busy moment of the machine falls on both.
        texts = (question.replace("ROUND", f"{it:03}") for it in range(rounds + _WARMING))
        runs = [[timed(it, text) for it in graphs] for text in texts][_WARMING:]
        (_, certain), (_, possible) = runs[0]
        if not certain <= possible:
            sys.exit(f"FAILED: {name} lacks {len(certain - possible)} rows")
        own, its = (1000 * statistics.median(it[side][0] for it in runs) for side in (0, 1))
        rows = f"{len(certain):6} {len(possible):6}"
        print(f"{name:16} {rows} {own:6.1f} ms {its:6.1f} ms  {its / own:5.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--events", type=int, default=200_000)
    parser.add_argument("--rounds", type=int, default=45)
    parser.add_argument("--uri", help="a running Neo4j, in place of a new managed one")
    options = parser.parse_args()
    with scratch_dataset(options.uri) as (db, scratch):
        run(db, scratch, options.events, options.rounds)


if __name__ == "__main__":
    main()
