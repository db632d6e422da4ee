"""Walks a JSON text one value at a time, so that each has a line and none is kept for long."""

import json
import re
from collections.abc import Iterator
from typing import Any

from fst_neo4j.errors import DataError
from fst_neo4j.formats.io.source import Source

_SPACE = re.compile(r"[\s\x1e]*")
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


class Numeral(str):
    """A JSON number, with the digits that were written."""


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs) and any(members[key] != value for key, value in pairs):
        raise ValueError("a key is there twice, with different values")
    return members


_PLAIN = json.JSONDecoder()
_EXACT = json.JSONDecoder(parse_float=Numeral, parse_int=Numeral, object_pairs_hook=_unique)


def decode_exactly(text: str) -> Any:
    """Numbers come as Numerals. Raises ValueError."""
    try:
        value = _EXACT.decode(text)
        if _SURROGATE.search(text):
            json.dumps(value, ensure_ascii=False).encode()
    except RecursionError:
        raise ValueError("it is nested too deeply") from None
    except UnicodeError:
        raise ValueError("an escape is half of a character") from None
    return value


class JsonText:
    def __init__(self, text: str, source: Source) -> None:
        self._text, self._source = text, source
        self.position = 0
        self._counted, self._line = 0, 1

    def peek(self) -> str:
        """The next character that is not space; empty at the end."""
        space = _SPACE.match(self._text, self.position)
        self.position = space.end() if space else self.position
        return self._text[self.position : self.position + 1]

    def value(self) -> tuple[int, str]:
        """The line and the text of the next value."""
        self.peek()
        start = self.position
        try:
            _, self.position = _PLAIN.raw_decode(self._text, start)
        except (ValueError, RecursionError) as error:
            self.position = getattr(error, "pos", start)
            raise self._error(getattr(error, "msg", str(error))) from None
        return self.line(start), self._text[start : self.position]

    def elements(self) -> Iterator[tuple[int, str]]:
        """Each value of the array that comes next."""
        for _ in self._parts("[", "]"):
            yield self.value()

    def items(self) -> Iterator[tuple[int, str]]:
        """Each value of the array that is the whole text."""
        yield from self.elements()
        if self.peek():
            raise self._error("there is more after the array")

    def keys(self) -> Iterator[str]:
        """Each key of the object that comes next. The caller reads its value."""
        for _ in self._parts("{", "}"):
            key = json.loads(self.value()[1])
            self._take(":")
            yield str(key)

    def line(self, position: int) -> int:
        if position < self._counted:
            self._counted, self._line = 0, 1
        self._line += self._text.count("\n", self._counted, position)
        self._counted = position
        return self._line

    def _parts(self, opening: str, closing: str) -> Iterator[None]:
        self._take(opening)
        if self.peek() != closing:
            yield None
            while self.peek() == ",":
                self._take(",")
                yield None
        self._take(closing)

    def _take(self, mark: str) -> None:
        if self.peek() != mark:
            raise self._error(f"expecting {mark}")
        self.position += 1

    def _error(self, reason: str) -> DataError:
        return DataError(
            f"this is not JSON: {reason}",
            hint="Correct it, or set format (--format).",
            where=self._source.at(self.line(self.position)),
        )
