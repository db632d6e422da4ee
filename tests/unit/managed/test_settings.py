import math

import pytest

from fst_neo4j import ServerError
from fst_neo4j.managed.configuration import HEAP, PAGE_CACHE, idle_seconds, memory_settings


@pytest.mark.parametrize(
    ("gigabytes", "heap", "page_cache"),
    [(2, "1024m", "256m"), (6, "2048m", "768m"), (16, "4096m", "2048m"), (512, "16384m", "8192m")],
)
def test_memory_follows_the_machine(gigabytes, heap, page_cache):
    assert memory_settings(gigabytes << 30) == {HEAP: heap, PAGE_CACHE: page_cache}


@pytest.mark.parametrize(("hours", "seconds"), [("", 14_400), ("0.5", 1800), ("0", math.inf)])
def test_idle_time(hours, seconds, monkeypatch):
    monkeypatch.setenv("FST_NEO4J_IDLE_HOURS", hours)
    assert idle_seconds() == seconds


@pytest.mark.parametrize("hours", ["2h", "-1", "nan"])
def test_bad_idle_time(hours, monkeypatch):
    monkeypatch.setenv("FST_NEO4J_IDLE_HOURS", hours)
    with pytest.raises(ServerError, match="not a number of hours"):
        idle_seconds()
