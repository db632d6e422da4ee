"""The `fst-neo4j` command: a thin layer over the Python API."""

import gc
import os
import sys
import warnings
from typing import Annotated

import typer

from fst_neo4j.cli import (
    algebra_commands,
    browser_command,
    claim_commands,
    dataset_commands,
    demo_command,
    file_commands,
    find_command,
    import_command,
    pattern_commands,
    query_commands,
    serve_command,
    server_commands,
    work_command,
)
from fst_neo4j.cli.options import tell_notes
from fst_neo4j.errors import FstError, ServerError

BAD_INPUT = 1
SERVER_AT_FAULT = 3

app = typer.Typer(
    help="Ask about degree, place and time together: SPARQL on Neo4j.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for module in (
    demo_command,
    file_commands,
    import_command,
    query_commands,
    find_command,
    dataset_commands,
    work_command,
    algebra_commands,
    claim_commands,
    pattern_commands,
    server_commands,
    serve_command,
    browser_command,
):
    app.add_typer(module.commands)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"fst-neo4j {version('fst-neo4j')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    pass


def main() -> None:
    # What was imported stays to the end, and looking through it takes a fifth of a short command.
    gc.freeze()
    gc.set_threshold(50_000)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    warnings.showwarning = lambda message, *_, **__: tell_notes([message])
    try:
        app(prog_name="fst-neo4j")
    except FstError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(SERVER_AT_FAULT if isinstance(error, ServerError) else BAD_INPUT)
    except BrokenPipeError:
        # The reader left, as `head` does. Python would otherwise complain when it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT)
