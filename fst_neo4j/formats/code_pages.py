"""Guesses the legacy code page of a file that is not UTF-8."""

import re

from fst_neo4j.formats.source import Source


def guess_code_page(source: Source) -> tuple[str, str] | None:
    """The code page, and some of the words that it gives."""
    words = re.findall(rb"\w*[\x80-\xff][\w\x80-\xff]*", source.head())
    return "cp1252", b" ".join(words[:5]).decode("cp1252", "replace")
