"""The options that most commands share."""

import sys
from collections.abc import Iterable
from typing import Annotated

import typer

DEFAULT = "DEFAULT"
"""Names the default graph, as in SPARQL."""


def graph_name(argument: str | None) -> str | None:
    return None if argument == DEFAULT else argument


Uri = Annotated[
    str | None,
    typer.Option(
        "--uri",
        help="The Neo4j to use, with NEO4J_USERNAME and NEO4J_PASSWORD. "
        "Default: NEO4J_URI, or else the managed server.",
    ),
]
DatasetName = Annotated[
    str, typer.Option("--dataset", help="Datasets in one database never see each other.")
]
GraphName = Annotated[
    str | None,
    typer.Option(
        "--graph",
        help="A graph's short name or IRI. Default: the default graph.",
        callback=graph_name,
    ),
]


def tell(message: str) -> None:
    """Progress and notes go to standard error, so that results can be piped."""
    print(message, file=sys.stderr)


def tell_notes(notes: Iterable[object]) -> None:
    for note in notes:
        tell(f"note: {note}")
