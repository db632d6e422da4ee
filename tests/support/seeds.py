import os


def seeds(count):
    """`FST_NEO4J_TEST_SEEDS=1000:3000` runs the generated tests on other seeds than their own."""
    return range(*map(int, (os.environ.get("FST_NEO4J_TEST_SEEDS") or str(count)).split(":")))
