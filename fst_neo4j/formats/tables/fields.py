"""Compiles each mapped field to a function of the row, which remembers repeated cells."""

import re
from collections.abc import Callable, Sequence
from enum import Enum
from typing import Any
from urllib.parse import quote

from fst_neo4j.errors import DataError, LimitError, quoted
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.load_options import BLURRED, Rule
from fst_neo4j.formats.memo import Memo
from fst_neo4j.formats.notations.file_places import place_in_file, usual_longitude
from fst_neo4j.formats.tables import value_cells
from fst_neo4j.formats.tables.column_mapping import ColumnMapping
from fst_neo4j.formats.tables.conventions import DateOrder, Numbers
from fst_neo4j.formats.tables.headers import Body, unit_of
from fst_neo4j.formats.tables.table import MISSING, NEVER_COMPUTED
from fst_neo4j.formats.tables.term_cells import Terms
from fst_neo4j.literals.blur_text import BLUR_READERS, with_blur
from fst_neo4j.literals.cells import split_degree
from fst_neo4j.literals.inheritance import checked_mark
from fst_neo4j.literals.quantity_text import parse_quantity, typed_quantity
from fst_neo4j.literals.time_text import as_instant, between, everyday_time, reference_in
from fst_neo4j.model import calendar
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.altitudes import with_altitude
from fst_neo4j.model.names import graph_iri
from fst_neo4j.model.places import PLANAR, Place, point
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.times import Interval

Cells = Sequence[str]
Field = Callable[[Cells], Any]

TIMES = ("time", "start", "end", "reference")
PLACES = ("place", "lat", "lon", "altitude")
_COMMA_DECIMAL = re.compile(r"[+-]?\d+,\d+")
_COMMA_PREFIX = re.compile(r"^([01]),(?=\d+\s*/)")
_GRADED_START = re.compile(r"^(?:\{\}|[\d.]+)/")
_IRI_START = re.compile(r"<|urn:|[A-Za-z][A-Za-z0-9+.\-]*://")
_NOT_IN_IRI = re.compile(r'[<>"{}|^`\\\s\x00-\x1f]')
# What a header may say in brackets, in lower case.
_LONGITUDE_FIRST = re.compile(r"(?:lon|lng)\w*\W*lat\w*")
_DATE_ORDER = re.compile(r"(?P<dmy>dd?\Wmm?\Wy+)|(?P<mdy>mm?\Wdd?\Wy+)")
_ZONE = re.compile(r"(?:utc|gmt)? ?[+-]\d[\d:]*|(?!gmt)[a-z]{1,3}t|local(?: time)?")
_BARE_PAIR = re.compile(r"\(?([+-]?[\d.]+) ?, ?([+-]?[\d.]+)\)?")
_UNFILLED_END = re.compile(r"-*T:00$|[-T:]+$")
_FAILED_PREFIX = re.compile(r"(?:\d+\.\d+|\d+(?:\.\d+)? ?%) ?/")


class LeftOut(Enum):
    """Why a sound row gives nothing."""

    NO_OBJECT = "the object is missing"
    BELOW_RANGE = "the degree is at or below the low end of degree_range"


class CellError(Exception):
    """A DataError, and the fields whose text caused it."""

    def __init__(self, error: DataError | LimitError, *fields: str) -> None:
        self.error, self.fields = error, fields


class Fields:
    """A term comes with the degree written before it. Whatever is missing comes as None."""

    def __init__(
        self,
        rule: Rule,
        mapped: ColumnMapping,
        body: Body,
        terms: Terms,
        load: LoadContext,
        shared: dict[Any, Field],
    ) -> None:
        """The statements of a mapping often have fields in common, which are kept in `shared`."""
        self.mapped, self.rule, self._shared = mapped, rule, shared
        self._body, self._terms, self._load = body, terms, load
        self.subject = self._field("subject", self._graded("subject", terms.subject))
        self.predicate = self._field("predicate", self._graded("predicate", terms.predicate))
        self.object = self._field("object", self._object_reader())
        self.object_text = self._field("object", str, "text")
        self.degree = self._degree_field()
        self.time = self._blurred("time_blur", self._time_field())
        self.reference = self._reference_field()
        self.place_by_crs = Memo[str, Field](
            lambda crs: self._blurred("place_blur", self._place_field(crs))
        )
        self.graph = self._field("graph", graph_iri)
        self.provenance = self._field("provenance", terms.provenance)
        self.reifier = self._field("reifier", terms.reifier)
        self.inherited = self._field("inherited", checked_mark)

    def _field(self, name: str, read: Callable[[str], Any], variant: str = "") -> Field:
        template = self.mapped.get(name)
        if template is None:
            return lambda _: None
        # `NA` may well name a subject. A time or place may lack a part, such as its end.
        missing = {""} if name in ("subject", "predicate", "graph") else template.missing
        lacks = all if name in TIMES or name == "place" else any
        is_column, fitted = template.pattern == "{}", self._fitting(name, template.pattern)

        def compute(key: Any) -> Any:
            if is_column:
                text = "" if key in missing else key
                if key and not text and name == "degree":
                    self._load.warn(f"The degree {quoted(key)} is missing, and so counts as 1.")
            else:
                parts = (key,) if isinstance(key, str) else key
                if parts and lacks(part in missing for part in parts):
                    if name in BLURRED and not missing.issuperset(parts):
                        self._load.warn(
                            f"Where a part of {template.text} is missing, there is no blur."
                        )
                    return None
                text = template.pattern.format(*map(fitted, parts)).strip()
                text = _UNFILLED_END.sub("", text) if template.may_end_early else text
            try:
                if NEVER_COMPUTED in text:
                    raise DataError(
                        "a formula was saved without its value",
                        hint="Open the workbook in a spreadsheet program, and save it again.",
                    )
                return read(text) if text else None
            except (DataError, LimitError) as error:
                raise CellError(error, name) from None

        memo, key = Memo(compute), template.key
        settings = {"object": self.rule.object_type, "degree": self.rule.degree_range}
        identity = name, template, variant, settings.get(name), self.rule.time_format
        return self._shared.setdefault(identity, lambda cells: memo[key(cells)])

    def _fitting(self, name: str, pattern: str) -> Callable[[str], str]:
        """What a cell needs, so that it cannot break the text that a template puts around it."""
        if name in TIMES or name == "place":
            return lambda cell: _part(cell, name == "place")
        as_text = name == "object" and self.rule.object_type not in (None, "name")
        if name in ("subject", "predicate", "object", "provenance") and not as_text:
            start = _GRADED_START.sub("", pattern)
            if start.startswith('"'):
                return lambda cell: str(Literal(cell))[1:-1]
            prefixed = ":" in start and start.partition(":")[0] in self._load.prefixes
            if prefixed or _IRI_START.match(start):
                return lambda cell: _NOT_IN_IRI.sub(lambda it: quote(it[0]), cell.replace(" ", "_"))
        return str

    def _numbers(self, name: str) -> Numbers:
        template = self.mapped.get(name) or self.mapped["subject"]
        return Numbers(self._body, template, self._load.options.layout.decimal)

    def _unit(self, name: str) -> str:
        template = self.mapped.get(name)
        is_column = template and template.pattern == "{}"
        if not (template and is_column):
            return ""
        [column], below = template.positions, self._body.units
        return unit_of(self._body.columns[column]) or (below[column].lower() if below else "")

    def _graded(self, name: str, read: Callable[[str], Term]) -> Callable[[str], Any]:
        """Reads a term with the degree written before it."""
        commas = self._numbers(name).commas_expected

        def graded(text: str) -> tuple[float, Term] | None:
            if "/" not in text:
                return 1.0, read(text)
            degree, rest = split_degree(_COMMA_PREFIX.sub(r"\1.", text) if commas else text)
            if rest == text and _FAILED_PREFIX.match(text):
                self._terms.warn_once(
                    "prefix",
                    f"All of {quoted(text)} was read as a name. A degree before a slash is "
                    "a number from 0.0 to 1.0.",
                )
            return None if name == "object" and rest in MISSING else (degree, read(rest))

        return graded

    def _object_reader(self) -> Callable[[str], Any]:
        terms, numbers, object_type = self._terms, self._numbers("object"), self.rule.object_type
        if object_type is None:
            self._check_unit()
            return self._graded("object", lambda text: terms.object(text, numbers))
        if object_type == "name":
            return self._graded("object", terms.name)
        datatype = voc.STRING if object_type == "text" else terms.datatype(object_type)
        if datatype == voc.STRING:
            return lambda text: (1.0, Literal(text))
        if datatype == voc.DATE:
            day = self._time_reader("object", _day_text)
            return self._graded("object", lambda text: terms.typed(day(text), datatype, numbers))
        return self._graded("object", lambda text: terms.typed(text, datatype, numbers))

    def _check_unit(self) -> None:
        template = self.mapped.get("object")
        unit = template and re.fullmatch(r"\{\} (\S+)", template.pattern)
        if not template or not unit or "{" in unit[1] or parse_quantity(f"1 {unit[1]}"):
            return
        if typed_quantity(f"1 {unit[1]}", voc.QUANTITY):
            self._load.warn(
                f"{quoted(unit[1])} is not an everyday unit, so {template.text} is a name. "
                "For a quantity, set object_type (--object-type) to cdt:ucum."
            )
        else:
            self._load.warn(f"{quoted(unit[1])} is not a known unit, so {template.text} is a name.")

    def _degree_field(self) -> Field:
        read, template = self._field("degree", self._degree_reader()), self.mapped.get("degree")
        if template is None:
            return read
        warning = f"Where the degree {template.text} is empty, it counts as 1."

        def degree(cells: Cells) -> Any:
            found = read(cells)
            # A row with no predicate may state only the place of a vertex, as those of exports do.
            if found is None and self.predicate(cells):
                is_marked = template.pattern == "{}" and template.key(cells)
                if not is_marked:
                    self._load.warn(warning)
            return found

        return degree

    def _degree_reader(self) -> Callable[[str], Any]:
        numbers, in_percent = self._numbers("degree"), self._unit("degree") == "%"

        def read(text: str) -> float | LeftOut:
            degree = value_cells.read_degree(text, numbers, self.rule.degree_range, in_percent)
            if self.rule.degree_range == (0, 100) and degree and degree < 0.01 and "%" not in text:
                self._load.warn(
                    "Degrees below 1 were read as less than 1 in 100. A spreadsheet's cell that "
                    "shows 80% holds 0.8: for such cells, leave degree_range out."
                )
            return LeftOut.BELOW_RANGE if degree is None else degree

        return read

    def _time_reader(self, name: str, finish: Callable[[Any], Any] | None = None) -> Any:
        if name not in self.mapped:
            return None
        others = (self.mapped[it] for it in TIMES if it != name and it in self.mapped)
        dates = DateOrder(self._body, self.mapped[name], others)
        remark = self._unit(name)
        order = _DATE_ORDER.match(remark)
        time_format = self.rule.time_format or (order.lastgroup if order else None)
        parse = value_cells.time_reader(time_format, dates)
        if name in TIMES and _ZONE.fullmatch(remark):
            self._load.warn(
                f"The zone in the header of {self.mapped[name].text} is not applied: a time with "
                "no offset is in UTC. Add one by a template, such as '{4}+02:00'."
            )

        takes_iso = time_format in (None, "dmy", "mdy")

        def read(text: str) -> Any:
            if not (takes_iso and (time := everyday_time(text))):
                time = parse(value_cells.unwrapped(text))
                if takes_iso and (doubt := value_cells.doubt_about_year(text, name, dates)):
                    self._load.warn(doubt)
            return finish(time) if finish else time

        return read

    def _time_field(self) -> Field:
        whole, start, end = (self._field(it, self._time_reader(it)) for it in TIMES[:3])
        if not self.mapped.keys() & {"start", "end"}:
            return whole

        def time(cells: Cells) -> Interval | None:
            own = whole(cells)
            try:
                span = between(start(cells), end(cells))
                if own and span and own != span:
                    raise DataError(
                        f"the row has two times, {own.text} and {span.text}",
                        hint="Choose one with a template: --time, or --start and --end.",
                    )
            except DataError as error:
                raise CellError(error, *TIMES[:3]) from None
            return span or own

        return time

    def _reference_field(self) -> Field:
        """Without one of its own, a row has that of a time such as `(1t, 0t)`."""
        own = self._field("reference", self._time_reader("reference", as_instant))
        time = self.mapped.get("time")
        if time is None:
            return own
        order = self.rule.time_format
        paired = self._field("time", lambda it: reference_in(value_cells.unwrapped(it), order), "k")
        if time.pattern != "{}":
            return (lambda cells: own(cells) or paired(cells)) if "(" in time.pattern else own
        [column] = time.positions
        return lambda cells: own(cells) or (paired(cells) if "(" in cells[column] else None)

    def _blurred(self, name: str, sharp: Field) -> Field:
        if name not in self.mapped:
            return sharp
        numbers, unit = self._numbers(name), self._unit(name)
        blur = self._field(
            name,
            lambda text: BLUR_READERS[name](
                value_cells.amounts(value_cells.unwrapped(text), numbers, unit)
            ),
        )
        # One blur for all the rows says nothing about a row that has nothing to blur.
        is_constant = not self.mapped[name].positions

        def blurred(cells: Cells) -> Any:
            extent, own = sharp(cells), blur(cells)
            try:
                return None if is_constant and extent is None else with_blur(extent, own)
            except DataError as error:
                raise CellError(error, name) from None

        return blurred

    def _place_field(self, crs: str) -> Field:
        longitude_first = _LONGITUDE_FIRST.fullmatch(self._unit("place"))

        def read(text: str) -> Place | None:
            if longitude_first and (pair := _BARE_PAIR.fullmatch(text)):
                text = f"{pair[2]}, {pair[1]}"
            return place_in_file(value_cells.unwrapped(text), crs, self._load.warn)

        whole = self._field("place", read, crs)
        if not self.mapped.keys() & {"lat", "altitude"}:
            return whole
        lat, lon = self._coordinate("lat", crs), self._coordinate("lon", crs)
        numbers, unit = self._numbers("altitude"), self._unit("altitude")
        altitude = self._field(
            "altitude", lambda text: value_cells.read_altitude(text, numbers, unit)
        )

        def place(cells: Cells) -> Place | None:
            y, x, z = lat(cells), lon(cells), altitude(cells)
            try:
                if x is not None and y is not None:
                    return _raised(_agreeing(point(x, y, crs), whole(cells)), z)
                if x is not None or y is not None:
                    raise DataError("one coordinate is missing", hint="Give both, or neither.")
                return _raised(whole(cells), z)
            except DataError as error:
                raise CellError(error, *PLACES) from None

        return place

    def _coordinate(self, name: str, crs: str) -> Field:
        numbers = self._numbers(name) if crs == PLANAR else None
        turns = name == "lon" and crs != PLANAR

        def read(text: str) -> float:
            value = value_cells.read_coordinate(text, name, numbers)
            return usual_longitude(value, self._load.warn) if turns else value

        return self._field(name, read, crs)


def _part(cell: str, in_place: bool) -> str:
    if cell in MISSING:
        return ""
    return cell.replace(",", ".") if in_place and _COMMA_DECIMAL.fullmatch(cell) else cell


def _day_text(time: Interval | None) -> str:
    if (
        time
        and not time.blur
        and time.start is not None
        and time.end == time.start + calendar.DAY - 1
    ):
        return str(time)
    raise DataError(
        f"{time and time.text} is not one day", hint="Correct it, or choose another object_type."
    )


def _agreeing(by_coordinates: Place, written: Place | None) -> Place:
    """A row may give its point twice, or a shape beside its centre."""
    if written is None or written.box:
        return written or by_coordinates
    if max(abs(written.x - by_coordinates.x), abs(written.y - by_coordinates.y)) > 1e-6:
        raise DataError(
            f"the row has two places, {written} and {by_coordinates}",
            hint="Choose one with a template: --place, or --lat and --lon.",
        )
    return written


def _raised(place: Place | None, altitude: tuple[float, float] | None) -> Place | None:
    if altitude is None or (place and place.altitude == altitude):
        return place
    if place is None or place.altitude:
        raise DataError(
            "the altitude has no place" if place is None else "the place has another altitude",
            hint="Correct the place, or leave the altitude out.",
        )
    return with_altitude(place, *altitude).blurred(place.blur)
