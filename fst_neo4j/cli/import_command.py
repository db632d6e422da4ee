"""The `import-neo4j` command."""

from typing import Annotated, Any

import typer

from fst_neo4j.cli import mapping_options as shared
from fst_neo4j.cli.mapping_options import Text, flag
from fst_neo4j.cli.options import DatasetName, GraphName, Uri
from fst_neo4j.engine.opening import open_engine

commands = typer.Typer()


@commands.command("import-neo4j")
def import_neo4j(
    source: Annotated[
        Text,
        typer.Argument(
            help="Such as bolt://host:7687, with FST_NEO4J_SOURCE_USERNAME and "
            "FST_NEO4J_SOURCE_PASSWORD. Default: the other data in the same database."
        ),
    ] = None,
    graph: GraphName = None,
    database: Annotated[Text, typer.Option(help="The source's database.")] = None,
    labels: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="Only the nodes with one of these.")
    ] = None,
    key: Annotated[
        list[str] | None,
        typer.Option(
            metavar="[LABEL=]PROPERTY",
            help="What names a node, or a template. Repeatable. Default: uri, id or name.",
        ),
    ] = None,
    crs: shared.Crs = None,
    base: Annotated[Text, typer.Option(help="The IRI that names extend.")] = None,
    replace: shared.Replace = False,
    skip_bad: Annotated[bool, flag("--skip-bad", "Leave bad nodes and relationships out.")] = False,
    dry_run: shared.DryRun = False,
    predicate: Annotated[Text, shared.template("Of relationships, such as '{name}'.")] = None,
    degree: shared.Degree = None,
    place: shared.Place = None,
    lat: shared.Lat = None,
    lon: shared.Lon = None,
    altitude: shared.Altitude = None,
    place_blur: shared.PlaceBlur = None,
    time: shared.Time = None,
    start: shared.Start = None,
    end: shared.End = None,
    time_blur: shared.TimeBlur = None,
    reference: shared.Reference = None,
    provenance: shared.Provenance = None,
    degree_range: shared.DegreeRange = None,
    time_format: shared.TimeFormat = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Copy a Neo4j property graph into a graph: all of it, or nothing.

    The source is only read. Degrees, places and times are found by the names of its properties,
    or by templates over them.
    """
    from fst_neo4j.engine.files.imports import property_graph

    options: dict[str, Any] = {
        "predicate": predicate,
        "degree": degree,
        "place": place,
        "lat": lat,
        "lon": lon,
        "altitude": altitude,
        "place_blur": place_blur,
        "time": time,
        "start": start,
        "end": end,
        "time_blur": time_blur,
        "reference": reference,
        "provenance": provenance,
        "degree_range": degree_range,
        "time_format": time_format,
    }
    chosen = shared.names_in(labels) if labels else None
    loading = {"crs": crs, "base": base, "replace": replace, "skip_bad": skip_bad}
    with open_engine(uri, dataset=dataset) as engine:
        reader = property_graph(
            engine.dataset,
            options,
            uri=source,
            auth=None,
            database=database,
            labels=chosen,
            key=_keys(key or []),
        )
        shared.load_or_preview(engine, graph, [reader], options, loading, dry_run=dry_run)


def _keys(texts: list[str]) -> str | dict[str, str] | None:
    if len(texts) < 2 and "=" not in "".join(texts):
        return texts[0] if texts else None
    if not all("=" in it for it in texts):
        raise typer.BadParameter("give each of several keys its label, as in --key Movie=title")
    return dict(it.split("=", 1) for it in texts)
