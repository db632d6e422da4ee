"""Decides what each column holds, by all of its cells."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import partial

from fst_neo4j.errors import DataError
from fst_neo4j.formats.memo import Memo
from fst_neo4j.formats.tables.conventions import Ambiguous, Numbers
from fst_neo4j.formats.tables.headers import Body
from fst_neo4j.formats.tables.table import MISSING, NEVER_COMPUTED, Unreadable
from fst_neo4j.formats.tables.templates import Template
from fst_neo4j.formats.tables.term_cells import OTHER_DATE, SHEET_ERRORS, Terms
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.terms import Literal

NO_VALUE = MISSING | {"-", "--", "–", "—", ".", "..", "?", ":", "MM", "na", "none", "None"}
"""What stands for a missing cell among numbers or dates."""

_CODE = re.compile(r"[A-Z]{2}")


class Holds(Enum):
    NUMBERS = "numbers"
    QUANTITIES = "quantities"
    BOOLEANS = "booleans"
    DATES = "dates"
    """In ISO form, with or without a time of day."""
    DAYS = "dates in another form"
    TERMS = "RDF terms"
    CODES = "codes"
    """Two capital letters, of which `NA` may be one."""
    TEXT = "text"


_BY_DATATYPE = {
    **dict.fromkeys((voc.INTEGER, voc.DECIMAL, voc.DOUBLE), Holds.NUMBERS),
    **dict.fromkeys((voc.DATE, voc.DATE_TIME), Holds.DATES),
    voc.BOOLEAN: Holds.BOOLEANS,
    voc.QUANTITY: Holds.QUANTITIES,
}


@dataclass
class Census:
    counts: Counter[Holds] = field(default_factory=Counter)
    examples: dict[Holds, tuple[int, str]] = field(default_factory=dict)
    """The first cell of each kind, with the number of its row."""

    @property
    def kind(self) -> Holds:
        if self.counts.keys() == {Holds.DATES, Holds.DAYS}:
            return Holds.DAYS
        return next(iter(self.counts)) if len(self.counts) == 1 else Holds.TEXT

    @property
    def spoiled(self) -> tuple[Holds, int, str] | None:
        """The values that most cells hold, and the first cell that makes text of them all."""
        if self.kind is not Holds.TEXT or len(self.counts) < 2:
            return None
        [(usual, count)] = self.counts.most_common(1)
        if usual in (Holds.TEXT, Holds.CODES, Holds.TERMS) or 2 * count <= self.counts.total():
            return None
        return usual, *min(it for kind, it in self.examples.items() if kind is not usual)


def take_census(
    body: Body, positions: Sequence[int], terms: Terms, decimal: str | None
) -> dict[int, Census]:
    columns = []
    for i in positions:
        numbers = Numbers(body, Template.of_column(i, body.columns), decimal)
        columns.append((i, Census(), Memo[str, Holds | None](partial(_kind, terms, numbers))))
    header, width = list(body.columns), len(body.columns)
    for number, cells in body.rows():
        if isinstance(cells, Unreadable) or cells == header:
            continue
        if len(cells) != width:
            cells = [*body.table.rejoined(cells), *[""] * width]
        for i, census, kinds in columns:
            if kind := kinds[cells[i]]:
                census.counts[kind] += 1
                if kind not in census.examples:
                    census.examples[kind] = number, cells[i]
        if not number % 5_000:
            # Each memo is bounded, but a table may have hundreds of columns.
            for _, _, kinds in columns:
                kinds.clear()
    return {i: census for i, census, _ in columns}


def _kind(terms: Terms, numbers: Numbers, text: str) -> Holds | None:
    if text in NO_VALUE or text in SHEET_ERRORS or text == NEVER_COMPUTED:
        return None
    try:
        term = terms.value(text, numbers) or terms.written(text)
    except Ambiguous:
        return Holds.NUMBERS
    except DataError:
        return Holds.TEXT
    if isinstance(term, Literal):
        return _BY_DATATYPE.get(term.datatype, Holds.TERMS)
    if term is not None:
        return Holds.TERMS
    if OTHER_DATE.fullmatch(text):
        return Holds.DAYS
    return Holds.CODES if _CODE.fullmatch(text) else Holds.TEXT
