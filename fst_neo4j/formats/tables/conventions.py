"""What only a whole column can tell: its decimal mark, and how its dates and times are written."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.notations.file_times import BARE_CLOCK
from fst_neo4j.formats.tables.headers import Body
from fst_neo4j.formats.tables.table import Unreadable
from fst_neo4j.formats.tables.templates import Template

_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9]\d{{0,2}}(?:([{group}'’ \u00a0\u202f])\d{{3}})(?:\1\d{{3}})*(?:[{mark}]\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_UNGROUPED = {mark: re.compile(rf"[+-]?\d*[{mark}]\d+(?:[eE][+-]?\d+)?", re.ASCII) for mark in ".,"}
NUMERAL = re.compile(
    r"[+-]?(?:\d|[.,]\d)(?:[\d.,'’]|[ \u00a0\u202f]\d{3}\b|[eE][+-]?\d)*", re.ASCII
)
_IN_CELL = re.compile(rf"(?:[01]?\.\d+\s*/\s*)?({NUMERAL.pattern})(?: ?[^\s\d.,/]\S*)?", re.ASCII)
DAY_AND_MONTH = re.compile(r"(?<![\d.:-])(\d\d?)([-./]) ?(\d\d?)\2 ?\d{4}(?!\d)", re.ASCII)
_POINT_DECIMAL = re.compile(r"-?\d+(?:\.\d+)?", re.ASCII)
# Telephone numbers, versions and network addresses look like these too.
_DOUBTFUL_GROUPS = re.compile(r"\d+(?: \d+)+|\d+(?:\.\d+){2,}")
_ADDRESS = re.compile(r"[0-2]?\d?\d(?:\.[0-2]\d\d){3}")
# The days from 1954 to 2064, and the years that no count of days could be.
_LIKELY_SERIAL = re.compile(r"[2-5]\d{4}(?:[.,]\d+)?", re.ASCII)
_FAR_YEAR = re.compile(r"[+-]\d+|\d{6,7}|[89]\d{4}", re.ASCII)
_GLANCE = 20_000


class Ambiguous(DataError):
    """A doubt about a whole column, which leaving out rows would not settle."""


def readings(numeral: str) -> dict[str, str]:
    """The plain number that a numeral is, for each decimal mark under which it is one."""
    return {
        mark: re.sub(rf"[^\d{mark}eE+-]", "", numeral).replace(",", ".")
        for mark in ".,"
        if _UNGROUPED[mark].fullmatch(numeral) or _GROUPED[mark].fullmatch(numeral)
    }


class Numbers:
    """Reads the numerals of one field: `0,8`, `1,234.5`, `1 234`."""

    def __init__(self, body: Body, template: Template, decimal: str | None) -> None:
        self._body, self._positions, self._decimal = body, template.positions, decimal

    @property
    def commas_expected(self) -> bool:
        return self._decimal == "," or (not self._decimal and self._body.table.delimiter == ";")

    def plain(self, numeral: str) -> str:
        """With a decimal point and no groups. What is no numeral stays as it is."""
        if _POINT_DECIMAL.fullmatch(numeral) and (
            numeral[-4:-3] != "." or (self._decimal or self._point_mark) == "."
        ):
            return numeral
        if _DOUBTFUL_GROUPS.fullmatch(numeral) and not (
            "." in numeral and not _ADDRESS.fullmatch(numeral) and self._points_group
        ):
            return numeral
        possible = readings(numeral)
        if len(set(possible.values())) < 2:
            if self._decimal == "." and "." not in possible:
                return numeral
            return next(iter(possible.values()), numeral)
        mark = self._decimal or (self._comma_mark if "," in numeral else self._point_mark)
        if mark is None:
            raise Ambiguous(
                f"{quoted(numeral)} may be {possible['.']} or {possible[',']}",
                hint="Set decimal (--decimal) to the file's decimal mark, '.' or ','.",
            )
        return possible[mark]

    @property
    def _points_group(self) -> bool:
        return self.commas_expected or (not self._decimal and self._point_mark == ",")

    @cached_property
    def _comma_mark(self) -> str | None:
        """The decimal mark, for `1,234`."""
        marks = self._marks(self._positions) or self._marks(range(len(self._body.columns)))
        return marks.pop() if len(marks) == 1 else None

    @cached_property
    def _point_mark(self) -> str | None:
        """The decimal mark, for `1.234`: the point, unless decimal commas cast doubt on it."""
        most = None if self.commas_expected else _GLANCE
        if marks := self._marks(self._positions, most):
            return marks.pop() if len(marks) == 1 else None
        doubted = self.commas_expected and self._marks(range(len(self._body.columns))) == {","}
        return None if doubted else "."

    def _marks(self, positions: Sequence[int], most: int | None = None) -> set[str]:
        """The decimal marks that some cell leaves no doubt about."""
        marks: set[str] = set()
        for _, cells in islice(self._body.rows(), most):
            for cell in (cells[i] for i in positions if i < len(cells)):
                if ("," in cell or "." in cell) and (found := _IN_CELL.fullmatch(cell)):
                    marks.update(self._shown_by(found[1]))
            if len(marks) == 2:
                break
        return marks

    def _shown_by(self, numeral: str) -> Iterable[str]:
        doubtful = _ADDRESS if self.commas_expected else _DOUBTFUL_GROUPS
        possible = readings(numeral)
        return possible if len(possible) == 1 and not doubtful.fullmatch(numeral) else ()


class DateOrder:
    """Whether one field's dates have the day or the month first, and what bare numbers mean."""

    def __init__(self, body: Body, template: Template, others: Iterable[Template]) -> None:
        self._body, self._template, self._others = body, template, list(others)

    @cached_property
    def order(self) -> str | None:
        """By the field's own dates, else by the other dates of the same statements."""
        return self._shown_by([self._template]) or self._shown_by(self._others)

    @cached_property
    def counts_days(self) -> bool:
        """Whether numbers of five digits are a spreadsheet's serial days, and not years."""
        if any("year" in self._body.columns[i].lower() for i in self._template.positions):
            return False
        likely = False
        for _, text in self._texts([self._template, *self._others]):
            if _FAR_YEAR.fullmatch(text):
                return False
            likely = likely or bool(_LIKELY_SERIAL.fullmatch(text))
        if likely:
            self._body.warn(
                f"Numbers of five digits in {self._template.text} were read as a spreadsheet's "
                "serial days, in which 45292 is 2024-01-01, and shorter numbers as years. Write a "
                "year of five digits with a plus sign."
            )
        return likely

    @cached_property
    def clock_digits(self) -> int:
        """2, 4 or 6: whether a bare number after a date is hh, hhmm or hhmmss."""
        texts = (text for _, text in self._texts([self._template]))
        clocks = {found["clock"] for text in texts if (found := BARE_CLOCK.fullmatch(text))}
        longest = max(map(len, clocks), default=2)
        # A column of its own in which no number is an hour holds the minutes after midnight.
        if len(self._template.positions) > 1 and all(int(it) > 24 for it in clocks):
            longest = max(longest, 4)
        width = longest + longest % 2
        # A few slips among hours must not turn the rest into minutes. Real times of day mostly
        # have more digits, or else are spread over the first hour.
        hours = sum(len(it) <= 2 and int(it) <= 24 for it in clocks)
        if width > 2 and hours > 3 * (len(clocks) - hours):
            raise Ambiguous(
                "the numbers after the dates may be hours, or hours and minutes",
                hint="Set time_format (--time-format) to a pattern such as %Y-%m-%dT%H%M.",
            )
        return width

    def _shown_by(self, templates: list[Template]) -> str | None:
        examples: dict[str, str] = {}
        for number, found in self._dates(templates):
            first, second = int(found[1]), int(found[3])
            if min(first, second) <= 12 < max(first, second) <= 31:
                order = "dmy" if first > 12 else "mdy"
                examples.setdefault(order, f"{found[0]} in {self._body.table.unit} {number}")
            if len(examples) == 2:
                raise Ambiguous(
                    f"{examples['dmy']} has the day first, but {examples['mdy']} the month",
                    hint="Correct the dates, or set time_format (--time-format) to dmy or mdy.",
                )
        return next(iter(examples), None)

    def _dates(self, templates: list[Template]) -> Iterator[tuple[int, re.Match[str]]]:
        for number, text in self._texts(templates):
            for found in DAY_AND_MONTH.finditer(text):
                yield number, found

    def _texts(self, templates: list[Template]) -> Iterator[tuple[int, str]]:
        width = len(self._body.columns)
        keys: list[tuple[Template, Callable[[Sequence[str]], object]]]
        keys = [(template, template.key) for template in templates]
        for number, cells in self._body.rows() if templates else ():
            if not isinstance(cells, Unreadable):
                padded = [*cells, *[""] * (width - len(cells))]
                for template, key in keys:
                    yield number, template.fill(key(padded))
