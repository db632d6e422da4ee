"""Finds a table's header, and what its columns say they are."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from fst_neo4j.errors import DataError
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.tables.table import MISSING, Row, Table

# Where two columns could be one field, the earlier name wins.
_SYNONYMS = {
    "subject": "subject subj s head headentity entity1 entity source src from",
    "predicate": "predicate predict pred p relation relationship property rel attribute",
    "object": "object obj o tail tailentity entity2 target dst value to",
    "degree": "degree confidence conf membership membershipdegree truth truthdegree certainty "
    "probability prob confidencescore rho ρ mu μ score weight",
    "place": "place location wkt geometry geom coordinates coordinate coords",
    "lat": "lat latitude y",
    "lon": "lon long lng longitude x",
    "altitude": "altitude alt elevation elev",
    "place_blur": "placeblur fstplaceblur",
    "time_blur": "timeblur fsttimeblur",
    "time": "time validtime interval period datetime timestamp date when year",
    "start": "start starttime startdate begin begintime begindate validfrom datefrom fromdate "
    "since started startyear from",
    "end": "end endtime enddate finish stop validto validuntil dateto todate until ended "
    "endyear to",
    "reference": "reference referencetime referencedate reftime",
    "graph": "graph namedgraph",
    "inherited": "fstinherited",
    "provenance": "fstprovenance",
    "reifier": "fstreifier",
}
_NAMES = {field: names.split() for field, names in _SYNONYMS.items()}
_UNIT = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$|[ _](m|km|ft|%)$", re.IGNORECASE)
_VALUE = re.compile(r"[+-]?[.,]?\d[\d.,:/#eETZ+\- ]*%?|#[#-]+|<\S+>|\w+://\S+")
_SEARCHED_ROWS = 50


@dataclass(frozen=True)
class Body:
    """A table's rows below its header."""

    table: Table
    columns: Sequence[str]
    warn: Callable[[str], None]
    first: int = 0
    """How many rows lie above the first row of data."""
    has_header: bool = True
    units: Sequence[str] = ()
    """The cells of a second header row, if there is one."""

    def rows(self) -> Iterator[Row]:
        return islice(self.table.rows(), self.first, None)


def plain_name(header: str) -> str:
    return re.sub(r"[\W_]", "", header.casefold())


def unit_of(header: str) -> str:
    """`ft` for `Altitude (ft)`."""
    found = _UNIT.search(header)
    return (found[1] or found[2] or "").strip().lower() if found else ""


def is_value(cell: str) -> bool:
    """Whether it looks like a number, a date or an IRI, and so like no header."""
    return bool(_VALUE.fullmatch(cell))


def fields_of(
    columns: Sequence[str],
    taken: Collection[str] = (),
    more_names: Mapping[str, Sequence[str]] = {},
) -> dict[str, list[int]]:
    """The columns whose headers name each field best. Fields in `taken` need no column."""
    names = [plain_name(_UNIT.sub("", column)).removeprefix("fuzzy") for column in columns]
    if "month" in names:
        names = [name if name != "year" else "" for name in names]
    found: dict[str, list[int]] = {}
    for field, synonyms in _NAMES.items():
        best = next(
            (name for name in (*synonyms, *more_names.get(field, ())) if name in names), None
        )
        if best and field not in taken:
            found[field] = [i for i, name in enumerate(names) if name == best]
            names = ["" if name == best else name for name in names]
    return found


def names_fields(cells: Sequence[str]) -> bool:
    found = fields_of(cells)
    return "subject" in found and len(found) > 1


def find_body(table: Table, wanted: Collection[str], load: LoadContext) -> Body:
    """`wanted` are the column names that templates use."""
    header = load.options.layout.header
    if table.columns is not None:
        return Body(table, table.columns, load.warn, has_header=header is not False)
    sample = list(islice(table.rows(), _SEARCHED_ROWS))
    if not sample:
        raise DataError("there are no rows", hint="Is it the right file?", where=table.name)
    rows = [cells for _, cells in sample]
    named = None if header is False else _named_header(rows, wanted)
    top = _below_titles(rows) if named is None else named
    if header is False and not rows[0][0].startswith("#") and sum(map(bool, rows[0])) > 1:
        top = 0
    if top:
        load.warn(f"The text above {table.at(sample[top][0])} was taken for a title.")
    if header is None and named is None and not wanted and not load.options.columns:
        header = _looks_like_header(rows[top], rows[top + 1 :])
        if header is None:
            load.warn(
                f"{table.at(sample[top][0])} was taken for the header. "
                "If it is data, set header to false (--no-header)."
            )
    if header is False:
        width = max(map(len, rows[top:]))
        return Body(table, [str(i + 1) for i in range(width)], load.warn, top, has_header=False)
    # In a workbook, a cell beyond the header is in a column of its own. In a text it is a slip.
    spare = 0 if table.unit == "line" else max(map(len, rows[top:])) - len(rows[top])
    return Body(table, [*table.rejoined(rows[top]), *[""] * spare], load.warn, top + 1)


def _named_header(rows: list[Sequence[str]], wanted: Collection[str]) -> int | None:
    """The first row with most of the names that are looked for."""
    names = set(map(plain_name, wanted))

    def merit(cells: Sequence[str]) -> int:
        if names:
            return len(names.intersection(map(plain_name, cells)))
        return len(fields_of(cells)) if names_fields(cells) else 0

    top = _below_titles(rows)
    # Further down, a row of data may hold such words by chance.
    for position, cells in enumerate(rows):
        needed = len(names) or (2 if position <= top else 3)
        filled = position >= top or sum(map(bool, cells)) > 1
        if filled and merit(cells) >= needed:
            return position
    return None


def _below_titles(rows: list[Sequence[str]]) -> int:
    """A title or comment fills one cell, or is narrower than the table."""
    usual = Counter(sum(map(bool, cells)) for cells in rows).most_common(1)[0][0]
    width = Counter(map(len, rows)).most_common(1)[0][0]
    for position, cells in enumerate(rows):
        comment = cells[0].startswith(("#", "%")) and len(cells) != width
        if not comment and sum(map(bool, cells)) >= min(usual, 2):
            return position
    return 0


def _looks_like_header(first: Sequence[str], rest: list[Sequence[str]]) -> bool | None:
    """Words above numbers or dates are a header. None where the signs are few or mixed."""
    votes = set()
    for position, cell in enumerate(first):
        below = [row[position] for row in rest if row[position:] and row[position] not in MISSING]
        if cell in MISSING:
            continue
        if is_value(cell) or cell in below:
            votes.add(False)
        elif below and all(map(is_value, below)):
            votes.add(True)
    return votes.pop() if len(votes) == 1 else None
