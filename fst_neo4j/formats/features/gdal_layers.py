"""Reads a layer through pyogrio, a batch at a time.

pyogrio cannot be told which driver to use. So GDAL is only ever given a copy, alone in a folder
and under a name of ours, that begins with its format's signature. Each signature has a NUL, which
hides whatever follows from the drivers that look for text, such as VRT's.
"""

import json
import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.cell_values import JSON
from fst_neo4j.formats.extras import needed
from fst_neo4j.formats.features.feature import Feature, Layer, value_text
from fst_neo4j.formats.features.layer_systems import LayerSystem
from fst_neo4j.formats.io.json_text import Numeral
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.literals.cells import plain_value
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.terms import Literal

MOST_AT_ONCE = 50_000
_BYTES_AT_ONCE = 32 << 20
_EXACT_IN_FLOAT = 2**53
_AGAIN = "Download or export the file again."


@contextmanager
def gdal(title: str, load: LoadContext) -> Iterator[Any]:
    """Gives pyogrio. What it raises becomes a DataError, and its warnings go into the report."""
    pyogrio = needed("pyogrio", "gis")
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            yield pyogrio
        except (RuntimeError, ValueError, OverflowError, MemoryError) as error:
            raise damage(title, _without_paths(error)) from None
    for warning in caught or ():
        if "(M)" in str(warning.message):
            load.warn("A place keeps no M values; they were left out.")
        elif warning.category in (RuntimeWarning, UserWarning):
            load.warn(f"{title}: {_without_paths(warning.message)}")


def damage(title: str, reason: str) -> DataError:
    return DataError(f"it is damaged or cut short: {reason}", hint=_AGAIN, where=title)


def _without_paths(message: object) -> str:
    words = str(message).partition("; It might help")[0].split()
    return " ".join("the file" if "fst-neo4j-" in it else it for it in words)


class GdalLayer:
    """One layer of a file. A format's own class says what GDAL leaves unsaid."""

    driver = "FlatGeobuf"
    encoding: str | None = None
    no_crs = "names no CRS"

    def __init__(
        self, path: Path, name: str, file: str, load: LoadContext, *, is_alone: bool = True
    ) -> None:
        self.path, self.name, self.load, self._is_alone = path, name, load, is_alone
        self.title = file if is_alone else f"{file}, layer {quoted(name)}"
        self._large: dict[str, dict[int, int]] = {}

    def layer(self) -> Layer:
        return Layer(self.name, self._features)

    def decoded(self, text: str) -> str:
        return text

    def following(self, skipped: int, fids: Any) -> int:
        """How many features to skip for the batch after this one."""
        return skipped + len(fids)

    @property
    def expected(self) -> int:
        """How many features the file says that it has, or -1."""
        return int(self.info["features"])

    @property
    def _selection(self) -> dict[str, Any]:
        return {"layer": self.name if self.driver == "GPKG" else 0, "encoding": self.encoding}

    @cached_property
    def info(self) -> dict[str, Any]:
        with gdal(self.title, self.load) as pyogrio:
            info: dict[str, Any] = pyogrio.read_info(self.path, **self._selection)
        if info["driver"] != self.driver:
            raise damage(self.title, f"it is not {self.driver}")
        return info

    def read(self, **options: Any) -> tuple[Any, Any, Any, Any]:
        """What it says of itself, and the ids, geometries and columns."""
        with gdal(self.title, self.load) as pyogrio:
            options |= self._selection | {"return_fids": True, "datetime_as_string": True}
            meta, fids, geometries, columns = pyogrio.raw.read(self.path, **options)
        return meta, fids, geometries, columns

    def batches(self, **options: Any) -> Iterator[tuple[Any, Any, Any, Any]]:
        total = self.info["features"]
        size = sum(it.stat().st_size for it in self.path.parent.iterdir())
        most = (
            max(1, min(MOST_AT_ONCE, _BYTES_AT_ONCE * total // size)) if total > 0 else MOST_AT_ONCE
        )
        skipped = count = 0
        while total < 0 or skipped < total:
            batch = self.read(skip_features=skipped, max_features=most, **options)
            if not len(batch[1]):
                break
            yield batch
            skipped, count = self.following(skipped, batch[1]), count + len(batch[1])
        if count < self.expected:
            raise damage(self.title, f"only {count:,} of {self.expected:,} features can be read")

    @cached_property
    def _system(self) -> LayerSystem:
        return LayerSystem(self.info["crs"], self.title, self.no_crs, self.load)

    @cached_property
    def _is_named_by_id(self) -> bool:
        """Many programs add a column `id`, and fill it with zeros."""
        if "id" not in self.info["fields"]:
            return True
        ids = self.read(columns=["id"], read_geometry=False)[3][0].tolist()
        given = [str(it) for it in ids if it is not None and it == it]
        return len(set(given)) == len(given)

    def _features(self) -> Iterator[Feature]:
        number, fid_column = 0, self.info.get("fid_column") or "fid"
        for meta, fids, shapes, arrays in self.batches():
            keys = [self.decoded(it) for it in meta["fields"]]
            fields = zip(meta["fields"], meta["dtypes"], arrays, strict=True)
            columns = [self._column(*it, fids) for it in fields]
            places = [None] * len(fids) if shapes is None else self._system.places(shapes)
            for fid, place, *values in zip(fids.tolist(), places, *columns, strict=True):
                number += 1
                feature = Feature(f"{self.title}, feature {number}")
                feature.extras = {"fid": Numeral(fid)}
                own = {} if fid_column == "fid" else {fid_column: Numeral(fid)}
                self._fill(feature, own | dict(zip(keys, values, strict=True)), place)
                yield feature

    def _fill(self, feature: Feature, properties: dict[str, Any], place: Any) -> None:
        for key, value in properties.items():
            if isinstance(value, DataError):
                feature.fault, properties[key] = value, None
        if isinstance(place, DataError):
            feature.fault = place
        else:
            feature.geometry = place
        if self._is_named_by_id and (name := value_text(properties.get("id"))):
            # Each layer counts from 1.
            feature.name = name if self._is_alone else f"{self.name}_{name}"
        if not self._is_alone:
            properties.setdefault("layer", self.name)
        feature.properties = properties

    def _column(self, name: str, dtype: str, array: Any, fids: Any) -> list[Any]:
        """pyogrio turns whole numbers and booleans into floats, if one of them is missing."""
        dtype = str(dtype)
        values = list(map(float, array.astype(str))) if dtype == "float32" else array.tolist()
        read: Callable[[Any], Any] = bool if dtype == "bool" else lambda it: self._value(it, name)
        if dtype.startswith("datetime"):
            read = _moment
        elif dtype.startswith("int"):
            if array.dtype.kind == "f" and (numpy.abs(array) >= _EXACT_IN_FLOAT).any():
                values = list(map(self._large_numbers(name).get, fids.tolist(), values))
            read = _whole
        return [None if _is_missing(it) else read(it) for it in values]

    def _large_numbers(self, name: str) -> dict[int, int]:
        if name not in self._large:
            column = '"' + name.replace('"', '""') + '"'
            where = f"{column} >= {_EXACT_IN_FLOAT} OR {column} <= -{_EXACT_IN_FLOAT}"
            _, fids, _, [array] = self.read(columns=[name], where=where, read_geometry=False)
            self._large[name] = dict(zip(fids.tolist(), array.tolist(), strict=True))
        return self._large[name]

    def _value(self, value: Any, name: str) -> Any:
        match value:
            case str():
                try:
                    return self.decoded(value)
                except DataError as error:
                    return error
            case bool() | None:
                return value
            case float() if math.isinf(value):
                return Literal("INF" if value > 0 else "-INF", voc.DOUBLE)
            case int() | float():
                return None if math.isnan(value) else Numeral(repr(value))
            case bytes():
                self.load.warn(
                    f"The bytes in the column {quoted(name)} of {self.title} were left out."
                )
                return None
            case numpy.ndarray():
                return [self._value(it, name) for it in value.tolist()]
            case dict() | list():
                return Literal(json.dumps(value, ensure_ascii=False), JSON)
        return Literal(value.isoformat(), voc.XSD + "time")


def _is_missing(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _whole(value: Any) -> Numeral:
    return Numeral(int(value))


def _moment(value: Any) -> Any:
    text = value if isinstance(value, str) else value.isoformat()
    return plain_value(text.replace("/", "-")) or text
