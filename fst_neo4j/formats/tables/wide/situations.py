"""Finds the columns that give a row's degree, place and time.

Among many columns a header alone proves little: `place` may describe one, and `weight` be in
kilograms. So a column is taken only if its cells agree with its header.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.load_options import BLURRED, Rule
from fst_neo4j.formats.report import LoadReport
from fst_neo4j.formats.tables.column_mapping import ColumnMapping, by_header
from fst_neo4j.formats.tables.conventions import Ambiguous
from fst_neo4j.formats.tables.fields import PLACES, TIMES, CellError, Field, Fields
from fst_neo4j.formats.tables.headers import Body, plain_name
from fst_neo4j.formats.tables.table import MISSING, Unreadable
from fst_neo4j.formats.tables.templates import Template
from fst_neo4j.formats.tables.term_cells import Terms

SITUATION = ("degree", *PLACES, *TIMES, *BLURRED)

_SAMPLE = 300
_NEVER_GUESSED = ("subject", "predicate", "object", "graph", "inherited", "provenance", "reifier")
# A statement table does not know these, since it has always ignored such columns.
_MORE_NAMES = {
    "lat": ("decimallatitude",),
    "lon": ("decimallongitude",),
    "time": ("isotime", "eventdate", "eventtime", "timeutc", "datetimeutc"),
}
_VAGUE = ("weight", "score", "rho", "mu", "ρ", "μ", "x", "y")
_TIME_PARTS = {"year": "", "month": "-", "day": "-", "hour": "T", "minute": ":", "second": ":"}
# These name many other things, and nobody is surprised if they are passed over.
_COMMON_WORDS = ("from", "to", "period", "interval", "reference", "stop")
_CLEARLY_YEARS = re.compile(r".*(?:year|date|since|until|valid).*")
_LIKELY_YEARS = range(1500, 2101)
_VARIABLE = re.compile(r"^[a-z]\w{0,11}\.(?=\w+$)")
"""Cypher calls a column `a.lat`."""
_IN_BRACKETS = re.compile(r"\s*[(\[].*")


@dataclass
class Situation:
    mapped: dict[str, Template] = field(default_factory=dict)
    refused: dict[str, tuple[str, DataError]] = field(default_factory=dict)
    """The headers whose cells did not agree, each with its field and what was wrong."""
    unsure: set[str] = field(default_factory=set)
    """The fields for which neither the header nor the cells leave no doubt."""

    def doubts(self, columns: Sequence[str], where: str) -> Iterator[str]:
        """Warnings on what was taken for a vague header, and what was not for a clear one."""
        for name, template in self.mapped.items():
            if name != "lon" and name in self.unsure:
                header = columns[template.positions[0]]
                option = "--lat '' --lon ''" if name == "lat" else f"--{name} ''"
                yield (
                    f"{quoted(header)} of {where} was taken for the {name}. "
                    f"If it is not that, give {option}."
                )
        for header, (name, error) in self.refused.items():
            group = PLACES if name in PLACES else TIMES if name in TIMES else (name,)
            is_clear = _word(header) not in (*_VAGUE, *_COMMON_WORDS)
            if is_clear and self.mapped.keys().isdisjoint(group):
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
            situation.unsure = {name for name, it in found.items() if _is_unsure(name, it, body)}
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
    bare = [_VARIABLE.sub("", it) for it in headers]
    bare = [it if bare.count(it) == 1 else header for it, header in zip(bare, headers, strict=True)]
    found = _one_time(by_header(replace(rule, templates=templates), own, bare, names))
    if not {*found, *own, *templates} & {"time", "start", "end"}:
        found |= _from_parts(bare, _TIME_PARTS)
    elif "time" in found and [_word(bare[i]) for i in found["time"].positions] == ["date"]:
        found |= _from_parts(bare, {"date": "", "hour": "T", "minute": ":", "second": ":"})
    return {
        name: replace(it, text=it.pattern.format(*(f"{{{headers[i]}}}" for i in it.positions)))
        for name, it in found.items()
    }


def _word(header: str) -> str:
    return plain_name(_IN_BRACKETS.sub("", _VARIABLE.sub("", header)))


def _one_time(found: ColumnMapping) -> dict[str, Template]:
    """A row that has a `date` beside its `start` and `end` does not have two times."""
    dropped = ("time",) if {"start", "end"} <= found.keys() else ("start", "end")
    return {name: it for name, it in found.items() if "time" not in found or name not in dropped}


def _from_parts(columns: Sequence[str], parts: Mapping[str, str]) -> dict[str, Template]:
    names, text = list(map(plain_name, columns)), ""
    for part, mark in parts.items():
        if part not in names:
            text += ":00" if part == "minute" else ""
            break
        text += f"{mark}{{{names.index(part) + 1}}}"
    time = replace(Template.parse(text, columns), may_end_early=True)
    return {"time": time} if time.positions[1:] else {}


_EMPTY = DataError("the column is empty")


def _sample(template: Template, body: Body) -> Iterator[Sequence[str]]:
    width, first = len(body.columns), template.positions[0]
    needed = template.positions[-1] if template.may_end_early else first
    whole = (it for _, it in body.rows() if len(it) == width and not isinstance(it, Unreadable))
    return islice(
        (it for it in whole if it[first] not in MISSING and it[needed] not in MISSING), _SAMPLE
    )


def _is_unsure(name: str, template: Template, body: Body) -> bool:
    header = _word(body.columns[template.positions[0]])
    if name not in TIMES or _CLEARLY_YEARS.fullmatch(header):
        return header in _VAGUE
    return any(_is_count(template.fill(template.key(it))) for it in _sample(template, body))


def _misfit(
    name: str, template: Template, body: Body, rule: Rule, load: LoadContext, strict: bool
) -> DataError | None:
    """What is wrong with its cells, unless that is so rare that they are bad rows."""
    header, sample = _word(body.columns[template.positions[0]]), list(_sample(template, body))
    if not sample:
        return _EMPTY
    if name in BLURRED:
        return None
    texts = [template.fill(template.key(it)) for it in sample]
    if name in TIMES and all(map(_is_count, texts)) and (odd := _no_time(texts, header, rule)):
        return odd
    read, errors = _trial_reader(name, template, body, rule, load), []
    for cells in sample:
        try:
            read(cells)
        except CellError as fault:
            is_number = name == "degree" and "from 0 to 1" in fault.error.message
            excused = strict and is_number and header not in _VAGUE
            if not excused and not isinstance(fault.error, Ambiguous):
                errors.append(DataError(fault.error.message, hint=fault.error.hint))
    return errors[0] if errors and (header in _VAGUE or 2 * len(errors) > len(sample)) else None


def _trial_reader(
    name: str, template: Template, body: Body, rule: Rule, load: LoadContext
) -> Field:
    """Reads that field alone, and keeps its warnings to itself."""
    trial = replace(load, report=LoadReport())
    mapped = {"subject": template}
    if name in PLACES[1:]:
        mapped |= dict.fromkeys(("lat", "lon"), Template("0", "0", ()))
    mapped[name] = template
    rule, body = replace(rule, object_type=None), replace(body, warn=trial.warn)
    fields = Fields(rule, mapped, body, Terms(trial), trial, {})
    if name in PLACES:
        return fields.place_by_crs[load.crs_of(load.graph)]
    return {"degree": fields.degree, "reference": fields.reference}.get(name, fields.time)


def _is_count(text: str) -> bool:
    return text.lstrip("-").isdecimal() and len(text) < 8


def _no_time(counts: list[str], header: str, rule: Rule) -> DataError | None:
    """Any integer is a year, but `start` may as well count metres or seconds."""
    odd = next((it for it in counts if int(it) not in _LIKELY_YEARS), None)
    if rule.time_format:
        is_year = rule.time_format.startswith("unix") and odd is None
        return DataError(f"{quoted(counts[0])} looks like a year") if is_year else None
    is_short = all(len(it.lstrip("-")) <= 4 for it in counts)
    if header == "reference" or (odd and not (is_short and _CLEARLY_YEARS.fullmatch(header))):
        return DataError(f"{quoted(odd or counts[0])} does not look like a time")
    return None
