"""Guesses the legacy code page of a file that is not UTF-8.

Most of a table is ASCII, so only its other words are judged. Each alphabet that uses Latin
letters is tried against a language's letters; charset-normalizer takes the other scripts.
"""

import re
from contextlib import suppress
from itertools import islice, pairwise

from fst_neo4j.formats.io.source import Source

_WORD = re.compile(rb"[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*+")
_CELL = re.compile(rb'[^,;\t\r\n"]+')
_MOST_LINES = 2_000
_MOST_BYTES = 200_000
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýßœðþ"
_CENTRAL = "áäâăąćčçďđéěęíîĺľłńňóôöőŕřśšşťţúůüűýźžż"
_CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ"
# The likeliest first: a later one must fit better to win.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "mac-roman": _WESTERN,
    "cp850": _WESTERN,
    "iso8859-2": _CENTRAL,
}
_SIGNS = "°€£©®±µ²³½×«»–—‘’“”…\u00a0"


def guess_code_page(source: Source) -> tuple[str, str] | None:
    """The code page, and some of the words that it gives."""
    with source.open() as stream:
        lines = b"".join(islice((line for line in stream if not line.isascii()), _MOST_LINES))
    words = list(dict.fromkeys(_WORD.findall(lines[:_MOST_BYTES])))
    # In East Asian code pages, the second byte of a character may look like ASCII.
    cells = [it for it in dict.fromkeys(_CELL.findall(lines[:_MOST_BYTES])) if not it.isascii()]
    # UTF-8 with a damaged byte: any code page would garble all the rest.
    if not words or 2 * sum(_decoded(word, "utf-8") != "" for word in words) >= len(words):
        return None
    fits = {page: sum(_fits(word, page) for word in words) for page in _ALPHABETS}
    best: str | None = max(fits, key=fits.__getitem__)
    if fits[best or ""] < 0.6 * len(words):
        best = _other_script(words, b" ".join(cells))
    return (best, b", ".join(cells[:3]).decode(best, "replace")) if best else None


def _decoded(word: bytes, encoding: str) -> str:
    with suppress(UnicodeError):
        return word.decode(encoding)
    return ""


def _fits(word: bytes, page: str) -> bool:
    text = _decoded(word, page)
    if not text or re.search(r"[^\W\d][°€£©±²³½×«»“”…]+[^\W\d]|£[^\W\d]", text):
        return False
    for part in filter(None, re.split(f"[{_SIGNS}]", text)):
        foreign = [letter for letter in part if not letter.isascii()]
        mostly_foreign = len(part) > 2 and len(foreign) > 0.75 * len(part)
        odd_case = any(
            a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(part)
        )
        if mostly_foreign or odd_case or not set("".join(foreign).lower()) <= set(_ALPHABETS[page]):
            return False
    return True


def _other_script(words: list[bytes], sample: bytes) -> str | None:
    cyrillic = [_decoded(word, "cp1251") for word in words]
    if all(it and set(it.lower()) <= set(_CYRILLIC) for it in cyrillic):
        cased = sum(it.istitle() or it.islower() for it in cyrillic)
        if cased > 0.7 * len(words) and any(it.istitle() for it in cyrillic):
            return "cp1251"
    # A few words fit too many code pages.
    if len(sample) < 40:
        return None
    from charset_normalizer import from_bytes

    usual = ["cp932", "gb18030", "big5", "cp949", "euc_jp", "koi8_r", "cp866", "cp874"]
    match = from_bytes(sample, cp_isolation=[*usual, *(f"cp125{i}" for i in range(9))]).best()
    return match.encoding if match else None
