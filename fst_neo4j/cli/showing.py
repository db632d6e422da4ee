"""Prints answers: a table on a terminal, and otherwise the format that was asked for."""

import re
import sys
from itertools import islice

import typer

from fst_neo4j.cli.options import tell, tell_notes
from fst_neo4j.formats.kinds import PARQUET
from fst_neo4j.formats.report import counted
from fst_neo4j.results.answers import Answer

# A table needs all its rows to size its columns, so a long answer is printed as several.
_ROWS_PER_TABLE = 1000
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def check_output(format: str | None) -> None:
    if _is_parquet(format) and sys.stdout.isatty():
        raise typer.BadParameter(
            "Parquet cannot be shown on a terminal. Send it to a file: > answer.parquet",
            param_hint="--format",
        )


def show(answer: Answer, format: str | None, *, why: bool = False) -> None:
    check_output(format)
    is_table = format == "table" or (format is None and sys.stdout.isatty())
    answer = answer.with_why(for_people=is_table) if why else answer
    if is_table and why:
        _print_derivations(answer)
    elif is_table:
        _print_table(answer)
    elif _is_parquet(format):
        from fst_neo4j.results.arrow_tables import parquet_bytes

        sys.stdout.buffer.write(parquet_bytes(answer.flat()))
    else:
        format = format or ("turtle" if answer.form == "CONSTRUCT" else "csv")
        # CSV has line ends of its own, which Windows must not double.
        sys.stdout.reconfigure(newline="")  # type: ignore[union-attr]
        sys.stdout.writelines(answer.text(format, for_spreadsheets=True))
    sys.stdout.flush()
    tell_notes(answer.notes)


def _is_parquet(format: str | None) -> bool:
    return str(format).lower() == PARQUET.name


def _harmless(text: str) -> str:
    """A stored text must not be able to send commands to the terminal."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def _print_derivations(answer: Answer) -> None:
    """Each row on a line, and its statements below it. A column would fold them."""
    from fst_neo4j.results.display import cell_text

    *names, why = answer.variables
    if answer.form == "ASK":
        print(str(bool(answer)).lower())
    for row in answer:
        if answer.form != "ASK":
            cells = (f"{it}={cell_text(row[it], answer.prefixes)}" for it in names)
            print(_harmless("  ".join(cells)))
        for line in filter(None, row[why].split("\n")):
            print("  " + _harmless(line))
    if answer.form != "ASK":
        tell(counted(len(answer), "row"))


def _print_table(answer: Answer) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table
    from rich.text import Text

    from fst_neo4j.results.display import cell_text

    def cell(value: object) -> Text:
        return Text(_harmless(cell_text(value, answer.prefixes)))

    names, rows = answer.table()
    console, count = Console(highlight=False), 0
    while (page := list(islice(rows, _ROWS_PER_TABLE))) or not count:
        columns = (Column(Text(name), overflow="fold") for name in names)
        table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False)
        for row in page:
            table.add_row(*map(cell, row))
        console.print(table)
        count += len(page)
        if not page:
            break
    if answer.form != "ASK":
        tell(counted(count, "row"))
