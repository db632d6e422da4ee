"""Generated earthquakes and intervals, and the storms, as the joins need them.

The data grows by tiles. Each has a region and a year of its own, so the density stays the same.
"""

import math
import random
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

from benchmarks import data
from benchmarks.data import Row

TILE_SIZE = 10_000
_FROM, _YEAR = datetime(2010, 1, 1, tzinfo=UTC), 365 * 86400
_FAULTS, _SMALLEST, _LARGEST = 60, 2.0, 7.0


def events(tiles: int, public_data: Path) -> Iterator[Row]:
    """An index serves a predicate in all datasets, so each size has predicates of its own."""
    for tile in range(tiles):
        chance = random.Random(tile)
        yield from _quakes(chance, tile, f"quake{tiles}")
        yield from _intervals(chance, tile, "s", f"shift{tiles}")
        yield from _intervals(chance, tile, "o", f"outage{tiles}")
    if tiles == 1:
        yield from _leases(random.Random(0))
        fixes = (it._replace(predicate="storm1", degree=1.0) for it in data.storms(public_data))
        yield from dict.fromkeys(fixes)


def _quakes(chance: random.Random, tile: int, predicate: str) -> Iterator[Row]:
    """Main shocks along faults, with aftershocks that die away as Omori's law says."""
    faults = [
        (chance.uniform(-50, 50), 34 * tile - 168 + chance.uniform(0, 26)) for _ in range(_FAULTS)
    ]
    waiting: list[tuple[float, float, float]] = []
    for number in range(TILE_SIZE):
        # Gutenberg and Richter: each magnitude is ten times rarer than the one below.
        magnitude = min(_SMALLEST + chance.expovariate(math.log(10)), _LARGEST)
        if waiting:
            lat, lon, second = waiting.pop()
        else:
            lat, lon = (chance.gauss(it, 1) for it in chance.choice(faults))
            second = chance.uniform(0, _YEAR)
            for _ in range(min(int(0.25 * 10 ** (0.9 * (magnitude - _SMALLEST))), 200)):
                delay = 60 * 10 ** chance.uniform(0, 4.5)
                waiting.append((chance.gauss(lat, 0.1), chance.gauss(lon, 0.1), second + delay))
        time = _instant(tile, second)
        place = round(lat, 4), round(lon, 4)
        yield Row(f"q{tile}_{number}", predicate, round(magnitude, 1), 1.0, *place, time, time)


def _intervals(chance: random.Random, tile: int, letter: str, predicate: str) -> Iterator[Row]:
    """Of up to half an hour."""
    for number in range(TILE_SIZE):
        start = _instant(tile, chance.uniform(0, _YEAR))
        end = start + timedelta(seconds=chance.randint(1, 1800))
        yield Row(
            f"{letter}{tile}_{number}", predicate, f"site{number % 100}", 1.0, start=start, end=end
        )


def _leases(chance: random.Random) -> Iterator[Row]:
    """Short intervals too, but one in a thousand lasts for months, and as many are open."""
    for number, row in enumerate(_intervals(chance, 0, "l", "lease1")):
        assert row.start
        if number % 1000 == 0:
            yield row._replace(end=None)
        elif number % 1000 == 1:
            yield row._replace(end=row.start + timedelta(days=200))
        else:
            yield row


def _instant(tile: int, second: float) -> datetime:
    return _FROM + timedelta(seconds=tile * _YEAR + int(second))
