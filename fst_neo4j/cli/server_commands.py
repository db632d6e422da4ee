"""`server start`, `stop` and `status`: the managed Neo4j."""

import json
import os
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from fst_neo4j.cli.options import tell

if TYPE_CHECKING:
    from fst_neo4j.managed.server import ManagedServer

commands = typer.Typer()
server = typer.Typer(
    help="Start, stop or inspect the managed Neo4j, whose data is in FST_NEO4J_HOME.",
    no_args_is_help=True,
)
commands.add_typer(server, name="server")

# Scripts may pass these two to every command. One server holds all datasets.
UnusedUri = Annotated[str | None, typer.Option("--uri", hidden=True)]
UnusedDataset = Annotated[str | None, typer.Option("--dataset", hidden=True)]


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


@server.command()
def start(uri: UnusedUri = None, dataset: UnusedDataset = None) -> None:
    """Start it now. Any command that needs it starts it too."""
    managed = _managed(uri)
    running = managed.running()
    if (state := managed.start()) == running:
        tell(f"Neo4j already runs at {state.uri}.")


@server.command()
def stop(uri: UnusedUri = None, dataset: UnusedDataset = None) -> None:
    """Stop it. Its data is kept."""
    tell("Neo4j has stopped." if _managed(uri).stop() else "Neo4j is not running.")


@server.command()
def status(
    format: Annotated[Format, typer.Option(help="How to print it.")] = Format.TEXT,
    uri: UnusedUri = None,
    dataset: UnusedDataset = None,
) -> None:
    """Say whether it runs, where, and how to log in."""
    from fst_neo4j.managed.home import USERNAME

    managed = _managed(uri)
    state = managed.running()
    profile = {
        "running": state is not None,
        "pid": state and state.pid,
        "version": state and state.version,
        "uri": state and state.uri,
        "browser_url": state and state.browser_url,
        "username": USERNAME,
        "password_file": str(managed.home.password_file),
        "home": str(managed.home.path),
    }
    if format is Format.JSON:
        print(json.dumps(profile, indent=2))
        return
    for name, value in (profile | {"running": "yes" if state else "no"}).items():
        if value is not None:
            print(f"{name.replace('_', ' '):<15}{value}")


def _managed(uri: str | None) -> "ManagedServer":
    from fst_neo4j.managed.server import ManagedServer

    if uri:
        raise typer.BadParameter("this command is for the managed Neo4j only", param_hint="--uri")
    if os.environ.get("NEO4J_URI"):
        tell("note: NEO4J_URI is set, so other commands use that server instead of this one")
    return ManagedServer()
