import os

from tests.support.long_run import IS_LONG_RUN

# Most generated tests rotate through up to four variants.
FEWEST = 4


def seeds(count):
    """`make test` runs the first third. `FST_NEO4J_TEST_SEEDS=1000:3000` chooses others."""
    if chosen := os.environ.get("FST_NEO4J_TEST_SEEDS"):
        return range(*map(int, chosen.split(":")))
    return range(count if IS_LONG_RUN else min(count, max(FEWEST, count // 3)))
