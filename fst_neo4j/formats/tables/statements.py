"""Turns the rows of any table into statements, and accounts for those that give none."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.load import Addition, Faults, Load
from fst_neo4j.formats.report import counted
from fst_neo4j.formats.tables.conventions import Ambiguous
from fst_neo4j.formats.tables.headers import Body, find_body
from fst_neo4j.formats.tables.mapper import CellError, LeftOut, Mapper
from fst_neo4j.formats.tables.plans import plan_for
from fst_neo4j.formats.tables.table import Table, Unreadable
from fst_neo4j.formats.tables.templates import column_names, listed
from fst_neo4j.formats.tables.terms import Terms


def read_table(table: Table, load: Load) -> Iterator[Addition]:
    rules = load.options.rules
    wanted = {name for rule in rules for it in rule.templates.values() for name in column_names(it)}
    try:
        body = find_body(table, wanted, load)
        terms, mapped = Terms(load), "mapping" in load.options.given
        mappers = [Mapper(rule, plan_for(rule, body, mapped), body, terms, load) for rule in rules]
        if load.rejects:
            load.rejects.begin(body)
    except DataError as error:
        raise error.at(table.name) from None
    _explain(body, mappers, load)
    for mapper in mappers:
        if "graph" in mapper.plan:
            width = len(body.columns)
            names = (mapper.graph([*cells, *[""] * width]) for _, cells in body.rows())
            load.named_graphs.update(filter(None, names))
    return _additions(body, mappers, load)


def _explain(body: Body, mappers: list[Mapper], load: Load) -> None:
    for mapper in mappers:
        load.explanation.append("")
        load.explanation += [f"  {field:<10} {it.text}" for field, it in mapper.plan.items()]
    used = {i for mapper in mappers for it in mapper.plan.values() for i in it.positions}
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


def _additions(body: Body, mappers: list[Mapper], load: Load) -> Iterator[Addition]:
    table, width = body.table, len(body.columns)
    header = list(body.columns) if body.has_header and table.columns is None else None
    faults = Faults(load, table.name)
    left_out: Counter[LeftOut] = Counter()
    writing = True
    for number, cells in body.rows():
        # Files that were joined end to end repeat their header.
        if cells == header:
            continue
        results, mapper = [], mappers[0]
        try:
            if len(cells) != width or type(cells) is Unreadable:
                cells = _fitted(cells, width)
            for mapper in mappers:
                results.append(mapper(cells))
        except CellError as fault:
            fault.error.where = table.at(number) + _columns(body, mapper, fault.fields)
            if isinstance(fault.error, Ambiguous):
                raise fault.error from None
            faults.add(fault.error)
            writing = load.skip_bad
            if load.rejects:
                load.rejects.add(cells)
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


def _fitted(cells: Sequence[str], width: int) -> Sequence[str]:
    if isinstance(cells, Unreadable):
        raise CellError(DataError(cells.reason, hint=cells.hint))
    if any(cells[width:]):
        error = DataError(
            f"the row has {len(cells)} cells, but the table has {counted(width, 'column')}",
            hint="Put a cell that holds the delimiter in quotation marks.",
        )
        raise CellError(error)
    return [*cells[:width], *[""] * (width - len(cells))]


def _columns(body: Body, mapper: Mapper, fields: Sequence[str]) -> str:
    templates = [mapper.plan[field] for field in fields if field in mapper.plan]
    positions = dict.fromkeys(i for template in templates for i in template.positions)
    names = [quoted(body.columns[i]) if body.has_header else str(i + 1) for i in positions]
    return f", column{'s' if names[1:] else ''} {', '.join(names)}" if names else ""
