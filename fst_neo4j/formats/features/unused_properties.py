"""Notices properties that could have been the features' name, degree or time."""

import re
import shlex
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from fst_neo4j.errors import DataError
from fst_neo4j.formats.features.feature import value_text
from fst_neo4j.formats.tables.headers import fields_of, plain_name
from fst_neo4j.literals.time_text import AmbiguousDate, parse_time

_SAMPLED = 200
_TIMES = ("time", "start", "end")
_NUMBER = re.compile(r"\d*\.?\d+")
_EPOCHS = {"unix": re.compile(r"\d{9,10}(?:\.\d+)?"), "unix-ms": re.compile(r"\d{12,13}(?:\.0)?")}


class UnusedProperties:
    def __init__(self) -> None:
        self._sample: list[Mapping[str, Any]] = []

    def see(self, properties: Mapping[str, Any]) -> None:
        if len(self._sample) < _SAMPLED:
            self._sample.append(properties)

    @property
    def keys(self) -> list[str]:
        """Those that a template can name."""
        return list({key: 0 for it in self._sample for key in it if not set(key) & set("{}")})

    def options(self, given: Collection[str]) -> str:
        """The command's options that would use them. `given` are the fields with a template."""
        keys = self.keys
        found = {field: keys[at[0]] for field, at in fields_of(keys).items()}
        words = [] if "degree" in given else list(self._degree(found.get("degree")))
        if not set(_TIMES) & set(given):
            # A property `time` may hold only the hour, beside a `date`.
            dates = [{"time": it} for it in keys if plain_name(it).endswith("date")]
            choices = [
                {it: found[it] for it in part if it in found} for part in (_TIMES[:1], _TIMES[1:])
            ]
            words += next(filter(None, map(self._time, [*choices, *dates])), [])
        return shlex.join(words)

    def subject_option(self) -> str:
        """One that tells the first features apart."""
        keys = [it for it in next(iter(self._sample), ()) if not set(it) & set("{}")]
        choices = [[it] for it in keys if it.casefold() == "name"]
        choices += [[it, "point"] for it in ("track", "route") if {it, "point"} <= set(keys)]
        for choice in (*choices, *([it] for it in keys)):
            names = {tuple(value_text(it.get(key)) for key in choice) for it in self._sample}
            if len(names) == len(self._sample) and all(map(all, names)):
                return shlex.join(["--subject", "_".join(f"{{{it}}}" for it in choice)])
        return "--subject '{name}'"

    def _texts(self, key: str) -> list[str]:
        return [text for it in self._sample if (text := value_text(it.get(key)))]

    def _degree(self, key: str | None) -> Iterator[str]:
        texts = [it.removesuffix("%") for it in self._texts(key)] if key else []
        if key and texts and all(map(_NUMBER.fullmatch, texts)):
            highest = max(map(float, texts))
            if highest <= 1 or (highest <= 100 and plain_name(key) not in ("weight", "score")):
                yield from ("--degree", f"{{{key}}}")
                yield from ("--degree-range", "0", "100") if highest > 1 else ()

    def _time(self, keys: Mapping[str, str]) -> list[str]:
        texts = [text for key in keys.values() for text in self._texts(key)]
        words = [word for field, key in keys.items() for word in (f"--{field}", f"{{{key}}}")]
        for name, pattern in _EPOCHS.items():
            if texts and all(map(pattern.fullmatch, texts)):
                return [*words, "--time-format", name]
        return words if any(map(_is_time, texts[:20])) else []


def _is_time(text: str) -> bool:
    try:
        return bool(re.search(r"\d{4}", text) and parse_time(text))
    except DataError as error:
        return isinstance(error, AmbiguousDate)
