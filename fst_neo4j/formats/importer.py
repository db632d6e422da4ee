"""The one way in: any source becomes a stream of statements and vertices."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from fst_neo4j.errors import DataError
from fst_neo4j.formats import kinds
from fst_neo4j.formats.detection import format_to_read
from fst_neo4j.formats.input_limits import check_limits
from fst_neo4j.formats.io.progress import with_progress
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.kinds import Format
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.reifiers import with_provenance
from fst_neo4j.formats.tables.table import Table
from fst_neo4j.model.statements import Addition, Vertex


class Reading(NamedTuple):
    name: str
    additions: Iterator[Addition]
    fraction_read: Callable[[int], float]
    """Given the number of additions so far."""


@dataclass(frozen=True)
class Reader:
    """A source that is no file."""

    begin: Callable[[LoadContext], Reading]


def origins_in(given: Any) -> list[Any]:
    """A list holds several sources, unless it holds the rows of one."""
    from fst_neo4j.formats.tables.mappings import holds_rows

    return list(given) if isinstance(given, list | tuple) and not holds_rows(given) else [given]


def rereadable(origin: Any, resources: ExitStack) -> Source | Reader:
    """The same input, which can now be read any number of times until `resources` closes."""
    from fst_neo4j.formats.tables.data_frames import frame_table, is_frame
    from fst_neo4j.formats.tables.mappings import Mappings, holds_rows

    if isinstance(origin, Source | Reader):
        return origin
    if is_frame(origin):
        return Reader(partial(_read_rows, partial(frame_table, origin), len(origin)))
    if holds_rows(origin):
        rows = Mappings(origin)
        return Reader(partial(_read_rows, rows.table, len(rows)))
    return Source(origin, resources)


def _read_rows(table_for: Callable[[LoadContext], Table], size: int, load: LoadContext) -> Reading:
    from fst_neo4j.formats.tables.table_reader import read_table

    table = table_for(load)
    # No rows name no columns either, so there is nothing to map.
    additions = read_table(table, load) if size or table.columns else iter(())
    load.fills_own_graph |= not size
    return Reading(table.name, additions, lambda done: done / size)


def read(
    origin: Any, format: str | Format | None, load: LoadContext, resources: ExitStack
) -> Reading:
    """`origin` is a path, `-`, bytes, an open file, a DataFrame, mappings or a `Reader`.

    The file's prefixes and graph names are in `load` on return. Its statements are read as they
    are asked for, which must be before `resources` closes.
    """
    reading = _read(origin, format, load, resources)
    if (provenance := load.provenance) is None:
        return reading
    additions = (
        (graph, it if isinstance(it, Vertex) else with_provenance(it, provenance))
        for graph, it in reading.additions
    )
    return reading._replace(additions=additions)


def _read(
    origin: Any, format: str | Format | None, load: LoadContext, resources: ExitStack
) -> Reading:
    from fst_neo4j.formats.tables.table_files import table_of
    from fst_neo4j.formats.tables.table_reader import read_table

    if not isinstance(source := rereadable(origin, resources), Source):
        return source.begin(load)

    kind = format_to_read(source, format)
    check_limits(source, kind)
    load.explanation.append(f"{source.name} is read as {kind.title}.")
    if kind in kinds.RDF_FORMATS:
        from fst_neo4j.formats.rdf.rdf_reader import read_rdf

        additions = read_rdf(source, kind, load)
    elif kind in kinds.TABLE_FORMATS:
        additions = read_table(table_of(source, kind, load, resources), load)
    elif kind is kinds.GEOJSON:
        from fst_neo4j.formats.geojson.geojson_reader import read_geojson

        additions = read_geojson(source, load)
    elif kind in kinds.GIS_FORMATS:
        from fst_neo4j.formats.features.gis_files import read_gis

        additions = read_gis(source, kind, load, resources)
    else:
        raise DataError(
            f"{kind.title} can be written, but not loaded",
            hint="Export the edges as a CSV table, and load that.",
            where=source.name,
        )
    return Reading(source.name, additions, lambda _: source.fraction_read)


def read_all(
    origins: Sequence[Any], format: str | Format | None, load: LoadContext, resources: ExitStack
) -> Generator[Addition, None, None]:
    """One after another, with a progress bar, and counted in the load's report."""
    readings = [read(origin, format, load, resources) for origin in origins]

    def additions() -> Generator[Addition, None, None]:
        report = load.report
        for name, stream, fraction_read in readings:
            for addition in with_progress(stream, name, fraction_read):
                if type(addition[1]) is Vertex:
                    report.vertices += 1
                else:
                    report.statements += 1
                yield addition

    return additions()
