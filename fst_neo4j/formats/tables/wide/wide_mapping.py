"""Writes the mapping of a wide table: one statement for each of its columns."""

import re
from collections import Counter
from dataclasses import replace

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.load_options import Rule
from fst_neo4j.formats.tables.column_mapping import ColumnMapping, check_mapping, templates_of
from fst_neo4j.formats.tables.headers import Body, plain_name
from fst_neo4j.formats.tables.table import MISSING
from fst_neo4j.formats.tables.templates import Template, listed, position_of
from fst_neo4j.formats.tables.term_cells import Terms
from fst_neo4j.formats.tables.wide.blur_hints import blur_hints
from fst_neo4j.formats.tables.wide.column_kinds import NO_VALUE, Census, Holds, take_census
from fst_neo4j.formats.tables.wide.column_units import is_unknown_unit, name_and_unit
from fst_neo4j.formats.tables.wide.hints import likely_subject, option_for
from fst_neo4j.formats.tables.wide.situations import find_situation
from fst_neo4j.model import vocabulary as voc

_TIME_WORD = re.compile("date|time|datum|fecha|zeit")


def map_wide(body: Body, terms: Terms, load: LoadContext) -> list[tuple[Rule, ColumnMapping]]:
    rule, columns = load.options.rules[0], load.options.columns
    if not body.has_header:
        raise DataError("columns needs a header", hint="Add one, or map the table with templates.")
    chosen = _positions(columns, body) if isinstance(columns, tuple) else []
    shared = _shared_fields(body, rule, chosen, load)
    used = {i for template in shared.values() for i in template.positions}
    positions = chosen or [i for i, header in enumerate(body.columns) if header and i not in used]
    load.explanation += ["", *(f"  {name:<10} {it.text}" for name, it in shared.items())]
    others = (header for i, header in enumerate(body.columns) if i not in used)
    for hint in blur_hints(others, shared, rule.templates, body.table.name):
        load.warn(hint)
    if not positions:
        check_mapping(shared, rule, body, from_mapping=True)
        return [(rule, shared)]
    censuses = take_census(body, positions, terms, load.options.layout.decimal)
    titles = {
        i: name_and_unit(body, i) if it.kind is Holds.NUMBERS else (body.columns[i], None)
        for i, it in censuses.items()
    }
    uses = Counter(name for name, _ in titles.values())
    load.explanation.append("")
    statements: list[tuple[Rule, ColumnMapping]] = []
    for i, census in censuses.items():
        name, unit = titles[i]
        name = name if uses[name] == 1 else body.columns[i]
        object_type, object_ = _object(body, i, census, unit, rule.object_type)
        predicate = Template(name, name.replace("{", "{{").replace("}", "}}"), ())
        mapped = {**shared, "predicate": predicate, "object": object_}
        check_mapping(mapped, rule, body, from_mapping=True)
        statements.append((replace(rule, object_type=object_type), mapped))
        holds = _holdings(census, unit, rule.object_type)
        load.explanation.append(f"  {{{body.columns[i]}}} holds {holds}.")
        if rule.object_type in (None, "text", "name"):
            _doubt(body, i, census, unit, rule)
    if not {"time", "start", "end"} & {*shared, *rule.templates}:
        _offer_time(body, censuses, is_placed=bool({"place", "lat"} & shared.keys()))
    return statements


def _positions(names: tuple[str, ...], body: Body) -> list[int]:
    """A column may be named without the unit in its header."""
    bare = [name_and_unit(body, i)[0] for i in range(len(body.columns))]

    def position(name: str) -> int:
        is_bare = name not in body.columns and bare.count(name) == 1
        return bare.index(name) if is_bare else position_of(name, body.columns)

    return list(dict.fromkeys(map(position, names)))


def _shared_fields(body: Body, rule: Rule, chosen: list[int], load: LoadContext) -> ColumnMapping:
    mapped = templates_of(rule, body)
    names = list(map(plain_name, body.columns))
    if "fstprovenance" in names and "provenance" not in rule.templates:
        mapped["provenance"] = Template.of_column(names.index("fstprovenance"), body.columns)
    if "subject" not in mapped:
        found = next((names.index(it) for it in ("subject", "id") if it in names), None)
        if found is None:
            option = option_for("subject", likely_subject(body))
            raise DataError(
                "nothing says which column is the subject",
                hint=f"The columns are {listed(body.columns)}. Choose one, as in {option}.",
            )
        mapped["subject"] = Template.of_column(found, body.columns)
    if body.table.geometry is not None and not {"place", "lat"} & rule.templates.keys():
        mapped["place"] = Template.of_column(body.table.geometry, body.columns)
    # A height is as likely to be asked for as any other measurement.
    situation = find_situation(body, rule, mapped, load, never=["altitude"], spared=chosen)
    for doubt in situation.doubts(body.columns, body.table.name):
        load.warn(doubt)
    return mapped | situation.mapped


def _object(
    body: Body, position: int, census: Census, unit: str | None, asked: str | None
) -> tuple[str | None, Template]:
    """The `object_type` and the template that read the column."""
    template, kind = Template.of_column(position, body.columns), census.kind
    if asked not in (None, "name"):
        return asked, replace(template, missing=MISSING if asked == "text" else NO_VALUE)
    if kind in (Holds.TEXT, Holds.CODES):
        missing = MISSING - {"NA"} if kind is Holds.CODES else MISSING
        return asked or "text", replace(template, missing=missing)
    template = replace(template, missing=NO_VALUE)
    if unit:
        return f"<{voc.QUANTITY}>", replace(template, pattern=f"{{}} {unit}")
    return ("date" if kind is Holds.DAYS else None), template


def _holdings(census: Census, unit: str | None, asked: str | None) -> str:
    is_text = census.kind in (Holds.TEXT, Holds.CODES)
    if asked not in (None, "name") or is_text:
        return "names" if asked == "name" else asked or "text"
    return f"quantities in {unit}" if unit else census.kind.value


def _doubt(body: Body, position: int, census: Census, unit: str | None, rule: Rule) -> None:
    header, name = body.columns[position], body.table.name
    if (spoiled := census.spoiled) and not rule.object_type:
        usual, number, cell = spoiled
        # Leading zeros are meant: they show postcodes and other identifiers.
        if not cell.isdecimal():
            body.warn(
                f"Most of the column {quoted(header)} holds {usual.value}, but all of it was read "
                f"as text, because {body.table.at(number)} has {quoted(cell)}. Correct or empty "
                "such cells, or load the column on its own with --object-type and --skip-bad."
            )
    below = body.units[position] if body.units else ""
    if census.kind is Holds.NUMBERS and not unit and is_unknown_unit(below):
        body.warn(
            f"{quoted(below)} is not an everyday unit, so the column {quoted(header)} of {name} "
            "holds plain numbers."
        )


def _offer_time(body: Body, censuses: dict[int, Census], *, is_placed: bool) -> None:
    """Any dates may be when a thing was at its place. Elsewhere a header has to say so."""
    dated = [body.columns[i] for i, it in censuses.items() if it.kind in (Holds.DATES, Holds.DAYS)]
    named = [it for it in dated if _TIME_WORD.search(it.casefold())]
    if header := next(iter(named or (dated if is_placed else ())), None):
        clock = header.casefold().replace("date", "time")
        parts = [header, *(it for it in body.columns if it.casefold() == clock and it != header)]
        option = option_for("time", " ".join(f"{{{it}}}" for it in parts))
        body.warn(f"The statements of {body.table.name} have no time. For one, add {option}.")
