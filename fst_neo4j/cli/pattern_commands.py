"""The commands that match a pattern: `select`, `project`, `join` and `left-join`."""

from collections.abc import Iterator
from typing import Annotated, Any

import typer

from fst_neo4j import Database, Graph, Literal, Row
from fst_neo4j.api.graph import Matches
from fst_neo4j.cli.algebra_commands import Left, Replace, Right
from fst_neo4j.cli.naming import existing, named, tell_written
from fst_neo4j.cli.options import DatasetName, GraphName, Uri
from fst_neo4j.cli.query_commands import Timeout, read_request
from fst_neo4j.cli.showing import check_output, show
from fst_neo4j.engine.core import Engine
from fst_neo4j.engine.opening import open_engine
from fst_neo4j.model.degrees import DEGREE_COLUMN, degree_literal
from fst_neo4j.model.vocabulary import INTEGER
from fst_neo4j.results.answers import Answer
from fst_neo4j.results.rows import Column

commands = typer.Typer()

_PATTERN = "The inside of a WHERE group: the text, its file, or - for standard input."
Pattern = Annotated[str, typer.Argument(metavar="PATTERN", help=_PATTERN)]
LeftPattern = Annotated[str, typer.Argument(metavar="A_PATTERN", help=_PATTERN)]
RightPattern = Annotated[str, typer.Argument(metavar="B_PATTERN", help="Likewise, for B.")]
Threshold = Annotated[float, typer.Option(help="The lowest degree that counts; 0 is any above it.")]
Into = Annotated[
    str | None, typer.Option("--into", "--save", help="Also write the subgraphs to this graph.")
]
Format = Annotated[
    str | None,
    typer.Option(help="table, csv, tsv, json, xml, geojson or parquet. Default: a table or CSV."),
]
Statements = Annotated[
    bool, typer.Option("--statements", help="List each match's statements, not its variables.")
]


@commands.command()
def select(
    pattern: Pattern,
    threshold: Threshold = 0,
    statements: Statements = False,
    format: Format = None,
    into: Into = None,
    replace: Replace = False,
    timeout: Timeout = None,
    graph: GraphName = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """List the subgraphs that match a pattern, best first."""
    text = read_request(pattern)
    with open_engine(uri, dataset=dataset) as engine:
        db = Database(engine)
        matches = existing(db, graph).select(text, threshold, timeout=timeout)
        _deliver(engine, matches, statements, format, into, replace)


@commands.command()
def project(
    pattern: Pattern,
    keep: Annotated[
        list[str], typer.Option(help="A variable to keep. Repeat it, or put commas between them.")
    ],
    threshold: Threshold = 0,
    statements: Statements = False,
    format: Format = None,
    into: Into = None,
    replace: Replace = False,
    timeout: Timeout = None,
    graph: GraphName = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """List the matches, cut down to some variables and the statements between them."""
    text, names = read_request(pattern), " ".join(keep).replace(",", " ").split()
    with open_engine(uri, dataset=dataset) as engine:
        db = Database(engine)
        matches = existing(db, graph).project(text, names, threshold, timeout=timeout)
        _deliver(engine, matches, statements, format, into, replace)


def _join_command(name: str, summary: str) -> None:
    @commands.command(name.replace("_", "-"), help=summary)
    def command(
        left: Left,
        right: Right,
        left_pattern: LeftPattern,
        right_pattern: RightPattern,
        threshold: Threshold = 0,
        statements: Statements = False,
        format: Format = None,
        into: Into = None,
        replace: Replace = False,
        timeout: Timeout = None,
        uri: Uri = None,
        dataset: DatasetName = "default",
    ) -> None:
        texts = read_request(left_pattern), read_request(right_pattern)
        with open_engine(uri, dataset=dataset) as engine:
            db = Database(engine)
            graphs = existing(db, left), existing(db, right)
            matches = getattr(Graph, name)(*graphs, *texts, threshold, timeout=timeout)
            _deliver(engine, matches, statements, format, into, replace)


_join_command("join", "Pair the matches in A and B that agree in their shared variables.")
_join_command("left_join", "Like join, but also keep the matches in A that are in no pair.")


def _deliver(
    engine: Engine,
    matches: Matches,
    statements: bool,
    format: str | None,
    into: str | None,
    replace: bool,
) -> None:
    names, rows = _statement_rows(matches) if statements else _binding_rows(matches)
    columns = {name: Column(i, lambda term: term) for i, name in enumerate(names)}
    columns[DEGREE_COLUMN] = Column(len(names), degree_literal)
    table = (Row(columns, it) for it in rows)
    prefixes = engine.dataset.catalog(cached=True).prefixes
    answer = Answer("SELECT", list(columns), table, lambda: matches.notes, prefixes)
    check_output(format)
    # Saving comes first, because a reader may leave the output early.
    if into is not None:
        tell_written(matches.save(named(Database(engine), into), replace=replace))
    show(answer, format)


def _binding_rows(matches: Matches) -> tuple[list[str], Iterator[list[Any]]]:
    names = matches.variables
    return names, ([*map(it.bindings.get, names), it.degree] for it in matches)


def _statement_rows(matches: Matches) -> tuple[list[str], Iterator[list[Any]]]:
    return ["match", "subject", "predicate", "object", "degree", "place", "time"], (
        [
            Literal(str(number), INTEGER),
            *it[:3],
            degree_literal(it.degree),
            *(extent and extent.literal() for extent in (it.place, it.time)),
            match.degree,
        ]
        for number, match in enumerate(matches, start=1)
        for it in match.statements
    )
