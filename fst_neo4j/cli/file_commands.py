"""The `load` and `export` commands."""

import re
import warnings
from typing import Annotated, Any

import typer

from fst_neo4j.api.connecting import connect
from fst_neo4j.cli import mapping_options as shared
from fst_neo4j.cli.mapping_options import Text, flag, load_or_preview, names_in, template
from fst_neo4j.cli.naming import existing
from fst_neo4j.cli.options import DatasetName, GraphName, Uri, tell, tell_notes
from fst_neo4j.engine.opening import open_engine
from fst_neo4j.formats.report import counted

commands = typer.Typer()

_FORMATS = "turtle, trig, ntriples, nquads, rdfxml, jsonld, csv, tsv, xlsx, jsonl, parquet, geojson"
_GIS = "shapefile, geopackage, flatgeobuf, kml, gpx"


@commands.command()
def load(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Gzipped or not; - is standard input.")
    ],
    graph: GraphName = None,
    format: Annotated[Text, typer.Option(help=f"{_FORMATS}, {_GIS}. Default: detected.")] = None,
    crs: shared.Crs = None,
    base: Annotated[Text, typer.Option(help="The IRI that names and relative IRIs extend.")] = None,
    replace: shared.Replace = False,
    skip_bad: Annotated[bool, flag("--skip-bad", "Leave bad rows out.")] = False,
    rejects: Annotated[Text, typer.Option(help="A CSV file for the rows left out as bad.")] = None,
    reified: Annotated[bool, flag("--reified", "Read rdf:Statement nodes as statements.")] = False,
    dry_run: shared.DryRun = False,
    subject: Annotated[Text, template("Such as '{name}_{year}', or '{1}' by position.")] = None,
    predicate: Annotated[Text, template("Such as wind, or '{relation}'.")] = None,
    object: Annotated[Text, template("Such as '{wind} kn'.")] = None,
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
    columns: Annotated[
        list[str] | None,
        typer.Option(
            metavar="all|A,B", help="Make a statement of each cell, with its header as predicate."
        ),
    ] = None,
    lookup: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMNS=FILE", help="A table with the names of a column's keys. Repeatable."
        ),
    ] = None,
    mapping: Annotated[Text, typer.Option(help="A TOML file of [[statement]] tables.")] = None,
    object_type: Annotated[Text, typer.Option(help="name, text or a datatype.")] = None,
    degree_range: shared.DegreeRange = None,
    time_format: shared.TimeFormat = None,
    header: Annotated[
        bool | None, typer.Option("--header/--no-header", help="Default: detected.")
    ] = None,
    encoding: Annotated[Text, typer.Option(help="Such as cp1252. Default: detected.")] = None,
    delimiter: Annotated[Text, typer.Option(help="A character, or tab. Default: detected.")] = None,
    decimal: Annotated[Text, typer.Option(help="'.' or ','. Default: detected.")] = None,
    sheet: Annotated[Text, typer.Option(help="A workbook's sheet, by name or from 1.")] = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Load tables, RDF or GIS files: all the files, or nothing.

    A table needs no options if its headers are subject, predicate, object, degree, place, start
    and end, or the like. A wide table, with a column for each predicate, needs --subject and
    --columns. Map any other table with templates over its columns.
    """
    options: dict[str, Any] = {
        "subject": subject,
        "predicate": predicate,
        "object": object,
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
        "object_type": object_type,
        "degree_range": degree_range,
        "time_format": time_format,
        "header": header,
        "encoding": encoding,
        "delimiter": delimiter,
        "decimal": decimal,
        "sheet": sheet,
        "mapping": mapping,
        "columns": "all" if columns == ["all"] else columns and names_in(columns),
        "lookup": lookup and _lookups(lookup),
    }
    loading: dict[str, Any] = {
        "crs": crs,
        "format": format,
        "base": base,
        "replace": replace,
        "reified": reified,
        "skip_bad": skip_bad or rejects is not None,
    }
    with open_engine(uri, dataset=dataset) as engine:
        load_or_preview(engine, graph, files, options, loading, dry_run=dry_run, rejects=rejects)


@commands.command()
def export(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="*.gz is gzipped; - is standard output.")
    ],
    graph: Annotated[
        Text, typer.Option(help="A graph's short name or IRI. Default: every graph.")
    ] = None,
    default_graph: Annotated[bool, flag("--default-graph", "The default graph alone.")] = False,
    format: Annotated[
        Text, typer.Option(help=f"{_FORMATS} or gexf. Default: by the extension.")
    ] = None,
    uri: Uri = None,
    dataset: DatasetName = "default",
) -> None:
    """Write the data to a file, with its degrees, places and times."""
    if graph and default_graph:
        raise typer.BadParameter("give --graph or --default-graph, not both")
    with connect(uri, dataset=dataset) as db, warnings.catch_warnings(action="ignore"):
        scope = existing(db, graph or None) if graph or default_graph else db
        report = scope.export(file, format=format or ("trig" if file == "-" else None))
    tell_notes(report.warnings)
    tell(f"Exported {counted(report.statements, 'statement')}.")


def _lookups(texts: list[str]) -> dict[str, Any]:
    lookups = {}
    for text in texts:
        if not (found := re.fullmatch(r"([^=]+)=(.+?)(?::(?=[^:]*\{.*\})(.*))?", text)):
            raise typer.BadParameter("write --lookup as in 1,3=entities.csv")
        columns, file, name = found.groups()
        for column in names_in([columns]):
            lookups[column.strip("{}")] = (file, name) if name else file
    return lookups
