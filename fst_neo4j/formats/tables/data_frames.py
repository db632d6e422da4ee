"""Reads a pandas or GeoPandas frame."""

from collections.abc import Callable, Iterator
from typing import Any

from fst_neo4j.formats.cell_values import CRS84_PREFIX, cell_text, geometry_text
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.tables.table import Row, Table

_ROWS_AT_ONCE = 10_000


def is_frame(origin: Any) -> bool:
    return hasattr(origin, "columns") and hasattr(origin, "iloc")


def frame_table(frame: Any, load: LoadContext) -> Table:
    """A named index counts among the columns. Rows are numbered from 1."""
    load.options.allow_all_but(("encoding", "delimiter", "sheet"), "a DataFrame")
    if named := [it for it in frame.index.names if it is not None and it not in frame.columns]:
        frame = frame.reset_index(level=named)
    readers = [_reader(frame.iloc[:, i]) for i in range(len(frame.columns))]

    def rows() -> Iterator[Row]:
        for first in range(0, len(frame), _ROWS_AT_ONCE):
            part = frame.iloc[first : first + _ROWS_AT_ONCE]
            columns = [read(part.iloc[:, i]) for i, read in enumerate(readers)]
            numbered = enumerate(zip(*columns, strict=True), first + 1)
            yield from (row for row in numbered if any(row[1]))

    shapes = [i for i, kind in enumerate(frame.dtypes) if kind.name == "geometry"]
    columns = [str(name).strip() for name in frame.columns]
    return Table("the DataFrame", rows, columns, geometry=shapes[0] if len(shapes) == 1 else None)


def _reader(column: Any) -> Callable[[Any], list[str]]:
    """Gives the texts of a part of the column."""
    if column.dtype.name == "geometry":
        if column.array.crs is None:
            return _each(geometry_text)
        return lambda part: [
            geometry_text(it, CRS84_PREFIX) for it in part.array.to_crs("OGC:CRS84")
        ]
    present = column.dropna()
    if column.dtype.kind == "M" and hasattr(present.dt, "normalize"):
        # pandas has no type for a day, and keeps it as its midnight.
        if present.dt.tz is None and (present == present.dt.normalize()).all():
            return _each(lambda value: value.date().isoformat())
    elif column.dtype.kind == "f":
        # One missing value makes pandas turn a column of integers into floats.
        if len(present) < len(column) and (present % 1 == 0).all():
            return _each(lambda value: str(int(value)))
        if getattr(column.dtype, "itemsize", 8) < 8:
            return lambda part: _each(str)(part.astype(str).where(part.notna()))
    return _each(cell_text)


def _each(text_of: Callable[[Any], str]) -> Callable[[Any], list[str]]:
    return lambda part: [
        "" if missing else text_of(value)
        for value, missing in zip(part.tolist(), part.isna().tolist(), strict=True)
    ]
