"""Reads and writes a table with one JSON object a line. A JSON array of objects is read too."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, Any

from fst_neo4j.errors import DataError
from fst_neo4j.formats.cell_values import cell_text
from fst_neo4j.formats.io.decoding import find_encoding, open_text
from fst_neo4j.formats.io.json_text import JsonText, Numeral, decode_exactly
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.tables.table import Row, Table, Unreadable


def json_table(source: Source, load: LoadContext) -> Table:
    load.options.allow_all_but(("delimiter", "sheet"), "JSON")
    encoding = find_encoding(source, load.options.layout.encoding, load.warn)
    with open_text(source, encoding) as text:
        is_array = text.read(4096).lstrip().startswith("[")

    def lines() -> Iterator[tuple[int, str]]:
        with open_text(source, encoding, None) as text:
            if is_array:
                yield from JsonText(text.read(), source).items()
            else:
                yield from (it for it in enumerate(text, 1) if it[1].strip())

    keys: dict[str, None] = {}
    for _, line in lines():
        if isinstance(record := _record(line), dict):
            keys.update(dict.fromkeys(record))
    if not keys and (first := next(lines(), None)):
        raise DataError(
            "this is not a JSON object on one line",
            hint="Write one object a line, or an array of objects.",
            where=source.at(first[0]),
        )

    def rows() -> Iterator[Row]:
        for number, line in lines():
            record = _record(line)
            if isinstance(record, str):
                yield number, Unreadable([line.strip()], record, "Write one JSON object a line.")
            elif any(cells := [_cell(record.get(key), key, line) for key in keys]):
                yield number, cells

    columns = [key.strip() for key in keys] or ["subject", "predicate", "object"]
    return Table(source.name, rows, columns, unit="line")


def write_json_lines(columns: Sequence[str], rows: Iterable[Sequence[Any]], out: IO[bytes]) -> None:
    for row in rows:
        record = dict(zip(columns, row, strict=True))
        filled = {key: it for key, it in record.items() if it is not None or key in columns[:3]}
        out.write(json.dumps(filled, ensure_ascii=False).encode() + b"\n")


def _record(line: str) -> dict[str, Any] | str:
    """The line's object, or else what is wrong with it."""
    try:
        record = decode_exactly(line)
    except ValueError as error:
        return f"this is not JSON: {getattr(error, 'msg', error)}"
    return record if isinstance(record, dict) else "this is not a JSON object"


def _cell(value: object, key: str, line: str) -> str:
    if isinstance(value, Numeral):
        return str(value)
    return cell_text(json.loads(line)[key] if isinstance(value, dict | list) else value)
