"""Reads and writes Parquet."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import islice
from typing import IO, Any

from fst_neo4j.errors import DataError
from fst_neo4j.formats.cell_values import cell_text
from fst_neo4j.formats.extras import needed
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.tables.table import Row, Table, Unreadable

_ROWS_AT_ONCE = 20_000


def parquet_table(source: Source, load: LoadContext, resources: ExitStack) -> Table:
    from fst_neo4j.formats.geoparquet.geometry_columns import geometry_columns

    load.options.allow_all_but(("encoding", "delimiter", "sheet"), "Parquet")
    parquet = needed("pyarrow.parquet", "parquet")
    with _refusing_damage(source):
        file = parquet.ParquetFile(resources.enter_context(source.open()), pre_buffer=False)
        schema = file.schema_arrow
        geometries, primary = geometry_columns(file, source.name, load.warn)
        readers = [None if it.name in geometries else _reader(file, it) for it in schema]

    def rows() -> Iterator[Row]:
        first = 1
        with _refusing_damage(source):
            for batch in file.iter_batches(_ROWS_AT_ONCE, use_threads=False):
                faults: dict[int, DataError] = {}
                columns = [
                    read(it) if read else _geometry_texts(it, geometries[name], faults)
                    for read, name, it in zip(readers, schema.names, batch.columns, strict=True)
                ]
                for i, cells in enumerate(zip(*columns, strict=True)):
                    if fault := faults.get(i):
                        yield first + i, Unreadable(cells, fault.message, fault.hint or "")
                    elif any(cells):
                        yield first + i, cells
                first += len(batch)

    columns = [name.strip() for name in schema.names]
    geometry = None if primary is None else schema.names.index(primary)
    return Table(source.name, rows, columns, geometry=geometry)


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


def _geometry_texts(
    array: Any, text_of: Callable[[Any], str], faults: dict[int, DataError]
) -> list[str]:
    texts = []
    for i, value in enumerate(getattr(array, "storage", array).to_pylist()):
        try:
            texts.append(text_of(value))
        except DataError as fault:
            faults[i] = fault
            texts.append(value.hex() if isinstance(value, bytes) else cell_text(value))
    return texts


def _reader(file: Any, field: Any) -> Callable[[Any], list[str]]:
    arrow = needed("pyarrow", "parquet")
    types = arrow.types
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
