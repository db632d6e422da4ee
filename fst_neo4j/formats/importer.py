"""The one way in: any source becomes a stream of statements and vertices."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from typing import Any, NamedTuple

from fst_neo4j.errors import DataError
from fst_neo4j.formats import kinds
from fst_neo4j.formats.detection import format_to_read
from fst_neo4j.formats.input_limits import check_limits
from fst_neo4j.formats.io.progress import with_progress
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.kinds import Format
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.tables.table import Table
from fst_neo4j.model.statements import Addition, Vertex


class Reading(NamedTuple):
    name: str
    additions: Iterator[Addition]
    fraction_read: Callable[[int], float]
    """Given the number of additions so far."""


def rereadable(origin: Any, resources: ExitStack) -> Any:
    """The same input, which can now be read any number of times until `resources` closes."""
    is_frame = hasattr(origin, "columns") and hasattr(origin, "iloc")
    return origin if is_frame or isinstance(origin, Source) else Source(origin, resources)


def read(
    origin: Any, format: str | Format | None, load: LoadContext, resources: ExitStack
) -> Reading:
    """`origin` is a path, `-`, bytes, an open file or a DataFrame.

    The file's prefixes and graph names are in `load` on return. Its statements are read as they
    are asked for, which must be before `resources` closes.
    """
    from fst_neo4j.formats.tables.table_reader import read_table

    if not isinstance(source := rereadable(origin, resources), Source):
        from fst_neo4j.formats.tables.data_frames import frame_table

        table = frame_table(origin, load)
        return Reading(table.name, read_table(table, load), lambda done: done / len(origin))

    kind = format_to_read(source, format)
    check_limits(source, kind)
    load.explanation.append(f"{source.name} is read as {kind.title}.")
    if kind in kinds.RDF_FORMATS:
        from fst_neo4j.formats.rdf.rdf_reader import read_rdf

        additions = read_rdf(source, kind, load)
    elif kind in kinds.TABLE_FORMATS:
        additions = read_table(_table(source, kind, load, resources), load)
    elif kind is kinds.GEOJSON:
        from fst_neo4j.formats.geojson.geojson_reader import read_geojson

        additions = read_geojson(source, load)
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


def _table(source: Source, kind: Format, load: LoadContext, resources: ExitStack) -> Table:
    if kind is kinds.XLSX:
        from fst_neo4j.formats.tables.excel import excel_table

        return excel_table(source, load, resources)
    if kind is kinds.PARQUET:
        from fst_neo4j.formats.tables.parquet import parquet_table

        return parquet_table(source, load, resources)
    if kind is kinds.JSON_LINES:
        from fst_neo4j.formats.tables.json_lines import json_table

        return json_table(source, load)
    from fst_neo4j.formats.tables.delimited import delimited_table

    return delimited_table(source, load, "\t" if kind is kinds.TSV else ",")
