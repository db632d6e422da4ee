import os

import pytest


@pytest.fixture(scope="module")
def shared_db(open_dataset):
    """A dataset for all the tests of one file."""
    with open_dataset() as database:
        yield database
        database.clear()


def pytest_generate_tests(metafunc):
    """`FST_NEO4J_TEST_SEEDS=1000:3000` runs the generated tests on other seeds than their own."""
    if "seed" in metafunc.fixturenames:
        wanted = os.environ.get("FST_NEO4J_TEST_SEEDS")
        seeds = range(*map(int, wanted.split(":"))) if wanted else metafunc.module.SEEDS
        metafunc.parametrize("seed", seeds)
