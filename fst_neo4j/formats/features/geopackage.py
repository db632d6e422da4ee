"""Finds the layers of a GeoPackage."""

import re
import sqlite3
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from fst_neo4j.errors import DataError
from fst_neo4j.formats import kinds
from fst_neo4j.formats.features.copies import copied, copy
from fst_neo4j.formats.features.feature import Layer
from fst_neo4j.formats.features.gdal_layers import GdalLayer, damage, gdal
from fst_neo4j.formats.io.foreign_formats import refusal
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.tables.templates import listed

_INDEX = re.compile(r"""create virtual table ["']?\w+["']? using (?:rtree|fts\d)\b""")


def geopackage_layers(source: Source, load: LoadContext, resources: ExitStack) -> list[Layer]:
    path = copied(source, kinds.GEOPACKAGE, resources)
    if source.path:
        # While a GIS has the file open, the latest edits are in this log.
        with suppress(OSError), Path(f"{source.path}-wal").open("rb") as log:
            copy(log, Path(f"{path}-wal"))
    with closing(sqlite3.connect(path)) as database:
        contents = _contents(database, source.name)
    if not {"features", "attributes", "aspatial"} & set(contents.values()):
        raise DataError(
            "this GeoPackage has no features" + (", but only rasters" if contents else ""),
            hint="Load a file of points, lines or polygons.",
            where=source.name,
        )
    with gdal(source.name, load) as pyogrio:
        found = dict(pyogrio.list_layers(path).tolist())
    spatial = [name for name, kind in found.items() if kind]
    is_alone = len(spatial or found) == 1
    names = spatial or list(found)
    if (sheet := load.options.layout.sheet) in found.keys() - names:
        names, is_alone = [sheet], True
    # QGIS keeps its own styles in such a table.
    elif others := [it for it in {**contents, **found} if it not in (*names, "layer_styles")]:
        load.warn(
            f"These parts of {source.name} have no features, and were left out: {listed(others)}. "
            "To load one that is a table, name it with sheet (--sheet)."
        )
    return [_Table(path, it, source.name, load, is_alone=is_alone).layer() for it in names]


def _contents(database: sqlite3.Connection, title: str) -> dict[str, str]:
    """The kind of each table. A virtual one could make GDAL read another file."""
    try:
        database.execute("PRAGMA trusted_schema = OFF")
        tables = database.execute(
            "SELECT name, rootpage, sql FROM sqlite_master WHERE type = 'table'"
        )
        definitions = {name: (page, sql) for name, page, sql in tables}
        if not definitions.get("gpkg_contents", [0])[0]:
            raise refusal("an SQLite database").at(title)
        if foreign := [it for it, (page, sql) in definitions.items() if _is_foreign(it, page, sql)]:
            raise DataError(
                f"it has virtual tables, whose data is elsewhere: {listed(foreign)}",
                hint="Export its layers to a new GeoPackage.",
                where=title,
            )
        return dict(database.execute("SELECT table_name, data_type FROM gpkg_contents"))
    except (sqlite3.Error, UnicodeError) as error:
        raise damage(title, str(error)) from None


def _is_foreign(name: str, page: int, sql: str) -> bool:
    text = " ".join(str(sql).replace(str(name), "x", 1).lower().split())
    return (not page or text.startswith("create virtual")) and not _INDEX.match(text)


class _Table(GdalLayer):
    driver = "GPKG"
