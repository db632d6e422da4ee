"""A cache for the cells and terms that a file repeats."""

from collections.abc import Callable
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")

_MOST_ENTRIES = 50_000
_LONGEST_KEY = 500


class Memo(dict[Key, Value]):
    """`memo[key]` computes a value once. A hit is a plain lookup, and the size stays bounded."""

    def __init__(self, compute: Callable[[Key], Value]) -> None:
        self._compute = compute

    def __missing__(self, key: Key) -> Value:
        value = self._compute(key)
        if len(self) >= _MOST_ENTRIES:
            self.clear()
        if not isinstance(key, str) or len(key) <= _LONGEST_KEY:
            self[key] = value
        return value
