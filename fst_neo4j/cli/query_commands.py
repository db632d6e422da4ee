"""The commands `query`, `update` and `explain`."""

import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from fst_neo4j.cli.options import DatasetName, GraphName, Uri, tell, tell_notes
from fst_neo4j.cli.showing import check_output, show
from fst_neo4j.compiler.request import Request
from fst_neo4j.deadlines import Deadline
from fst_neo4j.engine.core import Engine
from fst_neo4j.engine.edits import cell_reader
from fst_neo4j.engine.opening import open_engine
from fst_neo4j.errors import DataError, QueryError, quoted
from fst_neo4j.formats.io.decoding import marked_encoding
from fst_neo4j.literals.cells import plain_value
from fst_neo4j.model.names import graph_iri
from fst_neo4j.model.terms import Literal, Term

commands = typer.Typer()

Text = Annotated[
    str,
    typer.Argument(
        metavar="TEXT|FILE|-", help="The request itself, its file, or - for standard input."
    ),
]
Params = Annotated[
    list[str] | None,
    typer.Option(
        "--param",
        metavar="NAME=VALUE",
        help='Bind a variable to a term as in Turtle (ex:Person1, <…>, "7"), a number, boolean, '
        "date or quantity, or else to text.",
    ),
]
Base = Annotated[str | None, typer.Option(help="The IRI that relative ones are resolved against.")]
Strict = Annotated[bool, typer.Option("--strict", help="Standard SPARQL only.")]
Timeout = Annotated[float | None, typer.Option(help="Stop after this many seconds.", min=0.001)]

_RESULT_FORMATS = (
    "table, csv, tsv, json, xml, geojson or parquet; for a graph, parquet, turtle or other RDF"
)


@commands.command()
def query(
    request: Text,
    format: Annotated[
        str | None,
        typer.Option(
            help=f"{_RESULT_FORMATS}. Default: a table on a terminal, else CSV or Turtle."
        ),
    ] = None,
    why: Annotated[
        bool, typer.Option("--why", help="Add the statements and claims that each row rests on.")
    ] = False,
    param: Params = None,
    base: Base = None,
    strict: Strict = False,
    timeout: Timeout = None,
    graph: GraphName = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Answer a SELECT, ASK, CONSTRUCT or DESCRIBE."""
    check_output(format)
    with _asking(request, param, base, strict, graph, uri, dataset) as (engine, asked):
        answer = engine.query(replace(asked, why=why, with_claims=why), Deadline(timeout))
        show(answer, format, why=why)


@commands.command()
def update(
    request: Text,
    param: Params = None,
    base: Base = None,
    strict: Strict = False,
    timeout: Timeout = None,
    graph: GraphName = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Carry out a SPARQL update, wholly or not at all."""
    with _asking(request, param, base, strict, graph, uri, dataset) as (engine, asked):
        report = engine.update(asked, Deadline(timeout))
    tell_notes(report.notes)
    tell(str(report))


@commands.command()
def explain(
    request: Text,
    format: Annotated[
        str,
        typer.Option(
            help="text; json; cypher, to paste into Neo4j Browser; "
            "or sparql, for FSA-SPARQL as standard SPARQL."
        ),
    ] = "text",
    analyze: Annotated[
        bool, typer.Option("--analyze", help="Run the pattern, and count and time each operator.")
    ] = False,
    param: Params = None,
    base: Base = None,
    strict: Strict = False,
    timeout: Timeout = None,
    graph: GraphName = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Show the algebra, plan and Cypher of a query or an update. It never changes data."""
    if format not in ("text", "json", "cypher", "sparql"):
        raise typer.BadParameter("use text, json, cypher or sparql", param_hint="--format")
    with _asking(request, param, base, strict, graph, uri, dataset) as (engine, asked):
        explanation = engine.explain(
            asked, Deadline(timeout), inline=format == "cypher", analyze=analyze
        )
    if format == "json":
        members = {
            "algebra": explanation.algebra,
            "cypher": [
                {"text": it.text, "parameters": _finite(it.parameters)} for it in explanation.cypher
            ],
            "client_steps": explanation.client_steps,
            "plan": explanation.plan,
            "warnings": explanation.warnings,
            "operators": list(map(asdict, explanation.operators)),
        }
        print(json.dumps(members, indent=2, ensure_ascii=False))
    elif format == "cypher":
        print("\n".join(it + ";" for it in explanation.cypher))
    elif format == "sparql" and explanation.standard_sparql is None:
        raise QueryError(
            "only an FSA-SPARQL query with no other extension can be written as standard SPARQL",
            hint="Leave out --format to see its algebra and Cypher.",
        )
    else:
        print(explanation.standard_sparql if format == "sparql" else explanation)


def _finite(parameters: dict[str, Any]) -> Any:
    """JSON has no NaN or infinity, so those become text."""
    return json.loads(json.dumps(parameters), parse_constant=str)


@contextmanager
def _asking(
    request: str,
    params: list[str] | None,
    base: str | None,
    strict: bool,
    graph: str | None,
    uri: str | None,
    dataset: str,
) -> Iterator[tuple[Engine, Request]]:
    pairs = [param.partition("=") for param in params or []]
    if any(not (name and sign) for name, sign, _ in pairs):
        raise typer.BadParameter("write it as NAME=VALUE", param_hint="--param")
    text = read_request(request)
    with open_engine(uri, dataset=dataset) as engine:
        name = graph_iri(graph)
        values = {variable: _param(engine, value) for variable, _, value in pairs}
        yield engine, Request.of(text, values, base, strict, name)


def _param(engine: Engine, value: str) -> Term:
    written = value and (cell_reader(engine.dataset).written_term(value) or plain_value(value))
    return written or Literal(value)


def read_request(argument: str) -> str:
    """The argument itself, or what the file of that name holds."""
    content = sys.stdin.buffer.read() if argument == "-" else None
    with suppress(OSError, ValueError):
        if content is None and "{" not in argument and Path(argument).exists():
            content = Path(argument).read_bytes()
    if content is None:
        if re.fullmatch(r"[^\s{<]*(?:/|\.\w+$)[^\s{<]*", argument):
            raise DataError(f"cannot read the file {quoted(argument)}", hint="Check its path.")
        return argument
    try:
        return content.decode(marked_encoding(content[:4096]) or "utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise DataError(
            "this is not UTF-8", where=f"{argument}, line {line}", hint="Save it as UTF-8."
        ) from None
