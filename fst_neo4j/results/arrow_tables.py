"""Flat answers as Arrow tables and Parquet files. Neither needs pandas."""

import json
from typing import Any

from fst_neo4j.formats.extras import needed
from fst_neo4j.results import flat_columns as flat
from fst_neo4j.results.flat_columns import FlatColumn, FlatTable


def arrow_table(table: FlatTable) -> Any:
    arrow = needed("pyarrow", "parquet")
    columns = [it for it in table.columns if it.type != flat.GEOMETRY]
    fields = [
        arrow.field(it.name, _arrow_type(arrow, it), metadata=it.unit and {"unit": it.unit})
        for it in columns
    ]
    # Without this, pandas reads integers with gaps as floats, and knows of no units.
    for_pandas = {
        "index_columns": [],
        "columns": list(map(_pandas_column, columns)),
        "attributes": table.attrs,
    }
    metadata = {"pandas": json.dumps(for_pandas), "PANDAS_ATTRS": json.dumps(table.attrs)}
    return arrow.table({it.name: it.values for it in columns}, arrow.schema(fields, metadata))


def parquet_bytes(table: FlatTable) -> memoryview:
    file = needed("pyarrow", "parquet").BufferOutputStream()
    needed("pyarrow.parquet", "parquet").write_table(arrow_table(table), file)
    return memoryview(file.getvalue())


def _arrow_type(arrow: Any, column: FlatColumn) -> Any:
    if column.type == flat.INSTANT:
        return arrow.timestamp(column.resolution, "UTC")
    if column.type == flat.DURATION:
        return arrow.duration(column.resolution)
    return arrow.type_for_alias(column.type)


def _pandas_column(column: FlatColumn) -> dict[str, Any]:
    kinds = {flat.TEXT: "unicode", flat.INSTANT: "datetimetz"}
    return {
        "name": column.name,
        "field_name": column.name,
        "pandas_type": kinds.get(column.type, column.type),
        "numpy_type": column.dtype,
        "metadata": {"timezone": "UTC"} if column.type == flat.INSTANT else None,
    }
