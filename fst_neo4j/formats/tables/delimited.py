"""Reads CSV and TSV, however they were saved, and writes them."""

import codecs
import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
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

    def rows() -> Iterator[Row]:
        with open_text(source, encoding) as text:
            yield from islice(_rows(text, delimiter), 1 if hint else 0, None)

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


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """The `csv` module reads what it can. A line that it refuses is read by `_tolerant`."""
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
                if any(cells := list(map(strip, raw))):
                    yield number, cells
                number += len(record)
                record.clear()
            return
        except csv.Error:
            # An open quote swallows the lines after it, which are rows of their own.
            again.extendleft(reversed(record[1:]))
            yield number, _tolerant(record[0].rstrip("\r\n"), delimiter)
            number += 1
            record.clear()


def _tolerant(line: str, delimiter: str) -> list[str]:
    """Takes spaces after a closing quote, and cells like `"Teich"@de` that nobody quoted again."""
    mark = re.escape(delimiter)
    cell = re.compile(
        rf' *(?:"((?:[^"]|"")*+)" *|("(?:[^"\\]|\\.)*+"[^{mark}]*)|([^"{mark}][^{mark}]*|))'
        rf"(?:{mark}|(\Z))"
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
