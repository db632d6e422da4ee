"""Prints a list of things: a table on a terminal, and otherwise CSV or JSON."""

import csv
import json
import sys
from collections.abc import Collection, Mapping, Sequence
from enum import StrEnum
from typing import Annotated, Any

import typer

from fst_neo4j.model.places import number_text


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


ListingFormat = Annotated[
    Format | None, typer.Option("--format", help="Default: a table on a terminal, CSV otherwise.")
]


def show_listing(
    rows: Sequence[Mapping[str, Any]],
    columns: Sequence[str],
    numeric: Collection[str],
    format: Format | None,
) -> None:
    """JSON has all that the rows hold."""
    if format is Format.JSON:
        print(json.dumps(rows, indent=2, ensure_ascii=False))
        return
    cells = [[_cell(row[column]) for column in columns] for row in rows]
    if format is Format.TABLE or (format is None and sys.stdout.isatty()):
        _print_table(cells, columns, numeric)
    else:
        csv.writer(sys.stdout, lineterminator="\n").writerows([columns, *cells])


def _cell(value: object) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(number_text, value))}]"
    return "" if value is None else str(value)


def _print_table(cells: list[list[str]], columns: Sequence[str], numeric: Collection[str]) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False)
    for column in columns:
        table.add_column(column, justify="right" if column in numeric else "left", overflow="fold")
    for row in cells:
        table.add_row(*map(Text, row))
    Console().print(table)
