"""Reads and writes Excel workbooks."""

import re
import warnings
import zipfile
import zlib
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import datetime, time
from decimal import Decimal
from itertools import islice
from typing import IO, Any

from fst_neo4j.errors import DataError, LimitError, quoted
from fst_neo4j.formats.cell_values import cell_text
from fst_neo4j.formats.extras import needed
from fst_neo4j.formats.io.source import CHUNK, Source
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.tables.headers import names_fields, unit_of
from fst_neo4j.formats.tables.table import NEVER_COMPUTED, Row, Table
from fst_neo4j.formats.tables.templates import listed

MOST_ROWS = 1_048_576
LONGEST_CELL = 32_767

_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_NO_VALUE = re.compile(
    rb'<c r="([A-Z]+\d+)"[^<>]*><f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_ESCAPED = re.compile(r"_x(00[01][0-9A-Fa-f])_")
_VERBATIM = re.compile(r'"[^"]*"|\\.')


def excel_table(source: Source, load: LoadContext, resources: ExitStack) -> Table:
    load.options.allow_all_but(("encoding", "delimiter"), "a workbook")
    openpyxl = needed("openpyxl", "excel")
    with _refusing_damage(source), warnings.catch_warnings(action="ignore"):
        stream = resources.enter_context(source.open())
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        resources.callback(book.close)
        sheet = _sheet(book, source, load)
        merged, uncomputed = _survey(sheet)
    load.explanation.append(f"Its sheet is {quoted(sheet.title)}.")
    as_shown: set[int] = set()

    def rows() -> Iterator[Row]:
        # Cells that are merged downwards have their value in the top one.
        repeated: dict[int, tuple[str, int]] = {}
        with _refusing_damage(source):
            for number, cells in _rows(sheet, as_shown):
                changes = dict.fromkeys(uncomputed.get(number, ()), NEVER_COMPUTED)
                changes |= {i: text for i, (text, last) in repeated.items() if number <= last}
                if changes and (any(cells) or number in uncomputed):
                    cells += [""] * (max(changes) + 1 - len(cells))
                    cells = [changes.get(i, cell) for i, cell in enumerate(cells)]
                for column, last in merged.get(number, ()):
                    repeated[column] = "".join(cells[column : column + 1]), last
                if any(cells):
                    yield number, cells

    return Table(source.name, rows, as_shown=as_shown)


def write_excel(columns: Sequence[str], rows: Iterable[Sequence[Any]], out: IO[bytes]) -> None:
    book = needed("openpyxl", "excel").Workbook(write_only=True)
    sheet = book.create_sheet("statements")
    sheet.freeze_panes = "A2"
    sheet.append(columns)
    try:
        for number, row in enumerate(rows, 2):
            if number > MOST_ROWS or any(len(str(cell)) > LONGEST_CELL for cell in row):
                raise LimitError(
                    f"a sheet holds {MOST_ROWS:,} rows and a cell {LONGEST_CELL:,} characters, "
                    f"and the row of {quoted(row[0])} does not fit",
                    hint="Export to CSV or Parquet.",
                )
            sheet.append(row)
    except BaseException:
        sheet.close()
        raise
    book.save(out)


@contextmanager
def _refusing_damage(source: Source) -> Iterator[None]:
    try:
        yield
    except (
        *(zipfile.BadZipFile, zlib.error, EOFError, OSError),
        *(LookupError, SyntaxError, TypeError, ValueError),
    ) as error:
        raise DataError(
            f"it cannot be read as an xlsx workbook: {error}",
            hint="Save it again as .xlsx with no password, or set format (--format).",
            where=source.name,
        ) from None


def _sheet(book: Any, source: Source, load: LoadContext) -> Any:
    """The chosen sheet, else the first that is a statement table, else the first with rows."""
    sheets, chosen = book.worksheets, load.options.layout.sheet
    if chosen is not None:
        numbered = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
        by_name = numbered | {sheet.title.casefold(): sheet for sheet in sheets}
        if (name := str(chosen).casefold()) in by_name:
            return by_name[name]
        raise DataError(
            f"there is no sheet {quoted(chosen)}",
            hint=f"Give one of {listed([it.title for it in sheets])}, or its number from 1.",
            where=source.name,
        )
    tops = {
        sheet: [cells for _, cells in islice(_rows(sheet), 50) if any(cells)]
        for sheet in sheets
        if sheet.sheet_state == "visible"
    }
    filled = [sheet for sheet, top in tops.items() if top] or sheets[:1]
    sheet = max(
        filled,
        key=lambda it: (
            any(map(names_fields, tops.get(it, ()))),
            any(sum(map(bool, cells)) > 1 for cells in tops.get(it, ())),
        ),
    )
    if others := [it.title for it in filled if it is not sheet]:
        load.warn(
            f"Only the sheet {quoted(sheet.title)} of {source.name} was read. "
            f"Set sheet (--sheet) for {listed(others)}."
        )
    return sheet


def _survey(sheet: Any) -> tuple[dict[int, list[tuple[int, int]]], dict[int, list[int]]]:
    """By row: the column and last row of each merge, and the columns of formulas with no value.

    openpyxl's streaming reader shows both as empty cells.
    """
    bounds = needed("openpyxl.utils", "excel").range_boundaries
    merged: dict[int, list[tuple[int, int]]] = {}
    uncomputed: dict[int, list[int]] = {}
    with sheet._get_source() as xml:
        overlap = b""
        while chunk := xml.read(CHUNK):
            for found in _MERGED.finditer(overlap + chunk):
                column, first, _, last = bounds(found[1].decode())
                merged.setdefault(first, []).append((column - 1, last))
            for found in _NO_VALUE.finditer(overlap + chunk):
                if b't="str"' not in found[0]:
                    column, row, *_ = bounds(found[1].decode())
                    uncomputed.setdefault(row, []).append(column - 1)
            overlap = chunk[-10_000:]
    return merged, uncomputed


def _rows(sheet: Any, as_shown: Container[int] = ()) -> Iterator[tuple[int, list[str]]]:
    # Some programs write a wrong size, which would cut rows off.
    sheet.reset_dimensions()
    in_percent: set[int] = set()
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells = [_text(cell, i in in_percent, i in as_shown) for i, cell in enumerate(row)]
        in_percent.update(i for i, text in enumerate(cells) if "%" in text and unit_of(text) == "%")
        yield number, cells


def _text(cell: Any, in_percent: bool, as_shown: bool) -> str:
    """`in_percent` is whether a header above the cell gives % as its unit."""
    value = cell.value
    # A cell that shows 80% holds 0.8, which under such a header would be 0.8%.
    is_scaled = (in_percent or as_shown) and type(value) in (int, float)
    if is_scaled and "%" in _VERBATIM.sub("", cell.number_format):
        shown = Decimal(str(value)).scaleb(2)
        if not in_percent:
            return f"{shown:f}%"
        value = float(shown)
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    if isinstance(value, str):
        return _ESCAPED.sub(lambda it: chr(int(it[1], 16)), value).strip()
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    # A code such as 007 is kept as a number, with its zeros in the format.
    if type(value) is int and not cell.number_format.strip("0"):
        return str(value).zfill(len(cell.number_format))
    return cell_text(value)
