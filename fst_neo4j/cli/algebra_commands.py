"""The commands of the graph algebra, other than those that match a pattern."""

from collections.abc import Callable
from enum import StrEnum
from typing import Annotated

import typer

from fst_neo4j import Graph, connect
from fst_neo4j.cli.naming import existing, named, tell_written
from fst_neo4j.cli.options import DEFAULT, DatasetName, GraphName, Uri

commands = typer.Typer()


class By(StrEnum):
    LABEL = "label"
    EXTENT = "extent"


_GRAPH = f"A graph's short name or IRI, or {DEFAULT}."
Left = Annotated[str, typer.Argument(metavar="A", help=_GRAPH)]
Right = Annotated[str, typer.Argument(metavar="B", help=_GRAPH)]
Into = Annotated[str, typer.Option("--into", help="The graph to write the result to.")]
Replace = Annotated[bool, typer.Option("--replace", help="Overwrite that graph if it holds data.")]
Comparing = Annotated[
    By,
    typer.Option(
        "--by", help="Compare statements as wholes, or equal triples by where and when they hold."
    ),
]
Owl = Annotated[
    bool, typer.Option("--owl", help="Honour equivalentClass, equivalentProperty and inverseOf.")
]
Degree = Annotated[float, typer.Option("--degree", help="From 0 to 1.")]
PlaceBlur = Annotated[str | None, typer.Option(help="Such as '0.4 km', or '30 nmi..120 nmi'.")]
PlaceText = Annotated[str | None, typer.Option("--place", help="Such as 'coordinate(23, 84)'.")]


def _set_command(name: str, summary: str) -> None:
    @commands.command(name, help=summary)
    def command(
        left: Left,
        right: Right,
        into: Into,
        by: Comparing = By.LABEL,
        replace: Replace = False,
        uri: Uri = None,
        dataset: DatasetName = "default",
    ) -> None:
        _build(getattr(Graph, name), [left, right], into, uri, dataset, by=by, replace=replace)


_set_command("union", "Write what is in A or B, with the higher degree.")
_set_command("intersection", "Write what is in both A and B, with the lower degree.")
_set_command("difference", "Write the statements of A that B lacks.")


@commands.command()
def product(
    left: Left,
    right: Right,
    into: Into,
    replace: Replace = False,
    allow_large: Annotated[
        bool, typer.Option("--allow-large", help="Allow over a million vertices and statements.")
    ] = False,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Write the Cartesian product of A and B."""
    _build(
        Graph.product, [left, right], into, uri, dataset, replace=replace, allow_large=allow_large
    )


@commands.command()
def cut(
    source: Left,
    alpha: Annotated[float, typer.Argument(help="The lowest degree to keep.")],
    into: Into,
    replace: Replace = False,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Write the statements of A that have degree ALPHA or more."""
    _build(Graph.cut, [source], into, uri, dataset, alpha=alpha, replace=replace)


@commands.command()
def copy(
    source: Left,
    into: Into,
    replace: Replace = False,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Write a copy of A."""
    _build(Graph.copy, [source], into, uri, dataset, replace=replace)


@commands.command()
def closure(
    source: Left,
    into: Into,
    replace: Replace = False,
    owl: Owl = False,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Write A with all that its RDFS schema derives."""
    _build(Graph.closure, [source], into, uri, dataset, replace=replace, owl=owl)


@commands.command()
def is_subgraph(
    left: Left,
    right: Right,
    partial: Annotated[bool, typer.Option("--partial", help="Allow lower degrees in A.")] = False,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Print whether A lies in B."""
    _compare(Graph.is_subgraph, left, right, uri, dataset, partial=partial)


@commands.command()
def is_isomorphic(
    left: Left, right: Right, uri: Uri = None, dataset: DatasetName = "default"
) -> None:
    """Print whether A and B differ only in the labels of blank nodes."""
    _compare(Graph.is_isomorphic, left, right, uri, dataset)


@commands.command()
def entails(
    left: Left, right: Right, owl: Owl = False, uri: Uri = None, dataset: DatasetName = "default"
) -> None:
    """Print whether B follows from A."""
    _compare(Graph.entails, left, right, uri, dataset, owl=owl)


@commands.command()
def insert_vertex(
    term: str,
    degree: Degree = 1.0,
    place: PlaceText = None,
    place_blur: PlaceBlur = None,
    graph: GraphName = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """State a vertex's degree and place."""
    with connect(uri, dataset=dataset) as db:
        print(named(db, graph).insert_vertex(term, degree, place, place_blur=place_blur))


@commands.command()
def insert_edge(
    subject: str,
    predicate: str,
    object: str,
    degree: Degree = 1.0,
    place: PlaceText = None,
    time: Annotated[str | None, typer.Option(help="Such as 2018-03-17/2019.")] = None,
    place_blur: PlaceBlur = None,
    time_blur: Annotated[str | None, typer.Option(help="Such as '10 d'.")] = None,
    graph: GraphName = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Set the degree of a statement between two vertices."""
    with connect(uri, dataset=dataset) as db:
        edge = subject, predicate, object, degree, place, time
        print(existing(db, graph).insert_edge(*edge, place_blur=place_blur, time_blur=time_blur))


@commands.command()
def delete_vertices(
    terms: Annotated[list[str] | None, typer.Argument(help="The vertices to remove.")] = None,
    named: Annotated[
        list[str] | None, typer.Option("--terms", help="The same, as an option.")
    ] = None,
    within: Annotated[str | None, typer.Option(help="Or else those in this place.")] = None,
    graph: GraphName = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Remove vertices and their statements."""
    terms = [*(terms or ()), *(named or ())]
    if bool(terms) == (within is not None):
        raise typer.BadParameter("give either some terms or --within")
    with connect(uri, dataset=dataset) as db:
        print(existing(db, graph).delete_vertices(terms or None, within))


@commands.command()
def delete_edges(
    predicates: Annotated[
        list[str] | None, typer.Argument(help="The predicates whose statements to remove.")
    ] = None,
    named: Annotated[
        list[str] | None, typer.Option("--predicates", help="The same, as an option.")
    ] = None,
    during: Annotated[str | None, typer.Option(help="Or else those during this time.")] = None,
    graph: GraphName = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Remove statements, and keep their vertices."""
    predicates = [*(predicates or ()), *(named or ())]
    if bool(predicates) == (during is not None):
        raise typer.BadParameter("give either some predicates or --during")
    with connect(uri, dataset=dataset) as db:
        print(existing(db, graph).delete_edges(predicates or None, during))


def _build(
    operation: Callable[..., Graph],
    operands: list[str],
    into: str,
    uri: str | None,
    dataset: str,
    **options: object,
) -> None:
    with connect(uri, dataset=dataset) as db:
        graphs = [existing(db, name) for name in operands]
        tell_written(operation(*graphs, into=named(db, into), **options))


def _compare(
    comparison: Callable[..., bool],
    left: str,
    right: str,
    uri: str | None,
    dataset: str,
    **options: object,
) -> None:
    with connect(uri, dataset=dataset) as db:
        answer = comparison(existing(db, left), existing(db, right), **options)
    print("true" if answer else "false")
