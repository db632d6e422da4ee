"""Turns the rows of any table into statements, and accounts for those that give none."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from fst_neo4j.errors import DataError, FstError, quoted
from fst_neo4j.formats.faults import Faults
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.load_options import Rule
from fst_neo4j.formats.report import counted
from fst_neo4j.formats.tables.column_mapping import ColumnMapping, Unmapped, map_columns
from fst_neo4j.formats.tables.conventions import Ambiguous
from fst_neo4j.formats.tables.fields import CellError, Field, Fields, LeftOut
from fst_neo4j.formats.tables.headers import Body, find_body
from fst_neo4j.formats.tables.lookups import as_names, with_names
from fst_neo4j.formats.tables.mapper import mapper
from fst_neo4j.formats.tables.table import LookedUp, Table, Unreadable
from fst_neo4j.formats.tables.templates import column_names, listed
from fst_neo4j.formats.tables.term_cells import Terms
from fst_neo4j.formats.tables.wide.column_units import below_units
from fst_neo4j.formats.tables.wide.hints import hints_on_unused, wide_command
from fst_neo4j.formats.tables.wide.row_numbers import ROW_NUMBER, with_row_numbers
from fst_neo4j.formats.tables.wide.wide_mapping import map_wide
from fst_neo4j.model.statements import Addition
from fst_neo4j.model.terms import IRI

# A synonym such as `weight` or `location` may have been taken for these wrongly.
_GUESSED = ("degree", "place", "altitude", "time")
_REMARKS = ("# ", "```", "\x1a")


def read_table(table: Table, load: LoadContext) -> Iterator[Addition]:
    rules = load.options.rules
    wanted = {name for rule in rules for it in rule.templates.values() for name in column_names(it)}
    wanted.update(it for it in load.options.lookup if not it.isdecimal())
    try:
        body = below_units(find_body(table, wanted - {ROW_NUMBER}, load))
        body = with_names(with_row_numbers(body) if ROW_NUMBER in wanted else body, load)
        terms = Terms(load)
        shared: dict[object, Field] = {}
        statements = []
        for rule, mapped in _mappings(body, terms, load):
            if rule.degree_range and rule.degree_range[1] > 1:
                # Such a range is in the numbers that the user sees.
                table.as_shown.update(mapped["degree"].positions)
            statements.append(Fields(rule, mapped, body, terms, load, shared))
        if load.rejects:
            load.rejects.begin(body.columns, table.delimiter, has_header=body.has_header)
    except DataError as error:
        raise error.at(table.name) from None
    _report_unused(body, statements, load)
    by_graph = {fields.mapped.get("graph"): fields for fields in statements}
    names = {name for fields in by_graph.values() for name in _graph_names(body, fields)}
    load.named_graphs.update(filter(None, names))
    load.fills_own_graph |= None in names or not names
    return _additions(body, statements, terms, load)


def _mappings(body: Body, terms: Terms, load: LoadContext) -> list[tuple[Rule, ColumnMapping]]:
    if load.options.columns:
        return map_wide(body, terms, load)
    try:
        rules = load.options.rules
        found = [as_names(it, map_columns(it, body, load.options), body, load) for it in rules]
    except Unmapped as error:
        hint = " ".join(filter(None, (error.hint, wide_command(body, load.options))))
        raise DataError(error.message, hint=hint) from None
    for _, mapped in found:
        load.explanation += ["", *(f"  {name:<10} {it.text}" for name, it in mapped.items())]
    return found


def _graph_names(body: Body, fields: Fields) -> Iterator[IRI | None]:
    if "graph" not in fields.mapped:
        yield None
        return
    for _, cells in body.rows():
        with suppress(CellError):
            if list(cells) != list(body.columns):
                yield fields.graph(_fitted(cells, body))


def _report_unused(body: Body, statements: list[Fields], load: LoadContext) -> None:
    used = {i for fields in statements for it in fields.mapped.values() for i in it.positions}
    unused = {i: name for i, name in enumerate(body.columns) if i not in used}
    # Spreadsheets save empty columns, which nobody needs to hear of.
    top = [cells for _, cells in islice(body.rows(), 1000)] if not all(unused.values()) else []
    names = [
        name or str(i + 1)
        for i, name in unused.items()
        if name or any(any(cells[i : i + 1]) for cells in top)
    ]
    if names:
        load.warn(f"These columns of {body.table.name} were not used: {listed(names)}.")
    if names and not load.options.columns:
        mappings = [(it.rule, it.mapped) for it in statements]
        for hint in hints_on_unused(body, unused, mappings, load):
            load.warn(hint)


def _additions(
    body: Body, statements: list[Fields], terms: Terms, load: LoadContext
) -> Iterator[Addition]:
    table, width = body.table, len(body.columns)
    header = list(body.columns) if body.has_header and table.columns is None else None
    mappers = [mapper(fields, terms, load) for fields in statements]
    faults = Faults(load, table.name)
    left_out: Counter[LeftOut] = Counter()
    writing = True
    for number, cells in body.rows():
        # Files that were joined end to end repeat their header.
        if cells == header:
            continue
        results: list[Addition | LeftOut] = []
        try:
            if len(cells) != width or type(cells) is Unreadable:
                if len(cells) == 1 and cells[0].startswith(_REMARKS) and type(cells) is list:
                    load.warn(f"{table.at(number)} was taken for a comment.")
                    continue
                cells = _fitted(cells, body)
            for addition in mappers:
                results.append(addition(cells))
        except CellError as fault:
            faults.add(_located(fault, number, body, statements[len(results)]))
            writing = load.skip_bad
            if load.rejects:
                load.rejects.add(cells.written if isinstance(cells, LookedUp) else cells)
            continue
        for result in results:
            if type(result) is LeftOut:
                left_out[result] += 1
            elif writing:
                yield result  # type: ignore[misc]
    faults.settle()
    for reason, count in left_out.items():
        load.report.skipped += count
        what = counted(count, "row" if len(mappers) == 1 else "statement")
        load.warn(f"Left out {what} of {table.name} where {reason.value}.")


def _fitted(cells: Sequence[str], body: Body) -> Sequence[str]:
    width = len(body.columns)
    if isinstance(cells, Unreadable):
        raise CellError(DataError(cells.reason, hint=cells.hint))
    if len(cells) > width:
        cells = body.table.rejoined(cells)
    if any(cells[width:]):
        error = DataError(
            f"the row has {len(cells)} cells, but the table has {counted(width, 'column')}",
            hint="Give each column a header, and put a cell that holds the delimiter in quotes.",
        )
        raise CellError(error)
    return [*cells[:width], *[""] * (width - len(cells))]


def _located(fault: CellError, number: int, body: Body, fields: Fields) -> FstError:
    """The error with its row and columns. One that concerns the whole column is raised."""
    error = fault.error
    templates = {name: fields.mapped[name] for name in fault.fields if name in fields.mapped}
    positions = dict.fromkeys(i for template in templates.values() for i in template.positions)
    columns = [quoted(body.columns[i]) if body.has_header else str(i + 1) for i in positions]
    error.where = body.table.at(number)
    if columns:
        error.where += f", column{'s' if columns[1:] else ''} {', '.join(columns)}"
    if isinstance(error, Ambiguous):
        raise error from None
    name = fault.fields[0] if len(fault.fields) == 1 else ""
    guessed = body.has_header and name in _GUESSED and name not in fields.rule.templates
    if guessed and name not in columns[0].lower():
        error.hint = f"{error.hint} If {columns[0]} is not the {name}, give --{name} ''."
    return error
