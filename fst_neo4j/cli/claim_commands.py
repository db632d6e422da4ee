"""The `claims` and `retract` commands."""

from typing import Annotated, Any

import typer

from fst_neo4j import Claim, Database, Literal, connect
from fst_neo4j.cli.naming import existing
from fst_neo4j.cli.options import DatasetName, GraphName, Uri
from fst_neo4j.cli.showing import show
from fst_neo4j.engine.opening import open_engine
from fst_neo4j.model.degrees import degree_literal
from fst_neo4j.model.terms import FALSE, TRUE, ntriples
from fst_neo4j.results.answers import Answer
from fst_neo4j.results.rows import Column, Row

commands = typer.Typer()

_SOURCE = """A name such as NOAA, or any other term, such as '"NOAA"' for a text."""
_COLUMNS = (
    *("subject", "predicate", "object", "place", "time"),
    *("degree", "reference", "provenance", "counts", "properties"),
)


@commands.command()
def claims(
    provenance: Annotated[str | None, typer.Option(help=f"Only this source's. {_SOURCE}")] = None,
    format: Annotated[str | None, typer.Option(help="As for query: table, csv, json, …")] = None,
    graph: GraphName = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """List the claims that the statements rest on, superseded ones too."""
    with open_engine(uri, dataset=dataset) as engine:
        found = existing(Database(engine), graph).claims(provenance=provenance)
        columns = {name: Column(i, lambda term: term) for i, name in enumerate(_COLUMNS)}
        rows = (Row(columns, _cells(it)) for it in found)
        show(Answer("SELECT", list(columns), rows, list, engine.dataset.catalog().prefixes), format)


@commands.command()
def retract(
    provenance: Annotated[str, typer.Argument(help=_SOURCE)],
    graph: GraphName = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Erase a source's claims, and the statements that are left with none."""
    with connect(uri, dataset=dataset) as db:
        print(existing(db, graph).retract(provenance))


def _cells(claim: Claim) -> list[Any]:
    said = "; ".join(
        f"{ntriples(predicate)} {', '.join(map(ntriples, objects))}"
        for predicate, objects in claim.properties.items()
    )
    return [
        *claim.statement[:3],
        *(it and it.literal() for it in (claim.place, claim.time)),
        degree_literal(claim.degree),
        claim.reference and claim.reference.literal(),
        claim.provenance,
        TRUE if claim.counts else FALSE,
        Literal(said) if said else None,
    ]
