"""Opens a file of any tabular format as a table."""

from contextlib import ExitStack

from fst_neo4j.formats import kinds
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.kinds import Format
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.tables.table import Table


def table_of(source: Source, kind: Format, load: LoadContext, resources: ExitStack) -> Table:
    if kind is kinds.XLSX:
        from fst_neo4j.formats.tables.excel import excel_table

        return excel_table(source, load, resources)
    if kind is kinds.PARQUET:
        from fst_neo4j.formats.tables.parquet import parquet_table

        return parquet_table(source, load, resources)
    if kind is kinds.JSON_LINES:
        from fst_neo4j.formats.tables.json_lines import json_table

        return json_table(source, load)
    from fst_neo4j.formats.tables.delimited import delimited_table

    return delimited_table(source, load, "\t" if kind is kinds.TSV else ",")
