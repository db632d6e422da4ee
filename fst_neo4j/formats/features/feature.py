"""What every GIS format is read into."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fst_neo4j.errors import DataError
from fst_neo4j.formats.cell_values import JSON, cell_text
from fst_neo4j.model.terms import Literal

OWN_TIME = "own time"
"""The key, among a feature's `extras`, of the time that its format gives it."""


@dataclass(slots=True)
class Feature:
    where: str
    geometry: Any = None
    """Whatever `as_place` takes: a GeoJSON mapping, or WKT."""
    properties: Mapping[str, Any] = field(default_factory=dict)
    """Each is a text, a Numeral, a boolean, a Literal or None, or a list of those."""
    name: str = ""
    """What it is called if no template says."""
    extras: Mapping[str, Any] = field(default_factory=dict)
    """Values for templates, which become no statements."""
    fault: DataError | None = None

    @property
    def values(self) -> dict[str, Any]:
        return {**self.extras, **self.properties}


@dataclass(frozen=True)
class Layer:
    name: str
    features: Callable[[], Iterator[Feature]]
    """Starts again at the first each time."""
    keys: Sequence[str] | None = None
    """Those of the features' values, if they are known without reading them all."""


def value_text(value: Any) -> str:
    """As the cell of a table."""
    if isinstance(value, Literal) and value.datatype != JSON:
        return value.lexical
    return str(cell_text(value))
