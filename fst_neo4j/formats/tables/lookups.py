"""Replaces the keys in some columns by the names that other tables give them."""

import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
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
from fst_neo4j.formats.load_options import Options, Rule
from fst_neo4j.formats.tables.column_mapping import ColumnMapping
from fst_neo4j.formats.tables.data_frames import frame_table, is_frame
from fst_neo4j.formats.tables.headers import Body, find_body, plain_name
from fst_neo4j.formats.tables.table import MISSING, LookedUp, Row, Table, Unreadable
from fst_neo4j.formats.tables.table_files import table_of
from fst_neo4j.formats.tables.templates import Template, column_names, position_of
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.names import name_iri
from fst_neo4j.model.terms import unescape

MOST_NAMES = 5_000_000

_SAMPLE = 2_000
_KEY_HEADER = re.compile(r".*(?:id|key|code)")
_NAME_HEADER = re.compile(r".*(?:name|label|title)")
_BRACKETED_NAME = re.compile(r"<(?![A-Za-z][A-Za-z0-9+.\-]*://|urn:|mailto:)(.+)>")


def with_names(body: Body, load: LoadContext) -> Body:
    """A row whose key has no name is a bad row."""
    if not load.options.lookup:
        return body
    lookups: dict[int, tuple[str, Mapping[str, str]]] = {}
    # Columns that share a table must agree on its key.
    by_table: dict[object, list[str]] = {}
    for column, given in load.options.lookup.items():
        parts = given if isinstance(given, tuple | list) else [given]
        identity = tuple(str(it) if isinstance(it, str | os.PathLike) else id(it) for it in parts)
        by_table.setdefault(identity, []).append(column)
    for columns in by_table.values():
        positions = [position_of(it, body.columns) for it in columns]
        top = (cells for _, cells in islice(body.rows(), _SAMPLE))
        keys = {_key(cell) for cells in top for i in positions for cell in cells[i : i + 1]}
        found = _names(load.options.lookup[columns[0]], keys - MISSING, load)
        lookups |= dict.fromkeys(positions, found)
        for i in positions:
            load.explanation.append(f"{{{body.columns[i]}}} is looked up in {found[0]}.")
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
            elif key in MISSING:
                cells[i : i + 1] = [""] * (i < len(cells))
            else:
                reason = f"{title} has no name for the key {quoted(key)}"
                return Unreadable(cells.written, reason, "Add it there, or correct the key.")
        return cells

    return replace(body, table=replace(body.table, rows=rows), first=0)


def as_names(
    rule: Rule, mapped: ColumnMapping, body: Body, load: LoadContext
) -> tuple[Rule, ColumnMapping]:
    """An object that was looked up is a name, even if that is `1984` or `NA`."""
    positions = {(position_of(it, body.columns),) for it in load.options.lookup}
    object_ = mapped.get("object")
    if not object_ or object_.pattern != "{}" or object_.positions not in positions:
        return rule, mapped
    rule = replace(rule, object_type=rule.object_type or "name")
    return rule, {**mapped, "object": replace(object_, missing=frozenset([""]))}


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
            return table.name, _read(table, template, keys, own, load.explanation)
        except (DataError, LimitError) as error:
            raise error.at(table.name) from None


def _opened(origin: Any, load: LoadContext, resources: ExitStack) -> Table:
    if is_frame(origin):
        origin = origin.reset_index() if len(origin.columns) == 1 else origin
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
    table: Table, text: str | None, keys: Collection[str], load: LoadContext, explanation: list[str]
) -> dict[str, str]:
    if wanted := column_names(text or ""):
        body = find_body(table, wanted, load)
        headers = body.columns
    else:
        # A header does no harm as one more entry, while an entry that was taken for one is lost.
        top = [cells for _, cells in islice(table.rows(), 100)]
        width = max(map(len, top), default=0)
        body = Body(table, [str(i + 1) for i in range(width)], load.warn)
        headers = table.columns or next((it for it in top if len(it) == width), [])
    template = Template.parse(text, body.columns) if text else None
    key = _key_column(body, headers, keys, template.positions if template else ())
    template = template or Template.of_column(_name_column(headers, key), body.columns)
    explanation.append(f"In {table.name}, column {key + 1} has the keys of {template.text}.")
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


def _name_column(headers: Sequence[str], key: int) -> int:
    others = [i for i in range(len(headers)) if i != key]
    named = (i for i in others if _NAME_HEADER.fullmatch(plain_name(headers[i])))
    return next(named, next((i for i in others if headers[i]), others[0]))


def _key_column(
    body: Body, headers: Sequence[str], keys: Collection[str], naming: Collection[int]
) -> int:
    """The column that holds the most keys. Row numbers may hold them by chance."""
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

    def merit(i: int) -> tuple[bool, bool, int, bool]:
        is_called_so = bool(found[i] and _KEY_HEADER.fullmatch(plain_name(headers[i])))
        return i not in naming, is_called_so, len(found[i]), bool(headers[i])

    best, *others = sorted(
        (i for i, it in enumerate(found) if it or not keys), key=merit, reverse=True
    )
    if keys and others and merit(others[0]) == merit(best):
        body.warn(
            f"Columns {best + 1} and {others[0] + 1} of {body.table.name} both hold the keys, and "
            "the first was used. To choose, give only the right one a header that ends in id."
        )
    return best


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
