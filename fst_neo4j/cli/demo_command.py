"""The `demo` command."""

import shlex
import textwrap

import typer

from fst_neo4j.api.database import Database
from fst_neo4j.cli.options import DatasetName, Uri, tell
from fst_neo4j.cli.showing import show
from fst_neo4j.compiler.request import Request
from fst_neo4j.deadlines import NO_DEADLINE
from fst_neo4j.engine.core import Engine
from fst_neo4j.engine.opening import open_engine
from fst_neo4j.model.terms import BlankNode
from fst_neo4j.resources import folder

commands = typer.Typer()

# Paper 1 takes degrees of latitude for kilometres, so its answers come out on a plane.
_GRAPHS = {"people": "planar", "flight": "wgs84"}


@commands.command()
def demo(uri: Uri = None, dataset: DatasetName = "default") -> None:
    """Load the examples, and show the paper's query with its algebra, Cypher and answers."""
    with open_engine(uri, dataset=dataset) as engine:
        database = Database(engine)
        if not all(_load_example(database, name, crs) for name, crs in _GRAPHS.items()):
            tell(f"A graph of yours has an example's name, so the demo uses {dataset}-demo.")
            demo(uri, f"{dataset}-demo")
            return
        _ask(engine, "The flight of Zhu et al. (2020), by altitude, place and time", "flight.rq")
        _ask(engine, "Example 9 of Zhu, Meng and Mi (2022)", "example9.rq", explained=True)
    options = "" if dataset == "default" else f" --dataset {shlex.quote(dataset)}"
    asked = "'SELECT * { ?x ex:live_in ?c ?l ?t } WITH 0'"
    tell(
        f"\nNext:\n  fst-neo4j query{options} --graph people {asked}\n"
        f"  fst-neo4j load your.csv --dry-run\n  fst-neo4j serve{options}"
    )


def _load_example(database: Database, name: str, crs: str) -> bool:
    """False if a graph of that name holds anything else. That is the user's, and is left alone."""
    file = folder("examples") / f"{name}.csv"
    with database.transaction():
        graph, example = database.graph(name), database.graph(BlankNode.fresh().label, crs=crs)
        example.load(file)
        if next(graph.vertices(), None) is None:
            example.copy(name, replace=True)
            tell(f"Loaded {file.name} into the graph {name}.")
        is_there = graph.crs == crs and example.is_isomorphic(graph)
        example.drop()
    return is_there


def _ask(engine: Engine, title: str, file: str, *, explained: bool = False) -> None:
    text = (folder("examples") / file).read_text(encoding="utf-8")
    print(f"\n{title}\n{'=' * len(title)}\n\n{textwrap.indent(text, '  ')}")
    if explained:
        print(f"{engine.explain(Request(text), NO_DEADLINE)}\n")
    print("Answers")
    show(engine.query(Request(text), NO_DEADLINE), "table")
