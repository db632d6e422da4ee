"""Finds the columns that give a row's degree, place and time.

Among many columns a header alone proves little: `place` may describe one, and `weight` be in
kilograms. So a column is taken only if its cells agree with its header.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.load_options import Rule
from fst_neo4j.formats.report import LoadReport
from fst_neo4j.formats.tables.column_mapping import ColumnMapping, by_header
from fst_neo4j.formats.tables.conventions import Ambiguous
from fst_neo4j.formats.tables.fields import PLACES, TIMES, CellError, Fields
from fst_neo4j.formats.tables.headers import Body, plain_name
from fst_neo4j.formats.tables.table import MISSING, Unreadable
from fst_neo4j.formats.tables.templates import Template
from fst_neo4j.formats.tables.term_cells import Terms

SITUATION = ("degree", *PLACES, *TIMES)

_SAMPLE = 300
_NEVER_GUESSED = ("subject", "predicate", "object", "graph", "inherited")
# A statement table does not know these, since it has always ignored such columns.
_MORE_NAMES = {
    "lat": ("decimallatitude",),
    "lon": ("decimallongitude",),
    "time": ("isotime", "eventdate", "eventtime", "timeutc", "datetimeutc"),
}
_VAGUE = ("weight", "score", "rho", "mu", "ρ", "μ", "x", "y")
_TIME_PARTS = {"year": "", "month": "-", "day": "-", "hour": "T", "minute": ":", "second": ":"}
_LIKELY_YEARS = range(1000, 2201)


@dataclass
class Situation:
    mapped: dict[str, Template] = field(default_factory=dict)
    refused: dict[str, tuple[str, DataError]] = field(default_factory=dict)
    """The headers whose cells did not agree, each with its field and what was wrong."""

    def doubts(self, columns: Sequence[str], where: str) -> Iterator[str]:
        """Warnings on what was taken for a vague header, and what was not for a clear one."""
        for name, template in self.mapped.items():
            if name != "lon" and plain_name(header := columns[template.positions[0]]) in _VAGUE:
                option = "--lat '' --lon ''" if name == "lat" else f"--{name} ''"
                yield (
                    f"{quoted(header)} of {where} was taken for the {name}. "
                    f"If it is not that, give {option}."
                )
        for header, (name, error) in self.refused.items():
            group = PLACES if name in PLACES else TIMES if name in TIMES else (name,)
            if plain_name(header) not in _VAGUE and self.mapped.keys().isdisjoint(group):
                yield (
                    f"{quoted(header)} of {where} was not taken for the {name}: {error.message}. "
                    f"To insist, give --{name} '{{{header}}}'. {error.hint or ''}"
                ).strip()


def find_situation(
    body: Body,
    rule: Rule,
    given: ColumnMapping,
    load: LoadContext,
    *,
    more_names: Mapping[str, Sequence[str]] = {},
    never: Collection[str] = (),
    spared: Collection[int] = (),
    strict: bool = False,
) -> Situation:
    """For the fields that `rule` has no template for, and that are not among `never`.

    `spared` columns are no degree. With `strict`, any number under a clear header is one.
    """
    situation, free = Situation(), list(body.columns)
    while True:
        found = named_by_headers(free, rule, given, more_names, never)
        wrong = set(spared) & set(found["degree"].positions if "degree" in found else ())
        for name, template in found.items():
            if not wrong and (error := _misfit(name, template, body, rule, load, strict)):
                wrong = {template.positions[-1]}
                if error is not _EMPTY:
                    situation.refused[body.columns[template.positions[-1]]] = name, error
        if not wrong:
            situation.mapped = found
            return situation
        free = ["" if i in wrong else it for i, it in enumerate(free)]


def named_by_headers(
    headers: Sequence[str],
    rule: Rule,
    given: ColumnMapping,
    more_names: Mapping[str, Sequence[str]],
    never: Collection[str],
) -> dict[str, Template]:
    templates = dict.fromkeys((*_NEVER_GUESSED, *never), "") | {**rule.templates}
    own = {name: it for name, it in given.items() if name in SITUATION}
    names = _MORE_NAMES | {**more_names}
    found = _one_time(by_header(replace(rule, templates=templates), own, headers, names))
    if not {*found, *own, *templates} & {"time", "start", "end"}:
        found |= _from_parts(headers)
    return found


def _one_time(found: ColumnMapping) -> dict[str, Template]:
    """A row that has a `date` beside its `start` and `end` does not have two times."""
    dropped = ("time",) if {"start", "end"} <= found.keys() else ("start", "end")
    return {name: it for name, it in found.items() if "time" not in found or name not in dropped}


def _from_parts(columns: Sequence[str]) -> dict[str, Template]:
    names, text = list(map(plain_name, columns)), ""
    for part, mark in _TIME_PARTS.items():
        if part not in names:
            text += ":00" if part == "minute" else ""
            break
        text += f"{mark}{{{names.index(part) + 1}}}"
    if "-" not in text:
        return {}
    time = Template.parse(text, columns)
    titles = (f"{{{columns[i]}}}" for i in time.positions)
    return {"time": replace(time, text=time.pattern.format(*titles))}


_EMPTY = DataError("the column is empty")


def _misfit(
    name: str, template: Template, body: Body, rule: Rule, load: LoadContext, strict: bool
) -> DataError | None:
    """What is wrong with its cells, unless that is so rare that they are bad rows."""
    header = plain_name(body.columns[template.positions[0]])
    trial = replace(load, report=LoadReport())
    mapped = {"subject": template, name: template}
    if name in ("lat", "lon"):
        mapped["lon" if name == "lat" else "lat"] = Template("0", "0", ())
    elif name == "altitude":
        mapped |= dict.fromkeys(("lat", "lon"), Template("0", "0", ()))
    fields = Fields(replace(rule, object_type=None), mapped, body, Terms(trial), trial, {})
    if name in PLACES:
        read = fields.place_by_crs[load.crs_of(load.graph)]
    else:
        read = fields.time if name in TIMES[:3] else getattr(fields, name)
    width, errors, seen = len(body.columns), list[DataError](), 0
    whole = (it for _, it in body.rows() if len(it) == width and not isinstance(it, Unreadable))
    filled = (it for it in whole if all(it[i] not in MISSING for i in template.positions))
    for seen, cells in enumerate(islice(filled, _SAMPLE), 1):  # noqa: B007
        text = template.fill(template.key(cells))
        try:
            read(cells)
            if name in TIMES and not rule.time_format and "year" not in header:
                _refuse_counts(text)
        except CellError as fault:
            is_number = name == "degree" and "from 0 to 1" in fault.error.message
            excused = strict and is_number and header not in _VAGUE
            if not excused and not isinstance(fault.error, Ambiguous):
                errors.append(DataError(fault.error.message, hint=fault.error.hint))
    if not seen:
        return _EMPTY
    return errors[0] if errors and (header in _VAGUE or 2 * len(errors) > seen) else None


def _refuse_counts(text: str) -> None:
    """Any integer is a year, but `start` may as well count metres or seconds."""
    if text.lstrip("-").isdecimal() and len(text) < 8 and int(text) not in _LIKELY_YEARS:
        raise CellError(DataError(f"{quoted(text)} does not look like a time"))
