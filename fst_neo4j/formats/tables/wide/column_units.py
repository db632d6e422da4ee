"""Finds the unit of a column, in its header or in a row of units below the header."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from fst_neo4j.formats.tables.headers import Body, is_value
from fst_neo4j.formats.tables.wide.column_kinds import NO_VALUE
from fst_neo4j.model.unit_names import ucum_text
from fst_neo4j.model.units import find_unit

_SAMPLE = 200
# As people, and the CF conventions, write them.
_SPELLINGS = {
    spelling: symbol
    for symbol, spellings in {
        "kn": "kt kts",
        "mbar": "mb",
        "hPa": "hpa",
        "nmi": "nmile",
        "km/h": "kph kmh kmph",
        "Cel": "degc deg_c ºc °c celsius degree_c degrees_c degree_celsius degrees_celsius",
        "[degF]": "degf deg_f ºf °f fahrenheit degree_f degrees_f",
        "deg": "°",
        "lb": "lbs pound pounds",
        "s": "sec secs",
        "h": "hr hrs",
        "kg": "kg",
        "km": "km",
    }.items()
    for spelling in spellings.split()
}
_POWERS = str.maketrans("²³¹⁻μ", "231-µ", "^")
_IN_BRACKETS = re.compile(r"(.*?\S)\s*[(\[]([^()\[\]]+)[)\]]", re.DOTALL)
# Other endings, such as `_min`, `_in`, `_kt` or `_t`, are as often words or other units.
_AS_ENDING = re.compile(r"(.+)[ _](m|km|cm|mm|ft|kg|lbs?|kts|knots|mph|kph|kmh|hpa|mbar)", re.I)
_RATIO = re.compile(r".*[ _](?:per|sq|square|cubic|[mk]?g|t|usd|eur)", re.IGNORECASE)
# `_m` also counts men, millions and months.
_LENGTH = re.compile(
    r"height|depth|elev|alt|len|width|dist|radius|diam|level|accura|uncert|thick|visib", re.I
)
_NO_QUANTITY = re.compile(
    r"%|percent|1|degrees?[ _]?(?:north|east|n|e)|utc|years?|[ymdhs]{2,4}[-/.: tymdhsz]{4,}", re.I
)
_FILLER = re.compile(r"[-–#]*|none|unitless|text|string|units?|utc", re.IGNORECASE)


def unit_symbol(text: str) -> str | None:
    """The everyday unit that `kts`, `(m s-1)` or `metres` stands for."""
    text = re.sub(r"^[(\[](.*)[)\]]$", r"\1", text.strip()).strip().translate(_POWERS)
    if symbol := _SPELLINGS.get(text.lower().replace(" ", "_")):
        return symbol
    spelled = ucum_text(text.replace("/", " per ")) if len(text) > 3 else None
    return next((it for it in (text.replace(" ", "."), spelled) if it and find_unit(it)), None)


def name_and_unit(body: Body, position: int) -> tuple[str, str | None]:
    """For a column of numbers. A unit in brackets is no part of its name."""
    header = body.columns[position]
    others = {it.casefold() for it in body.columns}
    below = unit_symbol(body.units[position]) if body.units else None
    if found := _IN_BRACKETS.fullmatch(header.replace("（", "(").replace("）", ")")):
        is_least = found[2] == "min" and header.casefold().replace("min", "max") in others
        if not is_least and (unit := unit_symbol(found[2])):
            return found[1], unit
        if found[2].strip() == "%":
            return found[1], None
    elif (found := _AS_ENDING.fullmatch(header)) and not below:
        is_unit = _LENGTH.search(found[1]) if found[2] in "mM" else True
        if is_unit and not _RATIO.fullmatch(found[1]):
            return header, unit_symbol(found[2].lower())
    return header, below


def is_unknown_unit(text: str) -> bool:
    return not (_FILLER.fullmatch(text) or _NO_QUANTITY.fullmatch(text) or unit_symbol(text))


def below_units(body: Body) -> Body:
    """Without its first row, if that names units above numbers, and nothing above texts."""
    top = list(islice(body.rows(), _SAMPLE)) if body.has_header else []
    if len(top) < 2:
        return body
    (number, first), rest = top[0], [cells for _, cells in top[1:]]
    filled = {i: cell for i, cell in enumerate(first) if not _FILLER.fullmatch(cell)}
    measured = {i: _holds_values(i, rest) for i in filled}
    if False in measured.values() or any(is_value(it) and it != "1" for it in filled.values()):
        return body
    known = [i for i, cell in filled.items() if cell != "1" and not is_unknown_unit(cell)]
    if not any(measured[i] for i in known) or len(first) > len(body.columns):
        return body
    body.warn(f"{body.table.at(number)} was taken for a row of units.")
    units = [filled.get(i, "").strip("()[]") for i in range(len(body.columns))]
    return replace(body, first=body.first + 1, units=units)


def _holds_values(position: int, rows: list[Sequence[str]]) -> bool | None:
    """None for an empty column."""
    cells = [row[position] for row in rows if row[position:] and row[position] not in NO_VALUE]
    return sum(map(is_value, cells)) > 0.9 * len(cells) if cells else None
