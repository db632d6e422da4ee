"""The `find` command."""

from typing import Annotated

import typer

from fst_neo4j import Database, Literal
from fst_neo4j.cli.naming import as_argument, existing
from fst_neo4j.cli.options import DatasetName, GraphName, Uri, tell
from fst_neo4j.engine.opening import open_engine
from fst_neo4j.engine.search import finding
from fst_neo4j.errors import quoted
from fst_neo4j.model.names import graph_label

commands = typer.Typer()

_MOST_GRAPHS_NAMED = 5


@commands.command()
def find(
    words: Annotated[list[str], typer.Argument(metavar="WORDS...", help="A name, or part of one.")],
    limit: Annotated[int, typer.Option(min=1, help="The most to list.")] = finding.USUAL_LIMIT,
    graph: GraphName = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """List the vertices with a name or label, best first, as a query spells them."""
    text = " ".join(words)
    with open_engine(uri, dataset=dataset) as engine:
        db = Database(engine)
        name = existing(db, graph).name
        found = finding.find(engine.dataset, name, text, limit)
        others = [] if found else [as_argument(it.name) for it in db.graphs() if it.name != name]
    for it in found:
        print(f"{it.spelling}\t{Literal(it.label)}" if it.label else it.spelling)
    if len(found) == limit:
        tell("There may be more. Raise --limit to see them.")
    if not found:
        tell(f"Nothing in {graph_label(name)} has a name or label like {quoted(text)}.")
    if others:
        tell(f"To search another graph, pass --graph: {', '.join(others[:_MOST_GRAPHS_NAMED])}")
