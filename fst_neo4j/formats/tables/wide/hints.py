"""Shows the options that would load a table, or that would use more of it."""

import shlex
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

from fst_neo4j.errors import DataError
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.load_options import Options, Rule
from fst_neo4j.formats.tables.column_mapping import ColumnMapping
from fst_neo4j.formats.tables.fields import PLACES, TIMES
from fst_neo4j.formats.tables.headers import Body, is_value, plain_name
from fst_neo4j.formats.tables.templates import Template
from fst_neo4j.formats.tables.wide.situations import SITUATION, find_situation

_SAMPLE = 20_000


def option_for(name: str, template: Template) -> str:
    return f"--{name} {shlex.quote(template.text)}"


def likely_subject(body: Body) -> int:
    """The position of the column that is most like an identifier."""
    width = len(body.columns)
    rows = [cells for _, cells in islice(body.rows(), _SAMPLE) if len(cells) == width]

    def merit(i: int) -> tuple[bool, ...]:
        header, cells = body.columns[i], [row[i] for row in rows]
        name = plain_name(header)
        is_named = name in ("id", "name") or header.endswith(("_id", "_ID", " id", " ID", "Id"))
        is_text = not any(map(is_value, cells[:100]))
        is_unique = len(set(cells)) == len(cells)
        return (
            bool(header) and all(cells),
            name == "id",
            is_named and is_unique,
            is_named or (i == 0 and is_text),
            is_text and is_unique,
            is_text,
        )

    return max(range(width), key=merit)


def wide_command(body: Body, options: Options) -> str | None:
    """For a table that is no statement table, and whose user has not begun to map it."""
    if not body.has_header or options.given & {"predicate", "object", "mapping"}:
        return None
    subject = options.rules[0].templates.get("subject")
    if not subject:
        position = likely_subject(body)
        header = body.columns[position]
        is_plain = body.columns.count(header) == 1 and not set(header) & set("{}")
        subject = (
            f"{{{header if is_plain and header and not header.isdecimal() else position + 1}}}"
        )
    lead = "To make a statement of each cell, with its header as the predicate"
    # Frames, records and open files have no path.
    if body.table.name.startswith("the "):
        return f"{lead}, pass subject={subject!r}, columns='all'."
    file = body.table.name
    words = "load", "-" if file == "standard input" else file, "--subject", subject
    return f"{lead}, run:\n  fst-neo4j {shlex.join(words)} --columns all"


def hints_on_unused(
    body: Body,
    unused: Collection[int],
    mappings: Sequence[tuple[Rule, ColumnMapping]],
    load: LoadContext,
) -> Iterator[str]:
    if not body.has_header:
        return
    settled = {name for rule, mapped in mappings for name in (*rule.templates, *mapped)}
    for rivals in (PLACES[:3], TIMES[:3]):
        if not settled.isdisjoint(rivals):
            settled.update(rivals)
    try:
        found = find_situation(body, mappings[0][0], {}, load, never=settled).mapped
    except DataError:
        return
    options = [
        option_for(name, found[name])
        for name in SITUATION
        if name in found and any(i in unused for i in found[name].positions)
    ]
    if options:
        yield f"To use the degree, place or time in {body.table.name}, add {' '.join(options)}."
    if not any("predicate" in mapped for _, mapped in mappings):
        yield "To make a statement of each unused cell, add --columns all."
