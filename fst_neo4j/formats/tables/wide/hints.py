"""Shows the options that would load a table, or that would use more of it."""

import re
import shlex
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

from fst_neo4j.errors import DataError
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.load_options import BLURRED, TRIPLE_OPTIONS, Options, Rule, option_name
from fst_neo4j.formats.tables.column_mapping import ColumnMapping
from fst_neo4j.formats.tables.fields import PLACES, TIMES
from fst_neo4j.formats.tables.headers import Body, fields_of, is_value, plain_name
from fst_neo4j.formats.tables.wide.blur_hints import blur_hints
from fst_neo4j.formats.tables.wide.row_numbers import ROW_NUMBER
from fst_neo4j.formats.tables.wide.situations import SITUATION, find_situation

_SAMPLE = 20_000
_ID = re.compile(r"(?:[_ .](?i:id)|[a-z]I[Dd])$")


def option_for(name: str, template: str) -> str:
    return f"{option_name(name)} {shlex.quote(template)}"


def likely_subject(body: Body) -> str:
    """A template of the column that is most like an identifier, or else of the row's number."""
    width, headers = len(body.columns), body.columns
    rows = [cells for _, cells in islice(body.rows(), _SAMPLE) if len(cells) == width]
    fields = {i for name, it in fields_of(headers).items() if name in SITUATION for i in it}

    def merit(i: int) -> tuple[bool, ...]:
        cells, name = [row[i] for row in rows], plain_name(headers[i])
        is_named = name in ("id", "name") or bool(_ID.search(headers[i]))
        leads = i == 0 and all(it.isdecimal() or not is_value(it) for it in cells)
        varies = len(rows) < 20 or len(set(cells)) > 1
        fits = bool(name) and i not in fields and all(cells) and varies and (is_named or leads)
        return fits, name == "id", len(set(cells)) == len(cells), i == 0

    best = max(range(width), key=merit)
    if not merit(best)[0]:
        return f"row{{{ROW_NUMBER}}}"
    header = headers[best]
    is_plain = headers.count(header) == 1 and not set(header) & set("{}") and not header.isdecimal()
    return f"{{{header if is_plain else best + 1}}}"


def wide_command(body: Body, options: Options) -> str | None:
    """For a table that is no statement table, and whose user has not begun to map it."""
    if not body.has_header or options.given & TRIPLE_OPTIONS:
        return None
    subject = options.rules[0].templates.get("subject") or likely_subject(body)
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
    sources = [body.columns[i] for i in unused if plain_name(body.columns[i]) == "provenance"]
    if sources and "provenance" not in settled:
        option = option_for("provenance", f"{{{sources[0]}}}")
        yield f"To record who made each claim in {body.table.name}, add {option}."
    used = {name for _, mapped in mappings for name in mapped}
    yield from blur_hints((body.columns[i] for i in unused), used, settled, body.table.name)
    settled.update(blur for blur, owners in BLURRED.items() if used.intersection(owners))
    for rivals in (PLACES[:3], TIMES[:3]):
        if not settled.isdisjoint(rivals):
            settled.update(rivals)
    try:
        found = find_situation(body, mappings[0][0], {}, load, never=settled).mapped
    except DataError:
        return
    options = [
        option_for(name, found[name].text)
        for name in SITUATION
        if name in found and any(i in unused for i in found[name].positions)
    ]
    if options:
        yield f"To use the degree, place or time in {body.table.name}, add {' '.join(options)}."
    if not any("predicate" in mapped for _, mapped in mappings):
        yield "To make a statement of each unused cell, add --columns all."
