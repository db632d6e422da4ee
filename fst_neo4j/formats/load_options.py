"""The options of a load, checked before any file is read."""

import math
import os
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Literal

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.cell_values import cell_text
from fst_neo4j.formats.io.decoding import marked_encoding
from fst_neo4j.literals.blur_text import BLUR_READERS

FIELDS = (
    *("subject", "predicate", "object", "degree", "place", "lat", "lon", "altitude", "place_blur"),
    *("time", "start", "end", "time_blur", "reference", "provenance", "graph"),
)
BLURRED = {"place_blur": ("place", "lat"), "time_blur": ("time", "start", "end")}
"""Each blur, and the fields of which it needs one."""
_FIELD_SYNONYMS = {
    "confidence": "degree",
    "location": "place",
    "wkt": "place",
    "latitude": "lat",
    "longitude": "lon",
    "long": "lon",
}
TRIPLE_OPTIONS = frozenset(("predicate", "object", "mapping"))
"""With any of these, the user says what the predicates and objects are."""
_RULE_KEYS = (*FIELDS, "object_type", "degree_range", "time_format")


@dataclass(frozen=True)
class Rule:
    """How a row gives one statement."""

    templates: Mapping[str, str] = field(default_factory=dict)
    object_type: str | None = None
    degree_range: tuple[float, float] | None = None
    time_format: str | None = None


@dataclass(frozen=True)
class Layout:
    """How a file is laid out. None is to be detected."""

    header: bool | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None


_LAYOUT_KEYS = tuple(it.name for it in fields(Layout))


@dataclass(frozen=True)
class Options:
    rules: tuple[Rule, ...] = (Rule(),)
    layout: Layout = Layout()
    given: frozenset[str] = frozenset()
    columns: Literal["all"] | tuple[str, ...] | None = None
    """Those of a wide table whose cells each give a statement."""
    lookup: Mapping[str, Any] = field(default_factory=dict)
    """For a column of keys, the table that gives their names."""
    provenance: object = None
    """One for all the claims that the source gives none. A template is among the rules instead."""

    @staticmethod
    def of(**options: Any) -> "Options":
        """From the keywords of `load`. They win over the top of a mapping file."""
        chosen = _known(options, (*_RULE_KEYS, *_LAYOUT_KEYS, "mapping", "columns", "lookup"))
        provenance = _constant_provenance(chosen)
        given = frozenset(chosen)
        shared, statements = _mapping(chosen.pop("mapping")) if "mapping" in given else ({}, [{}])
        shared |= chosen
        if "columns" in given and (rivals := sorted(given & TRIPLE_OPTIONS)):
            raise DataError(
                f"columns cannot be used with {rivals[0]}",
                hint="With columns, each header is a predicate and each cell an object.",
            )
        rules = tuple(map(_rule, _completed(statements, shared)))
        columns, lookup = _columns(chosen.get("columns")), _lookup(chosen.get("lookup", {}))
        return Options(rules, _layout(shared), given, columns, lookup, provenance)

    def allow_only(self, allowed: tuple[str, ...], what: str) -> None:
        if idle := sorted(self.given - set(allowed)):
            raise DataError(
                f"{', '.join(idle)} cannot be used with {what}",
                hint="Leave that out, or set format (--format) if the file is something else.",
            )

    def allow_all_but(self, refused: tuple[str, ...], what: str) -> None:
        self.allow_only(tuple(self.given - set(refused)), what)


def option_name(field: str) -> str:
    return "--" + field.replace("_", "-")


def _known(options: Mapping[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    named = {_FIELD_SYNONYMS.get(key, key): it for key, it in options.items() if it is not None}
    for key in named:
        if key not in keys:
            near = get_close_matches(key, keys, 1)
            raise DataError(
                f"{quoted(key)} is not an option here",
                hint=f"Did you mean {near[0]}?" if near else f"Use {', '.join(keys)}.",
            )
    return named


def _constant_provenance(chosen: dict[str, Any]) -> object:
    """Takes it out of the options, since it suits any format."""
    if type(text := chosen.get("provenance")) is not str:
        return chosen.pop("provenance", None)
    if not text.strip() or {"{", "}"} & set(text.replace("{{", "").replace("}}", "")):
        return None
    return chosen.pop("provenance").strip().format()


def _mapping(path: Any) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The options at the top of a mapping file, and those of each [[statement]]."""
    hint = "A mapping is a TOML file with a [[statement]] table for each statement of a row."
    if not isinstance(path, str | os.PathLike):
        raise DataError(f"{quoted(path)} is not the path of a mapping", hint=hint)
    try:
        data = Path(path).expanduser().read_bytes()
        shared = tomllib.loads(data.decode(marked_encoding(data) or "utf-8"))
        statements = shared.pop("statement", None)
        if not (isinstance(statements, list) and {type(it) for it in statements} == {dict}):
            raise DataError("there is no [[statement]]", hint=hint)
        own = [_known(it, _RULE_KEYS) for it in statements]
        return _known(shared, _RULE_KEYS + _LAYOUT_KEYS), own
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise DataError(f"cannot read the mapping: {reason}", hint=hint, where=str(path)) from None
    except DataError as error:
        raise error.at(str(path)) from None


def _completed(statements: list[dict[str, Any]], shared: dict[str, Any]) -> list[dict[str, Any]]:
    """A shared blur is for those statements that have a place or a time."""
    completed = [shared | it for it in statements]
    for blur, owners in BLURRED.items():
        owning = [any(it.get(name) for name in owners) for it in completed]
        for own, whole, is_owning in zip(statements, completed, owning, strict=True):
            if any(owning) and not is_owning and blur not in own:
                whole.pop(blur, None)
    return completed


def _rule(options: Mapping[str, Any]) -> Rule:
    time_format = options.get("time_format")
    if time_format not in (None, "unix", "unix-ms", "dmy", "mdy") and "%" not in str(time_format):
        raise DataError(
            f"{quoted(time_format)} is not a time_format",
            hint="Use unix, unix-ms, dmy, mdy or a strptime pattern such as %d/%m/%y.",
        )
    return Rule(
        {name: _template(options[name], name) for name in FIELDS if name in options},
        _template(options["object_type"]) if "object_type" in options else None,
        _range(options["degree_range"]) if "degree_range" in options else None,
        time_format,
    )


def _template(value: object, name: str = "") -> str:
    """Any other value than a string is a constant."""
    if type(value) is str:
        return value
    if name in BLURRED:
        value = BLUR_READERS[name](value)
    return cell_text(value).replace("{", "{{").replace("}", "}}")


def _range(value: Any) -> tuple[float, float]:
    try:
        low, high = map(float, () if isinstance(value, str) else value)
        if low < high and math.isfinite(high - low):
            return low, high
    except (TypeError, ValueError):
        pass
    raise DataError(
        f"{quoted(value)} is not a degree_range", hint="Give a low and a higher number: (0, 10)."
    )


def _columns(value: Any) -> Literal["all"] | tuple[str, ...] | None:
    if value is None or isinstance(value, str):
        return None if value is None else "all" if value == "all" else (value,)
    names = tuple(value) if isinstance(value, Iterable) else ()
    if not names or not all(isinstance(it, str | int) for it in names):
        raise DataError(f"columns cannot be {quoted(value)}", hint="Give 'all', or some headers.")
    return tuple(map(str, names))


def _lookup(value: Any) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise DataError(
            f"lookup cannot be {quoted(value)}",
            hint="Give a table of names for each column of keys: {'head': 'entities.csv'}.",
        )
    return {str(column): table for column, table in value.items()}


def _layout(options: Mapping[str, Any]) -> Layout:
    chosen = {key: options[key] for key in _LAYOUT_KEYS if key in options}
    if chosen.get("delimiter") in ("\\t", "tab"):
        chosen["delimiter"] = "\t"
    layout = Layout(**chosen)
    delimiter = "," if layout.delimiter is None else layout.delimiter
    for key, fits, wanted in (
        ("delimiter", len(str(delimiter)) == 1 and str(delimiter) not in '"\r\n', "one character"),
        ("decimal", layout.decimal in (None, ".", ","), "a point or a comma"),
        ("header", isinstance(layout.header, bool | None), "true or false"),
        ("encoding", isinstance(layout.encoding, str | None), "a name such as cp1252"),
    ):
        if not fits:
            raise DataError(f"{key} cannot be {quoted(chosen[key])}", hint=f"Give {wanted}.")
    return layout
