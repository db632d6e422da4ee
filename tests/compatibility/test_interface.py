"""What is public stays as it is, and nothing becomes public by accident."""

import pytest

from tests.compatibility.interface import SNAPSHOT, describe


@pytest.fixture(scope="module")
def promised():
    return set(SNAPSHOT.read_text(encoding="utf-8").splitlines())


def test_nothing_is_removed_or_changed(promised):
    assert sorted(promised - set(describe())) == [], "users rely on these"


def test_additions_are_deliberate(promised):
    added = sorted(set(describe()) - promised)
    assert added == [], "make these private, or run `python -m tests.compatibility.interface`"
