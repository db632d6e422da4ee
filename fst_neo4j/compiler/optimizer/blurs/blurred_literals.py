"""Tells which literals are blurred places or times. Most are ruled out without reading them."""

import re
from contextlib import suppress

from fst_neo4j.errors import FstError
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.time_text import as_time
from fst_neo4j.model.places import Place
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.times import Interval
from fst_neo4j.model.vocabulary import BLURRED_PLACE, INTERVAL, STRING

_SIGN = re.compile(r"~|\d\d[?%]")


def may_be_blurred(term: object) -> bool:
    is_text = isinstance(term, Literal) and term.datatype in (STRING, INTERVAL, BLURRED_PLACE)
    return is_text and isinstance(term, Literal) and bool(_SIGN.search(term.lexical))


def blurred_value(term: Literal, crs: str) -> Place | Interval | None:
    """What it stands for as a place or a time, if that has a blur."""
    if may_be_blurred(term):
        with suppress(FstError):
            if (time := as_time(term)) and time.blur:
                return time
        with suppress(FstError):
            if (place := as_place(term, crs)) and place.blur:
                return place
    return None
