"""How the commands name graphs, in their arguments and in what they print."""

from fst_neo4j import IRI, Database, DataError, Graph
from fst_neo4j.cli.options import DEFAULT, graph_name, tell
from fst_neo4j.errors import quoted
from fst_neo4j.formats.report import counted
from fst_neo4j.model.names import graph_iri, graph_label


def named(db: Database, name: str | None) -> Graph:
    return db.graph(graph_name(name))


def existing(db: Database, name: str | None) -> Graph:
    """A misspelt name would otherwise pass for an empty graph."""
    graph = named(db, name)
    if graph.name is not None and graph.name not in [it.name for it in db.graphs()]:
        raise DataError(
            f"there is no graph {quoted(graph_label(graph.name))}",
            hint="See which there are with: fst-neo4j graphs",
        )
    return graph


def as_argument(name: IRI | None) -> str:
    """The name that the commands take. One that a spreadsheet would compute is given in full."""
    if name is None:
        return DEFAULT
    short = graph_label(name)
    plain = short[:1].isalnum() and short != DEFAULT and graph_iri(str(short)) == name
    return short if plain else name


def tell_written(graph: Graph) -> None:
    tell(f"Wrote {counted(len(graph), 'statement')} to {graph_label(graph.name)}.")
