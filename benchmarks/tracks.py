"""Asks where storms were, how long over Florida and how near each other, here and in MovingPandas.

    python -m benchmarks.tracks [FOLDER]

FOLDER holds `storms/storms.csv` and the states of `natural-earth`. Each side starts from stored
fixes: those in Neo4j, and a Parquet file. So each run makes its tracks anew. The run ends if the
answers differ.
"""

import argparse
import json
import math
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy
import pandas
import shapely

import fst_neo4j
from benchmarks.data import BASE, DEFAULT_FOLDER
from benchmarks.servers import scratch_dataset
from fst_neo4j.literals.track_text import RECENT
from fst_neo4j.model.places import EARTH_RADIUS_KM

with warnings.catch_warnings(action="ignore"):
    import movingpandas

_STORM = "{ SELECT ?a (TRACK(?l, ?t) AS ?track) { ?a ex:wind ?w ?l ?t } GROUP BY ?a }"
_OTHER = "{ SELECT ?b (TRACK(?l, ?t) AS ?other) { ?b ex:wind ?w ?l ?t } GROUP BY ?b }"
_LATER = timedelta(hours=26, minutes=30)

Answers = dict[Any, float]


class Question(NamedTuple):
    query: str
    """It gives a `?value` for each `?a`, or for each `?a` and `?b`."""
    number: Callable[[Any], float]
    peer: Callable[[Any, Any], Answers]
    tolerance: float


def positions(storms: Any, _: Any) -> Answers:
    moments = ((it, it.get_start_time() + _LATER) for it in storms)
    return {
        (it.id,): it.get_position_at(moment, method="interpolated").y
        for it, moment in moments
        if moment <= it.get_end_time()
    }


def kilometres_over(storms: Any, state: Any) -> Answers:
    found: Answers = {}
    for storm in storms:
        for part in storm.clip(state):
            x, y = shapely.get_coordinates(part.df.geometry).T
            found[storm.id,] = found.get((storm.id,), 0) + _km(x[:-1], y[:-1], x[1:], y[1:]).sum()
    return found


def approaches(storms: Any, _: Any) -> Answers:
    """MovingPandas has no distance at one moment, so NumPy samples its tracks once a minute."""
    columns = {
        it.id: (it.df.index.as_unit("s").asi8, it.df["long"].to_numpy(), it.df["lat"].to_numpy())
        for it in storms
    }
    ordered, found = sorted(columns.items(), key=lambda it: it[1][0][0]), {}
    for index, (a, (mine, *here)) in enumerate(ordered):
        for b, (its, *there) in ordered[index + 1 :]:
            if its[0] > mine[-1]:
                break
            moments = numpy.arange(its[0], min(mine[-1], its[-1]) + 1, 60)
            sides = (mine, here), (its, there)
            places = (numpy.interp(moments, times, it) for times, axes in sides for it in axes)
            found[min(a, b), max(a, b)] = _km(*places).min()
    return found


def _km(*degrees: Any) -> Any:
    x1, y1, x2, y2 = map(numpy.radians, degrees)
    across = numpy.cos(y1) * numpy.cos(y2) * numpy.sin((x2 - x1) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * numpy.arcsin(numpy.sqrt(numpy.sin((y2 - y1) / 2) ** 2 + across))


QUESTIONS = {
    "position": Question(
        f"""SELECT ?a ?value {{ {_STORM}
            BIND (POSITION(?track, START(?track) + 26.5 h) AS ?value) FILTER BOUND(?value) }}""",
        lambda place: place.y,
        positions,
        1e-6,
    ),
    "clip": Question(
        f"""SELECT ?a (LENGTH(?part) AS ?value) {{ {_STORM}
            BIND (CLIP(?track, ex:Florida) AS ?part) FILTER BOUND(?part) }}""",
        lambda length: float(length.magnitude),
        kilometres_over,
        0.01,
    ),
    "approach": Question(
        f"""SELECT ?a ?b ?value {{ {_STORM} {_OTHER} FILTER (STR(?a) < STR(?b))
            BIND (APPROACH(?track, ?other) AS ?value) FILTER BOUND(?value) }}""",
        lambda length: float(length.magnitude),
        approaches,
        0.01,
    ),
}


def stored(db: fst_neo4j.Database, data: Path, parquet: Path, years: range = range(10_000)) -> Any:
    """Gives Florida. MovingPandas would keep the first of two fixes of an hour, so both get one."""
    fixes = pandas.read_csv(data / "storms" / "storms.csv")
    fixes = fixes[fixes["year"].isin(years)].copy()
    fixes["storm"] = fixes["name"] + "_" + fixes["year"].astype(str)
    fixes["time"] = pandas.to_datetime(fixes[["year", "month", "day", "hour"]])
    fixes = fixes.drop_duplicates(["storm", "time"])[["storm", "time", "lat", "long", "wind"]]
    fixes.to_parquet(parquet)
    where = {"lat": "{lat}", "lon": "{long}", "time": "{time}"}
    db.load(parquet, subject="{storm}", predicate="wind", object="{wind}", **where)
    states = data / "natural-earth" / "ne_110m_admin_1_states_provinces.json"
    db.load(states, subject="{name}")
    features = json.loads(states.read_text(encoding="utf-8"))["features"]
    [florida] = (it for it in features if it["properties"]["name"] == "Florida")
    return shapely.geometry.shape(florida["geometry"])


def collection(parquet: Path) -> Any:
    fixes = pandas.read_parquet(parquet)
    return movingpandas.TrajectoryCollection(fixes, "storm", t="time", x="long", y="lat")


def answers(db: fst_neo4j.Database, question: Question) -> Answers:
    found = {}
    for *storms, value in (row.values() for row in db.query(question.query)):
        found[tuple(it.removeprefix(BASE) for it in storms)] = question.number(value)
    return found


def run(db: fst_neo4j.Database, data: Path, scratch: Path, rounds: int) -> None:
    florida = stored(db, data, parquet := scratch / "fixes.parquet")

    def ours(question: Question) -> tuple[float, Answers]:
        RECENT.clear()
        began = time.perf_counter()
        found = answers(db, question)
        return time.perf_counter() - began, found

    def theirs(question: Question) -> tuple[float, float, Answers]:
        began = time.perf_counter()
        storms = collection(parquet)
        built = time.perf_counter() - began
        found = question.peer(storms, florida)
        return time.perf_counter() - began, built, found

    print("question  answers  first run  fst-neo4j  MovingPandas  (making tracks)  ratio")
    for name, question in QUESTIONS.items():
        (first, _), times = ours(question), []
        # The two take turns, so that a busy moment of the machine falls on both.
        for _ in range(rounds):
            (mine, found), (its, built, expected) = ours(question), theirs(question)
            times.append((mine, its, built, its / mine))
            differing = [
                key
                for key in found.keys() | expected.keys()
                if not abs(found.get(key, math.nan) - expected.get(key, math.nan))
                <= question.tolerance
            ]
            if differing:
                sys.exit(f"FAILED: {len(differing)} answers to {name} differ: {differing[:5]}")
        mine, its, built, ratio = map(statistics.median, zip(*times, strict=True))
        print(
            f"{name:9} {len(found):7} {first:8.2f} s {mine:8.2f} s {its:11.2f} s "
            f"{built:14.2f} s {ratio:6.1f}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, nargs="?", default=DEFAULT_FOLDER)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--uri", help="a running Neo4j, in place of a new managed one")
    options = parser.parse_args()
    with scratch_dataset(options.uri) as (db, scratch):
        run(db, Path(options.folder), scratch, options.rounds)


if __name__ == "__main__":
    main()
