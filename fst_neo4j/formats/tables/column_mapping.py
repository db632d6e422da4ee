"""Decides which template, or which column, gives each field of a statement."""

from collections.abc import Mapping, Sequence

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.load_options import BLURRED, FIELDS, Options, Rule, option_name
from fst_neo4j.formats.tables.headers import Body, fields_of
from fst_neo4j.formats.tables.templates import Template, listed

ColumnMapping = Mapping[str, Template]

_TRIPLE = ("subject", "predicate", "object")
# Two ways to say one thing. A template for one of them sets aside the columns of the other.
_RIVALS = ((("place",), ("lat", "lon")), (("time",), ("start", "end")))
_HINT = (
    "Name the columns subject, predicate and object, or map them with templates, such as "
    "--subject '{1}' --predicate knows --object '{2}'."
)


class Unmapped(DataError):
    """Nothing gives a part of the triple."""


def templates_of(rule: Rule, body: Body) -> dict[str, Template]:
    return {
        field: Template.parse(text, body.columns)
        for field, text in rule.templates.items()
        if text.strip()
    }


def map_columns(rule: Rule, body: Body, options: Options) -> ColumnMapping:
    """Headers fill in what templates leave open, unless the templates give a whole triple."""
    mapped = templates_of(rule, body)
    from_mapping = "mapping" in options.given
    complete = from_mapping or all(field in mapped for field in _TRIPLE)
    if not complete and body.has_header:
        mapped |= by_header(rule, mapped, body.columns)
    elif not mapped and options.layout.header is False and len(body.columns) in (3, 4):
        positions = enumerate((*_TRIPLE, "degree")[: len(body.columns)])
        mapped = {field: Template.of_column(i, body.columns) for i, field in positions}
    placed = from_mapping or {"place", "lat"} & {*mapped, *rule.templates}
    if body.table.geometry is not None and not placed:
        mapped["place"] = Template.of_column(body.table.geometry, body.columns)
    check_mapping(mapped, rule, body, from_mapping=from_mapping)
    _doubt_constants(mapped, body)
    return {field: mapped[field] for field in (*FIELDS, "reifier", "inherited") if field in mapped}


def by_header(
    rule: Rule,
    mapped: ColumnMapping,
    columns: Sequence[str],
    more_names: Mapping[str, Sequence[str]] = {},
) -> ColumnMapping:
    """The fields that have no template, and that a header names."""
    taken = set(rule.templates)
    for one, other in (*_RIVALS, *map(reversed, _RIVALS)):
        if not mapped.keys().isdisjoint(one):
            taken.update(other)
    used = {position for template in mapped.values() for position in template.positions}
    free = ["" if i in used else column for i, column in enumerate(columns)]
    found = fields_of(free, taken, more_names)
    for field, positions in found.items():
        if len(positions) > 1:
            raise DataError(
                f"{len(positions)} columns are called {quoted(columns[positions[0]])}",
                hint=f"Choose one by its position: {option_name(field)} '{{{positions[0] + 1}}}'.",
            )
    filled = {field: Template.of_column(at[0], columns) for field, at in found.items()}
    if ("lat" in filled) != ("lon" in filled) and not {"lat", "lon"} & mapped.keys():
        filled = {field: it for field, it in filled.items() if field not in ("lat", "lon")}
    if not {"place", "lat"} & (filled.keys() | mapped.keys()):
        filled.pop("altitude", None)
    dates = [i for i, column in enumerate(free) if column.casefold() == "date"]
    if dates and "time" in found and free[found["time"][0]].casefold() == "time":
        text = f"{{{columns[dates[0]]}}} {filled['time'].text}"
        filled["time"] = Template(text, "{} {}", (dates[0], found["time"][0]))
    return filled


def _doubt_constants(mapped: ColumnMapping, body: Body) -> None:
    """`--subject Station` gives every row the subject ex:Station."""
    used = {body.columns[i] for template in mapped.values() for i in template.positions}
    for field, template in mapped.items():
        text = template.text.strip()
        if body.has_header and text in body.columns and text not in used:
            body.warn(
                f"The {field} of every row is the word {quoted(text)}. "
                f"For the column of that name, write {{{text}}}."
            )


def check_mapping(mapped: ColumnMapping, rule: Rule, body: Body, *, from_mapping: bool) -> None:
    lacking = [field for field in _TRIPLE if field not in mapped]
    states_vertices = from_mapping or mapped.keys() & {"degree", "place", "lat"}
    if lacking and not (lacking == ["predicate", "object"] and states_vertices):
        found = f"The columns are {listed(body.columns)}" if body.has_header else "It has no header"
        raise Unmapped(
            f"nothing says which column is the {lacking[0]}",
            hint=f"{found}. {_HINT}",
        )
    if ("lat" in mapped) != ("lon" in mapped):
        raise DataError("lat and lon go together", hint="Give a template for each.")
    if "altitude" in mapped and not {"place", "lat"} & mapped.keys():
        raise DataError("an altitude needs a place", hint="Give place, or lat and lon, as well.")
    for blur, owners in BLURRED.items():
        if rule.templates.get(blur, "").strip() and mapped.keys().isdisjoint(owners):
            raise DataError(f"{blur} needs a {owners[0]}", hint=f"Give a {owners[0]} as well.")
    if rule.degree_range and "degree" not in mapped:
        raise DataError(
            "degree_range is set, but no column is the degree",
            hint="Give a template for it, such as --degree '{3}'.",
        )
