"""The `work` command."""

from dataclasses import asdict, fields
from typing import Annotated, Any

import typer

from fst_neo4j.cli.listings import ListingFormat, show_listing
from fst_neo4j.cli.options import Uri, tell
from fst_neo4j.engine.opening import open_engine
from fst_neo4j.engine.running_work import RunningWork, end_work, running_work

commands = typer.Typer()


@commands.command()
def work(
    end: Annotated[
        str | None, typer.Option(metavar="ID", help="End this work, and undo its changes.")
    ] = None,
    format: ListingFormat = None,
    uri: Uri = None,
    dataset: Annotated[
        str | None, typer.Option(help="List only this dataset's work. Default: all datasets.")
    ] = None,
) -> None:
    """List the running queries and writes of all processes, or end one."""
    with open_engine(uri) as engine:
        if end is not None:
            ended = end_work(engine.dataset.connection, end)
            tell(f"Ended {ended.doing} by {ended.process}.")
            return
        running = running_work(engine.dataset.connection)
    rows = [_row(it) for it in running if dataset in (None, it.dataset)]
    show_listing(rows, [it.name for it in fields(RunningWork)], ("seconds", "silent"), format)
    if not rows:
        tell("Nothing is running.")


def _row(it: RunningWork) -> dict[str, Any]:
    return asdict(it) | {
        "since": f"{it.since:%Y-%m-%dT%H:%M:%SZ}",
        "seconds": round(it.seconds),
        "silent": None if it.silent is None else round(it.silent),
    }
