"""Reads CSV and TSV, however they were saved, and writes them."""

import codecs
import csv
import re
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import IO, Any

from fst_neo4j.errors import DataError
from fst_neo4j.formats.io.decoding import find_encoding, open_text
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.tables.headers import names_fields
from fst_neo4j.formats.tables.table import Row, Table, Unreadable

_DELIMITERS = "\t;,|"
_SAMPLE_LINES = 200
_LONGEST_CELL = 1 << 26
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_QUOTED = re.compile(r'"((?>(?:[^"]++|"")*))"')
_AS_TEXT = (
    "A quotation mark that opens a cell and is not closed in it was read as text, here and in any "
    "later rows."
)
_AS_CELL = (
    "A quoted cell takes in lines that look like rows, here and perhaps further on. If they are "
    'rows, put the cell that starts with a quotation mark in quotes, and write that mark twice: "".'
)


def delimited_table(source: Source, load: LoadContext, usual: str) -> Table:
    layout = load.options.layout
    _refuse_binary(source)
    encoding = find_encoding(source, layout.encoding, load.warn)
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    with open_text(source, encoding) as text:
        sample = list(islice(text, _SAMPLE_LINES))
    hint = _EXCEL_HINT.fullmatch(sample[0]) if sample else None
    delimiter = layout.delimiter or (hint[1] if hint else _likeliest_delimiter(sample, usual))
    load.explanation.append(
        f"Its encoding is {encoding.removesuffix('-sig')}, and its delimiter {delimiter!r}."
    )

    width = _usual_width(sample, delimiter)
    first_lines: dict[str, int] = {}

    def doubt(number: int, message: str) -> None:
        load.warn(f"{source.name}, line {first_lines.setdefault(message, number)}: {message}")

    def rows() -> Iterator[Row]:
        with open_text(source, encoding) as text:
            yield from islice(_rows(text, delimiter, width, doubt), 1 if hint else 0, None)

    return Table(source.name, rows, unit="line", delimiter=delimiter)


def _refuse_binary(source: Source) -> None:
    head = source.head(8)
    if head.startswith((b"\xd0\xcf\x11\xe0", b"PK\x03\x04", b"%PDF", b"\xfd7zXZ", b"BZh91AY")):
        raise DataError(
            "this is a workbook, an archive or another binary file, and not text",
            hint="Unpack it, or save it as CSV or with the extension .xlsx.",
            where=source.name,
        )


def _likeliest_delimiter(sample: list[str], usual: str) -> str:
    """The one that gives a known header, or else the same width to most rows."""

    def merit(delimiter: str) -> tuple[bool, int, bool, bool]:
        rows = [cells for _, cells in _rows(sample, delimiter)]
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        return (
            any(len(cells) > 1 and names_fields(cells) for cells in rows),
            max(widths.values(), default=0),
            # In `1;0,5` the comma is a decimal mark. A tab or semicolon is never one.
            bool(widths) and delimiter in "\t;",
            delimiter == usual,
        )

    best = max(_DELIMITERS, key=merit)
    # Lists of edges often have only spaces between their columns.
    aligned = {len(line.split()) for line in sample if line.strip() and line[0] not in "#%"}
    return " " if not merit(best)[1] and len(aligned) == 1 and min(aligned) > 1 else best


def _usual_width(sample: list[str], delimiter: str) -> int:
    """By the rows that no quotation mark casts doubt on, or else by the first line."""
    whole = [cells for _, cells in _rows(sample, delimiter) if "\n" not in "".join(cells)]
    widths = Counter(len(cells) for cells in whole if len(cells) > 1)
    first = sample[0].count(delimiter) + 1 if sample else 0
    return max(widths, key=lambda it: (widths[it], it), default=first)


def _rows(
    lines: Iterable[str],
    delimiter: str,
    width: int = 0,
    doubt: Callable[[int, str], None] = lambda *_: None,
) -> Iterator[Row]:
    """The `csv` module reads what it can. A line that it refuses is read by `_tolerant`.

    With the table's `width`, a stray quotation mark is told from one that opens a cell.
    """
    remaining = iter(lines)
    again: deque[str] = deque()
    record: list[str] = []

    def feed() -> Iterator[str]:
        while line := again.popleft() if again else next(remaining, ""):
            record.append(line)
            yield line

    number, strip = 1, str.strip
    while True:
        try:
            for raw in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True):
                if (len(record) > 1 or len(raw) < width) and width > 1:
                    if _are_rows(record, raw, delimiter, width):
                        raise csv.Error
                    if _may_be_rows(record, raw, delimiter, width):
                        doubt(number, _AS_CELL)
                if any(cells := list(map(strip, raw))):
                    yield number, cells
                number += len(record)
                record.clear()
            return
        except csv.Error:
            # An open quote swallows the lines after it, which are rows of their own.
            again.extendleft(reversed(record[1:]))
            line = record[0].rstrip("\r\n")
            cells = _tolerant(line, delimiter)
            # Many programs write tabs between cells, and never quote one.
            is_short = type(cells) is Unreadable or len(cells) < width
            if delimiter == "\t" and is_short and line.count("\t") + 1 >= width > 1:
                cells = [_unquoted(cell.strip()) for cell in line.split("\t")]
                doubt(number, _AS_TEXT)
            yield number, cells
            number += 1
            record.clear()


def _are_rows(lines: list[str], cells: list[str], delimiter: str, width: int) -> bool:
    """Whether each line is a whole row, and the cells that they give together are unlikely."""
    whole = all(it.count(delimiter) + 1 == width for it in lines if it.strip())
    return whole and (delimiter == "\t" or (len(lines) > 1 and len(cells) != width))


def _may_be_rows(lines: list[str], cells: list[str], delimiter: str, width: int) -> bool:
    if len(lines) == 1:
        return False
    if delimiter == "\t":
        return any("\t" in cell and ("\n" in cell or "\r" in cell) for cell in cells)
    # Prose has commas too, but seldom those of a row in line after line.
    first, *rest = (_QUOTED.sub("", it).count(delimiter) + 1 for it in lines if it.strip())
    least = min(width, max(width - 2, 3))
    return first >= least and 2 * sum(least <= it <= width for it in rest) >= len(rest)


def _unquoted(cell: str) -> str:
    found = _QUOTED.fullmatch(cell)
    return found[1].replace('""', '"').strip() if found else cell


def _tolerant(line: str, delimiter: str) -> list[str]:
    """Takes spaces after a closing quote, and cells like `"Teich"@de` that nobody quoted again."""
    mark = re.escape(delimiter)
    cell = re.compile(
        rf' *(?:"((?>(?:[^"]++|"")*))" *|("(?>(?:[^"\\]++|\\.)*)"[^{mark}]*)'
        rf'|([^"{mark}][^{mark}]*|))(?:{mark}|(\Z))'
    )
    cells, position = [], 0
    while (found := cell.match(line, position)) and not (found[3] or "").lstrip().startswith('"'):
        in_quotes, term, bare, end = found.groups()
        cells.append((term or bare or (in_quotes or "").replace('""', '"')).strip())
        if end is not None:
            return cells
        position = found.end()
    return Unreadable(
        line.split(delimiter),
        "a quotation mark is never closed",
        'Close it. Inside a quoted cell, write a quotation mark twice: "".',
    )


def write_delimited(
    columns: Sequence[str], rows: Iterable[Sequence[Any]], out: IO[bytes], delimiter: str
) -> None:
    writer = csv.writer(codecs.getwriter("utf-8")(out), delimiter=delimiter, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(rows)
