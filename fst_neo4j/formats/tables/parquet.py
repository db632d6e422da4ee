"""Reads and writes Parquet, and reads the geometries of GeoParquet."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import IO, Any

from fst_neo4j.errors import DataError
from fst_neo4j.formats.cell_values import CRS84_PREFIX, cell_text, geometry_text
from fst_neo4j.formats.extras import needed
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.tables.table import Row, Table

_ROWS_AT_ONCE = 20_000


def parquet_table(source: Source, load: LoadContext, resources: ExitStack) -> Table:
    load.options.allow_all_but(("encoding", "delimiter", "sheet"), "Parquet")
    parquet = needed("pyarrow.parquet", "parquet")
    with _refusing_damage(source):
        file = parquet.ParquetFile(resources.enter_context(source.open()), pre_buffer=False)
        schema = file.schema_arrow
        geometries = json.loads((schema.metadata or {}).get(b"geo", "{}")).get("columns", {})
        readers = [_reader(file, field, geometries.get(field.name)) for field in schema]

    def rows() -> Iterator[Row]:
        first = 1
        with _refusing_damage(source):
            for batch in file.iter_batches(_ROWS_AT_ONCE, use_threads=False):
                columns = [read(it) for read, it in zip(readers, batch.columns, strict=True)]
                yield from (it for it in enumerate(zip(*columns, strict=True), first) if any(it[1]))
                first += len(batch)

    shapes = [i for i, name in enumerate(schema.names) if name in geometries]
    columns = [name.strip() for name in schema.names]
    return Table(source.name, rows, columns, geometry=shapes[0] if len(shapes) == 1 else None)


def write_parquet(columns: Sequence[str], rows: Iterable[Sequence[Any]], out: IO[bytes]) -> None:
    arrow, parquet = needed("pyarrow", "parquet"), needed("pyarrow.parquet", "parquet")
    schema = arrow.schema((name, "float64" if name == "degree" else "string") for name in columns)
    remaining = iter(rows)
    with parquet.ParquetWriter(out, schema) as writer:
        while batch := list(islice(remaining, _ROWS_AT_ONCE)):
            writer.write_batch(arrow.record_batch(list(zip(*batch, strict=True)), schema))


@contextmanager
def _refusing_damage(source: Source) -> Iterator[None]:
    import shapely.errors

    arrow_error = needed("pyarrow", "parquet").ArrowException
    try:
        yield
    except (arrow_error, shapely.errors.ShapelyError, OSError, ValueError, OverflowError) as error:
        raise DataError(
            f"it cannot be read as Parquet: {error}",
            hint="Save it again, or set format (--format).",
            where=source.name,
        ) from None


def _reader(file: Any, field: Any, geometry: Any) -> Callable[[Any], list[str]]:
    arrow = needed("pyarrow", "parquet")
    types = arrow.types
    if geometry:
        import shapely

        crs = _crs_text(geometry, field.name)
        return lambda array: [geometry_text(it, crs) for it in shapely.from_wkb(array.to_pylist())]
    if types.is_timestamp(field.type):
        unit = arrow.timestamp("us", field.type.tz and "UTC")
        target = arrow.date32() if _holds_days(file, field) else unit
        return lambda array: list(map(cell_text, array.cast(target, safe=False).to_pylist()))
    if types.is_float32(field.type) or types.is_date(field.type):
        return lambda array: list(map(cell_text, array.cast("string").to_pylist()))
    if types.is_binary(field.type) or types.is_large_binary(field.type):
        return lambda array: [_bytes_text(it or b"") for it in array.to_pylist()]
    return lambda array: list(map(cell_text, array.to_pylist()))


def _bytes_text(value: bytes) -> str:
    """Some writers store text as bare bytes."""
    try:
        return value.decode().strip()
    except UnicodeDecodeError:
        return value.hex()


def _holds_days(file: Any, field: Any) -> bool:
    """pandas saves a day as its midnight, with no zone."""
    compute = needed("pyarrow.compute", "parquet")
    columns = (batch[0] for batch in file.iter_batches(columns=[field.name], use_threads=False))
    return not field.type.tz and all(
        it.equals(compute.floor_temporal(it, unit="day")) for it in columns
    )


def _crs_text(geometry: Any, column: str) -> str:
    if "crs" in geometry and geometry["crs"] is None:
        return ""
    name = geometry["crs"].get("id", {}) if "crs" in geometry else {"code": "CRS84"}
    if geometry.get("encoding") == "WKB":
        if name.get("code") == "CRS84":
            return CRS84_PREFIX
        if name.get("authority") == "EPSG":
            return f"SRID={name['code']};"
    raise ValueError(f"the column {column} is not WKB with an EPSG code; load it with GeoPandas")
