"""A graph's statistics as compact JSON, and back.

A predicate's is `[count, distinct subjects, distinct objects]`, and then a map of whatever else is
known. A histogram whose bounds are all equal is one number.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from math import isfinite
from typing import Any

from fst_neo4j.schema.statistics import (
    SHARES,
    EndStatistics,
    Histogram,
    PredicateStatistics,
    Spread,
)

_HISTOGRAMS = ("values", "degrees", "starts", "lengths")
_DAMAGE = (AttributeError, LookupError, OverflowError, RecursionError, TypeError, ValueError)


def encode_statistics(statistics: Mapping[str, PredicateStatistics]) -> str | None:
    stored = {predicate: _stored(it) for predicate, it in statistics.items()}
    return json.dumps(stored, separators=(",", ":")) if stored else None


def decode_statistics(text: Any) -> dict[str, PredicateStatistics]:
    """What is damaged is left out."""
    found = {}
    with suppress(*_DAMAGE):
        for predicate, stored in json.loads(text).items():
            with suppress(*_DAMAGE):
                found[predicate] = _statistics(*stored)
    return found


def _stored(it: PredicateStatistics) -> list[Any]:
    details: dict[str, Any] = {name: _bounds(getattr(it, name)) for name in _HISTOGRAMS}
    details["places"] = _coordinates(it.places)
    for name, end in (("subject", it.subjects), ("object", it.objects)):
        details[f"{name}_places"] = _coordinates(end.places)
        details[f"{name}s"] = dict(end.common) or None
    known = {name: value for name, value in details.items() if value is not None}
    return [it.count, it.subjects.distinct, it.objects.distinct, *([known] if known else [])]


def _bounds(histogram: Histogram | None) -> Any:
    if histogram is None:
        return None
    return histogram.bounds[0] if len(set(histogram.bounds)) == 1 else histogram.bounds


def _coordinates(spread: Spread | None) -> Any:
    return spread and [_bounds(spread.xs), _bounds(spread.ys)]


def _statistics(count: Any, subjects: Any, objects: Any, known: Any = None) -> PredicateStatistics:
    known = known or {}

    def end(name: str, distinct: Any) -> EndStatistics:
        if not min(count, 1) <= _count(distinct) <= count:
            raise ValueError(distinct)
        common = {key: _count(it) for key, it in known.get(f"{name}s", {}).items()}
        return EndStatistics(distinct, common, _spread(known.get(f"{name}_places")))

    return PredicateStatistics(
        _count(count),
        end("subject", subjects),
        end("object", objects),
        places=_spread(known.get("places")),
        **{name: _histogram(known[name]) for name in _HISTOGRAMS if name in known},
    )


def _count(stored: Any) -> int:
    if type(stored) is not int or not 0 <= stored < 2**63:
        raise ValueError(stored)
    return stored


def _spread(stored: Any) -> Spread | None:
    return None if stored is None else Spread(*map(_histogram, stored))


def _histogram(stored: Any) -> Histogram:
    bounds = stored if isinstance(stored, list) else [stored] * len(SHARES)
    if len(bounds) != len(SHARES) or bounds != sorted(bounds) or not all(map(isfinite, bounds)):
        raise ValueError(stored)
    return Histogram(tuple(bounds))
