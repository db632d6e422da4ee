"""The commands that list and remove graphs, and verify and migrate a dataset."""

import warnings
from typing import Annotated, Any

import typer

from fst_neo4j import IRI, Database, Summary, connect
from fst_neo4j.cli.listings import ListingFormat, show_listing
from fst_neo4j.cli.naming import as_argument, existing
from fst_neo4j.cli.options import DEFAULT, DatasetName, Uri, tell, tell_notes
from fst_neo4j.engine import graph_management
from fst_neo4j.engine.opening import open_engine
from fst_neo4j.errors import quoted
from fst_neo4j.formats.report import counted
from fst_neo4j.model.names import graph_label
from fst_neo4j.schema.storage import FORMAT

commands = typer.Typer()

_COLUMNS = ("name", "statements", "vertices", "degrees", "crs", "bounds", "time")


@commands.command()
def graphs(
    format: ListingFormat = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """List the graphs, with their counts and extents."""
    with open_engine(uri, dataset=dataset) as engine:
        rows = [_described(*it) for it in graph_management.describe_graphs(engine.dataset)]
    show_listing(rows, _COLUMNS, ("statements", "vertices"), format)
    if not rows:
        tell(f"The dataset {quoted(dataset)} has no graphs. Add one with: fst-neo4j load FILE")


@commands.command()
def drop(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="GRAPH...", help=f"Short names or IRIs, or {DEFAULT}."),
    ] = None,
    graph: Annotated[str | None, typer.Option(help="The same as naming the graph.")] = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Remove graphs and all that they hold."""
    names = list(dict.fromkeys([*(names or ()), *([] if graph is None else [graph])]))
    if not names:
        raise typer.BadParameter(f"name a graph, or {DEFAULT} for the default graph")
    with open_engine(uri, dataset=dataset) as engine:
        doomed = [existing(Database(engine), name).name for name in names]
        graph_management.drop(engine.dataset, *doomed)
    tell(f"Dropped {', '.join(map(graph_label, doomed))}.")


@commands.command()
def check(uri: Uri = None, dataset: DatasetName = "default") -> None:
    """Verify the stored data. Prints each problem, and exits with 1 if there are any."""
    with connect(uri, dataset=dataset) as db, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        problems = db.check()
    tell_notes(it.message for it in caught)
    for problem in problems:
        print(problem)
    if problems:
        count = counted(len(problems), "problem")
        tell(f"Found {count}. Restore a backup, or drop the damaged graphs and load them again.")
        raise typer.Exit(1)
    tell("No problems found.")


@commands.command()
def migrate(uri: Uri = None, dataset: DatasetName = "default") -> None:
    """Bring a dataset that an earlier release stored up to the current format.

    Any other command does this too, the first time that a user who may write runs it.
    """
    with open_engine(uri, dataset=dataset) as engine:
        migrated, is_stored = engine.dataset.migrate(), engine.dataset.catalog().version
    if is_stored:
        state = "now" if migrated else "already"
        tell(f"The dataset {quoted(dataset)} is {state} in format {FORMAT}.")
    else:
        tell(f"The dataset {quoted(dataset)} holds nothing to migrate.")


def _described(name: IRI | None, crs: str, summary: Summary) -> dict[str, Any]:
    return {
        "name": as_argument(name),
        "iri": name,
        "statements": summary.statements,
        "vertices": summary.vertices,
        "degrees": summary.degrees,
        "crs": crs,
        "bounds": summary.bounds,
        "time": summary.time and str(summary.time),
    }
