"""Remembers how a file spells its language tags, since Oxigraph gives them in lower case."""

import re
from contextlib import suppress

from fst_neo4j.model.terms import LANGUAGE_TAG, unescape

_TAG = re.compile(rf"@({LANGUAGE_TAG.pattern})")


class LanguageTags:
    """Keeps each tag's first spelling, and the texts of the literals that spell it otherwise."""

    def __init__(self) -> None:
        self._usual: dict[str, str] = {}
        self._exceptions: dict[tuple[str, str], str] = {}

    def spelling(self, lexical: str, tag: str) -> str:
        if self._exceptions and (own := self._exceptions.get((lexical, tag))):
            return own
        return self._usual.get(tag, tag)

    def note(self, lexical: str, tag: str) -> None:
        if not self._is_usual(tag):
            self._exceptions.setdefault((lexical, tag.lower()), tag)

    def scan(self, turtle: str) -> None:
        """Note the tags in whole lines of Turtle or its kin."""
        # A pattern that began with the quotation mark would be tried at every character.
        for found in _TAG.finditer(turtle):
            last = found.start() - 1
            while last > 0 and turtle[last].isspace():
                last -= 1
            if last >= 0 and turtle[last] in "\"'" and not self._is_usual(found[1]):
                with suppress(ValueError):
                    self.note(unescape(_string_ending_at(turtle, last)), found[1])

    def _is_usual(self, tag: str) -> bool:
        return self._usual.setdefault(tag.lower(), tag) == tag


def _string_ending_at(text: str, last: int) -> str:
    quote = text[last] * 3 if text.endswith(text[last] * 3, 0, last + 1) else text[last]
    end = start = last + 1 - len(quote)
    while text[(start := text.rindex(quote, 0, start)) - 1] == "\\":
        pass
    return text[start + len(quote) : end]
