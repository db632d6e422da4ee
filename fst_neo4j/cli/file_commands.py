"""The `load` and `export` commands."""

import warnings
from typing import Annotated, Any

import typer

from fst_neo4j.api.connecting import connect
from fst_neo4j.cli.naming import existing
from fst_neo4j.cli.options import DatasetName, GraphName, Uri, tell, tell_notes
from fst_neo4j.engine.core import Engine
from fst_neo4j.engine.files import transfers
from fst_neo4j.engine.opening import open_engine
from fst_neo4j.errors import DataError
from fst_neo4j.formats.report import LoadReport, counted
from fst_neo4j.model.names import graph_iri

commands = typer.Typer()

_FORMATS = "turtle, trig, ntriples, nquads, rdfxml, jsonld, csv, tsv, xlsx, jsonl, parquet, geojson"
Text = str | None


def _template(what: str, *names: str) -> Any:
    return typer.Option(*names, metavar="TEMPLATE", help=what)


def _flag(name: str, what: str) -> Any:
    return typer.Option(name, help=what)


@commands.command()
def load(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Gzipped or not; - is standard input.")
    ],
    graph: GraphName = None,
    format: Annotated[Text, typer.Option(help=f"{_FORMATS}. Default: detected.")] = None,
    crs: Annotated[Text, typer.Option(help="wgs84, or planar for flat kilometres.")] = None,
    base: Annotated[Text, typer.Option(help="The IRI that names and relative IRIs extend.")] = None,
    replace: Annotated[bool, _flag("--replace", "Empty the graph first.")] = False,
    skip_bad: Annotated[bool, _flag("--skip-bad", "Leave bad rows out.")] = False,
    rejects: Annotated[Text, typer.Option(help="A CSV file for the rows left out as bad.")] = None,
    reified: Annotated[bool, _flag("--reified", "Read rdf:Statement nodes as statements.")] = False,
    dry_run: Annotated[
        bool, _flag("--dry-run", "Show how it would be read; load nothing.")
    ] = False,
    subject: Annotated[Text, _template("Such as '{name}_{year}', or '{1}' by position.")] = None,
    predicate: Annotated[Text, _template("Such as wind, or '{relation}'.")] = None,
    object: Annotated[Text, _template("Such as '{wind} kn'.")] = None,
    degree: Annotated[Text, _template("From 0 to 1, or in %.", "--degree", "--confidence")] = None,
    place: Annotated[Text, _template("WKT, or 'lat, lon'.", "--place", "--location")] = None,
    lat: Annotated[Text, _template("The latitude.")] = None,
    lon: Annotated[Text, _template("The longitude.")] = None,
    altitude: Annotated[Text, _template("Metres, unless it has a unit.")] = None,
    time: Annotated[Text, _template("Such as '{year}-{month}-{day}T{hour}:00'.")] = None,
    start: Annotated[Text, _template("When the statement begins to hold.")] = None,
    end: Annotated[Text, _template("When it ends.")] = None,
    reference: Annotated[Text, _template("When it was made.")] = None,
    mapping: Annotated[Text, typer.Option(help="A TOML file of [[statement]] tables.")] = None,
    object_type: Annotated[Text, typer.Option(help="name, text or a datatype.")] = None,
    degree_range: Annotated[
        tuple[float, float] | None,
        typer.Option(metavar="LOW HIGH", help="Scale the degree from this range."),
    ] = None,
    time_format: Annotated[Text, typer.Option(help="unix, dmy, mdy or a strptime pattern.")] = None,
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
    """Load tables, RDF or GeoJSON: all the files, or nothing.

    A table needs no options if its headers are subject, predicate, object, degree, place, start
    and end, or the like. Map any other table with templates over its columns.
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
        "time": time,
        "start": start,
        "end": end,
        "reference": reference,
        "object_type": object_type,
        "degree_range": degree_range,
        "time_format": time_format,
        "header": header,
        "encoding": encoding,
        "delimiter": delimiter,
        "decimal": decimal,
        "sheet": sheet,
        "mapping": mapping,
    }
    reading: dict[str, Any] = {
        "format": format,
        "base": base,
        "replace": replace,
        "reified": reified,
        "skip_bad": skip_bad or rejects is not None,
    }
    with open_engine(uri, dataset=dataset) as engine:
        if dry_run:
            report = _dry_run(engine, files, graph, crs, options | reading)
        else:
            report = transfers.load(
                engine.dataset,
                graph_iri(graph),
                files,
                options,
                crs=crs,
                rejects=rejects,
                **reading,
            )
        tell_notes(report.warnings)
        tell(f"{'Would load' if dry_run else 'Loaded'} {report}.")


@commands.command()
def export(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="*.gz is gzipped; - is standard output.")
    ],
    graph: Annotated[
        Text, typer.Option(help="A graph's short name or IRI. Default: every graph.")
    ] = None,
    default_graph: Annotated[bool, _flag("--default-graph", "The default graph alone.")] = False,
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


def _dry_run(
    engine: Engine, files: list[str], graph: Text, crs: Text, options: dict[str, Any]
) -> LoadReport:
    report = LoadReport()
    try:
        for line in transfers.dry_run(
            engine.dataset, graph_iri(graph), files, report, crs=crs, **options
        ):
            print(line, flush=True)
    except DataError:
        # A doubt about the mapping often explains the bad rows.
        tell_notes(report.warnings)
        raise
    return report
