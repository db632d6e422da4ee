"""Answers as pandas and GeoPandas frames."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from fst_neo4j.errors import QueryError
from fst_neo4j.formats.extras import needed
from fst_neo4j.model.places import WGS84, Place
from fst_neo4j.model.tracks.moving_points import Track
from fst_neo4j.results.flat_columns import GEOMETRY, INSTANT, FlatColumn, FlatTable, free_name


def data_frame(names: list[str], rows: Iterable[Sequence[Any]]) -> Any:
    pandas = needed("pandas", "frames")
    listed = list(rows)
    columns = {name: [row[i] for row in listed] for i, name in enumerate(names)}
    return pandas.DataFrame({name: _series(pandas, values) for name, values in columns.items()})


def _series(pandas: Any, values: list[Any]) -> Any:
    """Numbers get a numeric type. Integers stay integers where some are unbound."""
    bound = [value for value in values if value is not None]
    types = set(map(type, bound))
    if types == {int} and all(abs(value) < 2**63 for value in bound):
        return pandas.Series(values, dtype="int64" if len(bound) == len(values) else "Int64")
    if types & {Decimal, float} and types <= {int, Decimal, float}:
        return pandas.Series(
            [None if it is None else float(Decimal(it)) for it in values], dtype=float
        )
    return pandas.Series(values, dtype=object if int in types or not types else None)


def geo_data_frame(names: list[str], rows: Iterable[Sequence[Any]]) -> Any:
    geopandas = needed("geopandas", "frames")
    frame = data_frame(names, rows)
    located = [name for name in names if any(isinstance(it, Place | Track) for it in frame[name])]
    for name in located:
        values = list(frame[name])
        frame[name] = _geo_series([it if isinstance(it, Place | Track) else None for it in values])
        if any(isinstance(it, Track) for it in values):
            times = [it.times if isinstance(it, Track) else None for it in values]
            after, column = frame.columns.get_loc(name) + 1, free_name(f"{name}_times", frame)
            frame.insert(after, column, needed("pandas", "frames").Series(times, dtype=object))
    return _with_geometry(geopandas, frame, located)


def flat_frame(table: FlatTable) -> Any:
    return _flat_frame(table, [it for it in table.columns if it.type != GEOMETRY])


def flat_geo_frame(table: FlatTable) -> Any:
    geopandas = needed("geopandas", "frames")
    located = [it for it in table.columns if it.type == GEOMETRY]
    # One that is unbound in every row is the geometry only if no other can be.
    located.sort(key=lambda it: not any(it.values))
    frame = _flat_frame(table, table.columns)
    frame = _with_geometry(geopandas, frame, [it.name for it in located])
    frame.attrs = table.attrs
    return frame


def _flat_frame(table: FlatTable, columns: list[FlatColumn]) -> Any:
    pandas = needed("pandas", "frames")
    series = {it.name: _flat_series(pandas, it) for it in columns}
    frame = pandas.DataFrame(series, index=pandas.RangeIndex(table.length))
    frame.attrs = table.attrs
    return frame


def _flat_series(pandas: Any, column: FlatColumn) -> Any:
    import numpy

    if column.type == GEOMETRY:
        return _geo_series(column.values)
    if not column.resolution:
        return pandas.Series(column.values, dtype=column.dtype)
    series = pandas.Series(numpy.array(column.values, dtype=column.dtype))
    return series.dt.tz_localize("UTC") if column.type == INSTANT else series


def _geo_series(places: Sequence[Place | Track | None]) -> Any:
    is_spherical = all(it.crs == WGS84 for it in places if it)
    shapes = [place and place.geometry for place in places]
    crs = "EPSG:4326" if is_spherical else None
    return needed("geopandas", "frames").GeoSeries(shapes, crs=crs)


def _with_geometry(geopandas: Any, frame: Any, located: list[str]) -> Any:
    if len(frame) and not located:
        raise QueryError(
            "no column of the answer holds a place",
            hint="Select one, as in ?s ?p ?o ?place or PLACE(?v), or use to_pandas().",
        )
    return geopandas.GeoDataFrame(frame, geometry=located[0] if located else [])
