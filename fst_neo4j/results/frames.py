"""Answers as pandas and GeoPandas frames."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from fst_neo4j.errors import QueryError
from fst_neo4j.formats.extras import needed
from fst_neo4j.model.places import WGS84, Place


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
    located = [name for name in names if any(isinstance(it, Place) for it in frame[name])]
    if not located:
        if len(frame):
            raise QueryError(
                "no column of the answer holds a place",
                hint="Select one, as in ?s ?p ?o ?place or PLACE(?v), or use to_pandas().",
            )
        return geopandas.GeoDataFrame(frame, geometry=[])
    for name in located:
        places = [it if isinstance(it, Place) else None for it in frame[name]]
        is_spherical = all(it.crs == WGS84 for it in places if it)
        shapes = [place and place.geometry for place in places]
        frame[name] = geopandas.GeoSeries(shapes, crs="EPSG:4326" if is_spherical else None)
    return geopandas.GeoDataFrame(frame, geometry=located[0])
