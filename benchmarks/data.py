"""The statements that every store is given: four public data sets and a seeded generator."""

import csv
import os
import random
import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

BASE = "http://example.org/"
DEFAULT_FOLDER = os.environ.get("FST_NEO4J_DATA", Path(__file__).parents[2] / "shared" / "data")
GENERATED_FROM = datetime(2000, 1, 1, tzinfo=UTC)
GENERATED_YEARS = 20


class Row(NamedTuple):
    """Names are local to BASE. A row with a start and no end still holds."""

    subject: str
    predicate: str
    object: str | int | float
    degree: float = 1.0
    lat: float | None = None
    lon: float | None = None
    start: datetime | None = None
    end: datetime | None = None


def generated(size: int) -> Iterator[Row]:
    """Ten statements to a vertex, each with a degree, a point and an interval, all uniform."""
    chance = random.Random(size)
    for number in range(size):
        start = GENERATED_FROM + timedelta(seconds=chance.randrange(GENERATED_YEARS * 365 * 86400))
        yield Row(
            f"v{chance.randrange(size // 10)}",
            generated_predicate(size, number % 4),
            f"v{chance.randrange(size // 10)}",
            chance.randint(1, 100) / 100,
            round(chance.uniform(-60, 60), 5),
            round(chance.uniform(-180, 180), 5),
            start,
            start + timedelta(seconds=chance.randrange(90 * 86400)),
        )


def generated_predicate(size: int, number: int) -> str:
    """Each size has its own, so that its load builds its own indexes."""
    return f"link{number}_of_{size}"


def storms(folder: Path) -> Iterator[Row]:
    """Each fix's wind in knots. Its degree is the wind's share of 165 knots, the record."""
    with (folder / "storms" / "storms.csv").open(encoding="utf-8", newline="") as file:
        for fix in csv.DictReader(file):
            year, month, day, hour, wind = (
                int(fix[name]) for name in ("year", "month", "day", "hour", "wind")
            )
            time = datetime(year, month, day, hour, tzinfo=UTC)
            place = float(fix["lat"]), float(fix["long"])
            degree = round(min(wind / 165, 1), 3)
            yield Row(f"{fix['name']}_{year}", "storm_wind", wind, degree, *place, time, time)


def bitcoin_otc(folder: Path) -> Iterator[Row]:
    """The positive ratings, divided by ten."""
    for source, target, rating, seconds in _fields(folder / "bitcoin-otc", ",", "*.csv"):
        if int(rating) > 0:
            time = datetime.fromtimestamp(int(float(seconds)), UTC)
            degree = int(rating) / 10
            yield Row(f"m{source}", "otc_trusts", f"m{target}", degree, start=time, end=time)


def nl27k(folder: Path) -> Iterator[Row]:
    for head, relation, tail, confidence in _fields(folder / "nl27k", "\t", "*.tsv"):
        yield Row(f"e{head}", f"nell{relation}", f"e{tail}", round(float(confidence), 12))


def yago11k(folder: Path) -> Iterator[Row]:
    """Whole years, of the facts whose years every peer can hold: 1000 to 9999, in order."""
    files = "train.txt", "valid.txt", "test.txt"
    for subject, relation, object_, since, until in _fields(folder / "yago11k", "\t", *files):
        first, last = (re.match(r"([1-9]\d{3})-", text) for text in (since, until))
        if first and (last[1] >= first[1] if last else until.startswith("####")):
            start = datetime(int(first[1]), 1, 1, tzinfo=UTC)
            end = datetime(int(last[1]), 12, 31, 23, 59, 59, tzinfo=UTC) if last else None
            yield Row(f"y{subject}", f"yago{relation}", f"y{object_}", start=start, end=end)


def _fields(folder: Path, delimiter: str, *patterns: str) -> Iterator[list[str]]:
    for path in sorted(path for pattern in patterns for path in folder.glob(pattern)):
        with path.open(encoding="utf-8", newline="") as file:
            yield from csv.reader(file, delimiter=delimiter)
