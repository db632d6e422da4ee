import io
from contextlib import contextmanager, nullcontext
from decimal import Decimal

import pytest

from fst_neo4j.compiler.optimizer import passes
from fst_neo4j.compiler.pipeline import compile_query
from fst_neo4j.engine.plan_cache import PlanCache
from tests.support.wrong_statistics import with_wrong_statistics

WAYS = ("optimised", "without passes", "safe mode")
MISLED = "with wrong statistics"


def load(target, text, format="trig"):
    target.load(io.BytesIO(text.encode()), format=format)


def ask(database, text, way, **options):
    """The rows. Inside a transaction, all arithmetic that could overflow is done in Python."""
    manners = {"without passes": _no_passes, "safe mode": database.transaction, MISLED: _misled}
    with manners.get(way, nullcontext)():
        return list(database.query(text, timeout=120, **options))


@contextmanager
def _no_passes():
    with pytest.MonkeyPatch.context() as patch:
        for stage in ("LOGICAL_PASSES", "PHYSICAL_PASSES", "CYPHER_PASSES"):
            patch.setattr(passes, stage, ())
        patch.setattr(PlanCache, "plan", staticmethod(compile_query))
        yield


@contextmanager
def _misled():
    def plan(request, catalog, **options):
        return compile_query(request, with_wrong_statistics(catalog, request.text), **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(PlanCache, "plan", staticmethod(plan))
        yield


def table(result):
    """The rows as tuples of Python values, with the local names of example IRIs."""
    return [tuple(_plain(row[name]) for name in result.variables) for row in result]


def _plain(value):
    if isinstance(value, Decimal):
        return float(value)
    return value.removeprefix("http://example.org/") if isinstance(value, str) else value
