"""A table from any kind of file: numbered rows of text."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

Row = tuple[int, Sequence[str]]
"""The row's number in its file, and its cells."""

NEVER_COMPUTED = "=\0"
"""Stands for a formula that was saved without its value. No workbook can hold this text."""
MISSING = frozenset(("", "NA", "NaN", "null", "NULL", "nan", "N/A", "n/a", "#N/A"))


class Unreadable(list[str]):
    """The cells of a row that is bad whatever they are mapped to."""

    def __init__(self, cells: Sequence[str], reason: str, hint: str) -> None:
        super().__init__(cells)
        self.reason, self.hint = reason, hint


class LookedUp(list[str]):
    """The cells of a row in which some keys were replaced by their names."""

    def __init__(self, written: Sequence[str]) -> None:
        super().__init__(written)
        self.written = written


@dataclass(frozen=True)
class Table:
    name: str
    rows: Callable[[], Iterator[Row]]
    """Starts again at the top each time. Cells are trimmed, and empty rows left out."""
    columns: Sequence[str] | None = None
    """None where the header, if there is one, is among the rows."""
    unit: str = "row"
    delimiter: str = ","
    geometry: int | None = None
    """The column that a GIS table itself marks as its geometry."""
    as_shown: set[int] = field(default_factory=set)
    """The columns in which a workbook gives a percent cell as `80%`, and not as 0.8."""

    def at(self, number: int) -> str:
        return f"{self.name}, {self.unit} {number}"

    def rejoined(self, cells: Sequence[str]) -> Sequence[str]:
        """Mends a cell like `coordinate(22, 83)` that was typed without quotation marks."""
        mended: list[str] = []
        depth = 0
        for cell in cells:
            mended.append(f"{mended.pop()}{self.delimiter} {cell}" if depth > 0 else cell)
            depth += cell.count("(") - cell.count(")")
        return mended if self.unit == "line" and depth == 0 else cells
