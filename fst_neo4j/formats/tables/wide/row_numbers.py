"""Gives templates the column `{#}`, for tables in which nothing names a row."""

from collections.abc import Iterator
from dataclasses import replace

from fst_neo4j.formats.tables.headers import Body
from fst_neo4j.formats.tables.table import Row, Unreadable

ROW_NUMBER = "#"


def with_row_numbers(body: Body) -> Body:
    """The rows of data count from 1. A column of that name comes first."""
    if ROW_NUMBER in body.columns:
        return body
    header, width = list(body.columns), len(body.columns)

    def rows() -> Iterator[Row]:
        data = (row for row in body.rows() if row[1] != header)
        for count, (number, cells) in enumerate(data, 1):
            if not isinstance(cells, Unreadable) and not (len(cells) == 1 < width):
                cells = body.table.rejoined(cells) if len(cells) > width else cells
                padding = [""] * (width - len(cells))
                cells = [*cells[:width], *padding, str(count), *cells[width:]]
            yield number, cells

    units = body.units and [*body.units, ""]
    table = replace(body.table, rows=rows)
    return replace(body, table=table, columns=[*header, ROW_NUMBER], first=0, units=units)
