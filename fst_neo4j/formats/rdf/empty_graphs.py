"""Finds the blocks of a TriG text that hold no triple, of which the parser says nothing.

A reading of its own puts a triple into each block that may be empty. Where the brace is part of a
string or a comment, so is that triple, and only the names of the graphs are kept from the reading.
"""

import re

_MAY_BE_EMPTY = re.compile(r"\{(?=\s*(?:[}#]|\Z))")


def may_have_empty_block(text: str) -> bool:
    return bool(_MAY_BE_EMPTY.search(text))


def with_filled_blocks(text: str) -> str:
    return _MAY_BE_EMPTY.sub("{ <urn:fst:s> <urn:fst:p> <urn:fst:o> . ", text)
