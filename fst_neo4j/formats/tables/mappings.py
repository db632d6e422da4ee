"""Reads an iterable of mappings, such as dictionaries or the records of Neo4j's driver."""

import os
from collections.abc import Iterable, Iterator, Mapping
from datetime import timedelta
from typing import Any

from fst_neo4j.errors import DataError, LimitError, quoted
from fst_neo4j.formats.cell_values import cell_text
from fst_neo4j.formats.driver_values import from_driver, refuse_entity
from fst_neo4j.formats.io.shelf import Shelf
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.tables.table import Row, Table
from fst_neo4j.literals.meanings import from_python
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.terms import Literal
from fst_neo4j.spool import Spool

MOST_KEYS = 10_000

_NAME = "the records"
_WRITTEN_BARE = (voc.DATE, voc.DATE_TIME, voc.TIME_OF_DAY)


def holds_rows(origin: Any) -> bool:
    """Any other iterable than a list is not looked into, since that would use it up."""
    if isinstance(origin, list | tuple):
        return _is_eager_result(origin) or (bool(origin) and _is_row(origin[0]))
    is_file = isinstance(origin, str | bytes | bytearray | os.PathLike) or hasattr(origin, "read")
    return isinstance(origin, Iterable) and not is_file and not isinstance(origin, Mapping)


def _is_eager_result(origin: Any) -> bool:
    return hasattr(origin, "records") and hasattr(origin, "summary")


def _is_row(item: Any) -> bool:
    return hasattr(item, "keys") and not hasattr(item, "iloc") and not hasattr(item, "peek")


class Mappings:
    """The columns are all the keys that occur, in the order in which they first do."""

    def __init__(self, origin: Any) -> None:
        self._positions: dict[Any, int] = {}
        self._rows = Shelf[list[str]](Spool(on_disk=True))
        for number, row in enumerate(origin.records if _is_eager_result(origin) else origin, 1):
            try:
                self._rows.append(self._cells(row))
            except (DataError, LimitError) as error:
                raise error.at(f"{_NAME}, row {number}") from None

    def __len__(self) -> int:
        return len(self._rows)

    def table(self, load: LoadContext) -> Table:
        load.options.allow_all_but(("encoding", "delimiter", "sheet"), "records")
        width = len(self._positions)

        def rows() -> Iterator[Row]:
            for number, cells in enumerate(self._rows, 1):
                if any(cells):
                    yield number, cells + [""] * (width - len(cells))

        return Table(_NAME, rows, [str(key).strip() for key in self._positions])

    def _cells(self, row: Any) -> list[str]:
        if not _is_row(row):
            raise DataError(
                f"{quoted(row)}, of type {type(row).__name__}, is not a mapping",
                hint="Give a dictionary for each row, or a list of paths for several files.",
            )
        positions = self._positions
        cells = [""] * len(positions)
        # Iterating over a driver's record, or a row of sqlite3, gives its values.
        for key in row.keys():  # noqa: SIM118
            if key not in positions:
                if len(positions) == MOST_KEYS:
                    raise LimitError(
                        f"there are more than {MOST_KEYS:,} different keys",
                        hint="Put what varies into the values, and keep the keys the same.",
                    )
                positions[key] = len(cells)
                cells.append("")
            cells[positions[key]] = value_text(row[key])
        return cells


def value_text(value: Any) -> str:
    """As `cell_text`, and also for the values of the driver, NumPy and pandas."""
    if type(value) is str:
        return value.strip()
    refuse_entity(value)
    value = from_driver(value)
    if isinstance(value, Literal):
        return value.lexical if value.datatype in _WRITTEN_BARE else str(value)
    if type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, timedelta):
        return str(from_python(value))
    if type(value).__module__ == "numpy":
        return "" if str(value) in ("nan", "NaT") else value_text(_native(value))
    return cell_text(value)


def _native(value: Any) -> Any:
    """`item()` would turn nanoseconds into an integer, and a short float into a long one."""
    if value.ndim == 0 and value.dtype.kind in "Mf":
        return str(value) if value.dtype.kind == "M" else float(str(value))
    return value.tolist()
