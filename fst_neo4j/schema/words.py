"""The words of a name, in the folded form that is stored and searched.

It is part of the stored format, so a change here needs a migration.
"""

import re
import unicodedata
from functools import cache
from urllib.parse import unquote

LONGEST = 300
"""How many characters of a name are searched."""
BETWEEN_PARTS = "|"
"""Sets off what only qualifies a name, as in `athlete:andrew_miller` and `Paris_(Texas)`."""

_PART_MARKS = ":,()[]|"
_ASCII = bytes(
    ord(BETWEEN_PARTS if it in _PART_MARKS else it.lower() if it.isalnum() else " ")
    for it in map(chr, range(256))
)
# Unicode does not take these apart into a letter and an accent.
_LETTERS = dict(zip("øłđðħıŧ", "olddhit", strict=True)) | {"æ": "ae", "œ": "oe", "þ": "th"}
_AROUND_PARTS = re.compile(r" ?\|[ |]*")


def words_of(name: str, *, is_iri: bool) -> str:
    """`José_Martí_(poet)` gives `jose marti|poet`."""
    name = (unquote(name) if is_iri and "%" in name else name)[:LONGEST]
    if not name.isascii():
        name = "".join(map(_folded, unicodedata.normalize("NFKD", name)))
    if name.isascii():
        name = name.encode().translate(_ASCII).decode()
    words = " ".join(name.split())
    return _AROUND_PARTS.sub("|", words).strip("|") if BETWEEN_PARTS in words else words


@cache
def _folded(character: str) -> str:
    if character.isascii():
        return chr(_ASCII[ord(character)])
    category = unicodedata.category(character)
    if unicodedata.combining(character) or category == "Cf" or "\ufe00" <= character <= "\ufe0f":
        return ""
    if category[0] in "PZ" or category in ("Cc", "Cs") or character in "ʻʼ":
        return " "
    return "".join(_LETTERS.get(it, it) for it in character.casefold())
