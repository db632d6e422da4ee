"""What the commands that bring data in have in common."""

import csv
from collections.abc import Mapping
from typing import Annotated, Any

import typer

from fst_neo4j.cli.options import tell, tell_notes
from fst_neo4j.engine.core import Engine
from fst_neo4j.engine.files import transfers
from fst_neo4j.errors import DataError
from fst_neo4j.formats.report import LoadReport
from fst_neo4j.model.names import graph_iri

Text = str | None


def template(what: str, *names: str) -> Any:
    return typer.Option(*names, metavar="TEMPLATE", help=what)


def flag(name: str, what: str) -> Any:
    return typer.Option(name, help=what)


Crs = Annotated[Text, typer.Option(help="wgs84, or planar for flat kilometres.")]
Replace = Annotated[bool, flag("--replace", "Empty the graph first.")]
DryRun = Annotated[bool, flag("--dry-run", "Show how it would be read; load nothing.")]
Degree = Annotated[Text, template("From 0 to 1, or in %.", "--degree", "--confidence")]
Place = Annotated[Text, template("WKT, or 'lat, lon'.", "--place", "--location")]
Lat = Annotated[Text, template("The latitude.")]
Lon = Annotated[Text, template("The longitude.")]
Altitude = Annotated[Text, template("Metres, unless it has a unit.")]
PlaceBlur = Annotated[Text, template("Such as '{error} m', or '30 nmi..120 nmi'.")]
Time = Annotated[Text, template("Such as '{year}-{month}-{day}T{hour}:00'.")]
Start = Annotated[Text, template("When the statement begins to hold.")]
End = Annotated[Text, template("When it ends.")]
TimeBlur = Annotated[Text, template("Such as '{days} d'.")]
Reference = Annotated[Text, template("When it was made.")]
Provenance = Annotated[Text, template("Who says so, such as NOAA or '{agency}'. For any format.")]
DegreeRange = Annotated[
    tuple[float, float] | None,
    typer.Option(metavar="LOW HIGH", help="Scale the degree from this range."),
]
TimeFormat = Annotated[Text, typer.Option(help="unix, unix-ms, dmy, mdy or a strptime pattern.")]


def names_in(texts: list[str]) -> list[str]:
    """Commas part the names, as in a line of CSV."""
    return [name.strip() for names in csv.reader(texts) for name in names]


def load_or_preview(
    engine: Engine,
    graph: Text,
    sources: list[Any],
    options: Mapping[str, Any],
    loading: Mapping[str, Any],
    *,
    dry_run: bool,
    rejects: Text = None,
) -> None:
    """`options` map a table, and `loading` has the other keywords of a load."""
    target = engine.dataset, graph_iri(graph)
    if dry_run:
        report = LoadReport()
        try:
            for line in transfers.dry_run(*target, sources, report, options, **loading):
                print(line, flush=True)
        except DataError:
            # A doubt about the mapping often explains the bad rows.
            tell_notes(report.warnings)
            raise
    else:
        report = transfers.load(*target, sources, options, rejects=rejects, **loading)
    tell_notes(report.warnings)
    tell(f"{'Would load' if dry_run else 'Loaded'} {report}.")
