"""Times on both sides of every bound between two reaches, with the reach that each must have."""

from random import Random

from fst_neo4j.model.times import Interval

OPEN = 2**62
STORED = """
    MATCH (:FstVertex {graph: $graph})-[it]->() WHERE it.time IS NOT NULL OR it.reach IS NOT NULL
    RETURN it.time AS time, it.reach AS reach"""


def expected_reach(time):
    if time.start is None or time.end is None:
        return OPEN
    unit, length = 1 if time.ticks else 10**6, time.end - time.start
    fitting = (4**power for power in range(21) if length <= 4**power * unit)
    return next(fitting, OPEN) if length else None


def borderline_times(ticks):
    random, unit = Random(1), 1 if ticks else 10**6
    lengths = [4**power * unit + step for power in range(22) for step in (-1, 0, 1)]
    far = 10**18 if ticks else 3 * 10**21
    times = {Interval(-far, far, ticks), Interval(None, 5, ticks), Interval(-5, None, ticks)}
    for length in (0, 1, *lengths):
        for start in (0, -length // 2, random.randrange(-(10**17), 10**17), -far, far - length):
            times.add(Interval(start, start + length, ticks))
    return sorted(times, key=str)
