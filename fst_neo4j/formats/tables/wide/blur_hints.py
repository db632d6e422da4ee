"""Notices a column that tells how uncertain a place or time is. None is used unasked."""

import re
import shlex
from collections.abc import Collection, Iterable, Iterator

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.load_options import BLURRED, option_name
from fst_neo4j.formats.tables.headers import plain_name, unit_of
from fst_neo4j.literals.blur_text import BLUR_READERS

_DOUBT = "(?:uncertainty|error|accuracy|blur)(?:in(?=met|kilo|sec|min|hour|day|year))?(.*)"
_NAMES = {
    "place_blur": re.compile(
        f"(?:coordinates?|position(?:al)?|location|horizontal|spatial|gps|place|){_DOUBT}"
    ),
    "time_blur": re.compile(f"(?:time|date|temporal){_DOUBT}"),
}
# Those of the USGS and of iNaturalist.
_KNOWN_UNITS = {"horizontalerror": "km", "positionalaccuracy": "m"}
_SYMBOLS = {"meters": "m", "metres": "m"}


def blur_hints(
    columns: Iterable[str], used: Collection[str], settled: Collection[str], where: str
) -> Iterator[str]:
    """`used` are the fields that have a value, and `settled` those that the user has decided."""
    headers = [it for it in columns if not set(it) & set("{}")]
    for field, owners in BLURRED.items():
        if field in used or field in settled or set(owners).isdisjoint(used):
            continue
        for header in headers:
            if template := _template(field, header):
                option = shlex.join([option_name(field), template])
                yield f"To blur each {owners[0]} in {where} by its {quoted(header)}, add {option}."
                break


def _template(field: str, header: str) -> str | None:
    name = plain_name(header)
    if name == plain_name(field + unit_of(header)):
        return f"{{{header}}}"
    if not (found := _NAMES[field].fullmatch(name)):
        return None
    unit = _SYMBOLS.get(found[1], found[1]) or _KNOWN_UNITS.get(name, "")
    try:
        BLUR_READERS[field](f"1 {unit}")
    except DataError:
        return None
    return f"{{{header}}} {unit}"
