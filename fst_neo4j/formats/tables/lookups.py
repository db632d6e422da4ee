"""Replaces the keys in some columns by the names that other tables give them."""

import os
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from itertools import islice
from typing import Any

from fst_neo4j.errors import DataError, LimitError, quoted
from fst_neo4j.formats import kinds
from fst_neo4j.formats.cell_values import cell_text
from fst_neo4j.formats.detection import format_to_read
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.load_options import Options
from fst_neo4j.formats.tables.data_frames import frame_table
from fst_neo4j.formats.tables.headers import Body, find_body
from fst_neo4j.formats.tables.table import MISSING, LookedUp, Row, Table, Unreadable
from fst_neo4j.formats.tables.table_files import table_of
from fst_neo4j.formats.tables.templates import Template, column_names, position_of
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.names import name_iri
from fst_neo4j.model.terms import unescape

MOST_NAMES = 5_000_000

_SAMPLE = 2_000
_BRACKETED_NAME = re.compile(r"<(?![A-Za-z][A-Za-z0-9+.\-]*://|urn:|mailto:)(.+)>")


def with_names(body: Body, load: LoadContext) -> Body:
    """A row whose key has no name is a bad row."""
    if not load.options.lookup:
        return body
    lookups: dict[int, tuple[str, Mapping[str, str]]] = {}
    for column, given in load.options.lookup.items():
        i = position_of(column, body.columns)
        keys = {_key(cell) for _, cells in islice(body.rows(), _SAMPLE) for cell in cells[i : i + 1]}
        lookups[i] = _names(given, keys - MISSING, load)
        load.explanation.append(f"{{{body.columns[i]}}} is looked up in {lookups[i][0]}.")
    header = list(body.columns)

    def rows() -> Iterator[Row]:
        for number, cells in body.rows():
            is_remark = len(cells) == 1 < len(header)
            if not (isinstance(cells, Unreadable) or cells == header or is_remark):
                cells = looked_up(LookedUp(cells))
            yield number, cells

    def looked_up(cells: LookedUp) -> list[str]:
        for i, (title, names) in lookups.items():
            key = _key(cells[i]) if i < len(cells) else ""
            if key in names:
                cells[i] = names[key]
            elif key not in MISSING:
                reason = f"{title} has no name for the key {quoted(key)}"
                return Unreadable(cells.written, reason, "Add it there, or correct the key.")
        return cells

    return replace(body, table=replace(body.table, rows=rows), first=0)


def _names(given: Any, keys: Collection[str], load: LoadContext) -> tuple[str, Mapping[str, str]]:
    """The lookup's title, and the name of each key."""
    if isinstance(given, Mapping):
        return "the lookup", {_key(cell_text(key)): cell_text(name) for key, name in given.items()}
    is_pair = isinstance(given, tuple | list) and len(given) == 2 and isinstance(given[1], str)
    origin, template = given if is_pair else (given, None)
    # The options of the load describe another file.
    own = replace(load, options=Options(), explanation=[])
    with ExitStack() as resources:
        table = _opened(origin, own, resources)
        try:
            return table.name, _read(table, template, keys, own)
        except (DataError, LimitError) as error:
            raise error.at(table.name) from None


def _opened(origin: Any, load: LoadContext, resources: ExitStack) -> Table:
    if hasattr(origin, "iloc") and hasattr(origin, "columns"):
        return replace(frame_table(origin, load), name="the lookup")
    if isinstance(origin, str | os.PathLike) and origin != "-":
        source = Source(origin, resources)
        kind = format_to_read(source, None)
        # A list of names in angle brackets may look like RDF.
        return table_of(source, kind if kind in kinds.TABLE_FORMATS else kinds.CSV, load, resources)
    raise DataError(
        f"{quoted(origin)} is not a lookup table",
        hint="Give a path, a DataFrame or a dictionary.",
    )


def _read(
    table: Table, text: str | None, keys: Collection[str], load: LoadContext
) -> dict[str, str]:
    if wanted := column_names(text or ""):
        body = find_body(table, wanted, load)
    else:
        # A header does no harm as one more entry, while an entry that was taken for one is lost.
        width = max((len(cells) for _, cells in islice(table.rows(), 100)), default=0)
        body = Body(table, [str(i + 1) for i in range(width)], load.warn)
    template = Template.parse(text, body.columns) if text else None
    key = _key_column(body, keys, template.positions if template else ())
    template = template or Template.of_column(0 if key else 1, body.columns)
    names: dict[str, str] = {}
    parts, padding = template.key, [""] * len(body.columns)
    for number, cells in body.rows():
        if isinstance(cells, Unreadable):
            raise DataError(cells.reason, hint=cells.hint, where=table.at(number))
        cells = [*cells, *padding]
        cells[key] = _key(cells[key])
        if not cells[key] or not all(cells[i] for i in template.positions):
            continue
        name = _spelled(template.fill(parts(cells)), load.base or voc.BASE)
        if names.setdefault(cells[key], name) != name:
            raise DataError(
                f"the key {quoted(cells[key])} has two names, {quoted(names[cells[key]])} and "
                f"{quoted(name)}",
                hint="Keep one of them.",
                where=table.at(number),
            )
        if len(names) > MOST_NAMES:
            raise LimitError(
                f"a lookup table may have {MOST_NAMES:,} rows",
                hint="Load the keys as they are, and this table as their rdfs:label.",
            )
    return names


def _key_column(body: Body, keys: Collection[str], naming: Collection[int]) -> int:
    """The first of the columns that hold the most of the keys."""
    found: list[set[str]] = [set() for _ in body.columns]
    for _, cells in body.rows():
        for held, cell in zip(found, map(_key, cells), strict=False):
            if cell in keys:
                held.add(cell)
    if len(found) < 2 or (keys and not any(found)):
        example = f", such as {quoted(min(keys))}" if keys else ""
        raise DataError(
            f"no column of this lookup table holds the keys{example}",
            hint="A lookup table has a column of keys and a column of names.",
        )
    return max(range(len(found)), key=lambda i: (len(found[i]), i not in naming))


def _key(cell: str) -> str:
    """pandas saves a column of integers with gaps as 17.0."""
    return cell[:-2] if cell.endswith(".0") and cell[:-2].isdecimal() else cell


def _spelled(name: str, base: str) -> str:
    """YAGO writes its names as `<Halo:_Reach>`, which would be read as an IRI of its own."""
    if not (found := _BRACKETED_NAME.fullmatch(name)):
        return name
    try:
        return f"<{name_iri(unescape(found[1]), base)}>"
    except ValueError:
        return f"<{name_iri(found[1], base)}>"
