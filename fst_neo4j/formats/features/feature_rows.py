"""Shows a layer as a table, so that templates mean for features what they mean for rows."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from fst_neo4j.formats.features.feature import OWN_TIME, Feature, Layer, value_text
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.load_options import Rule
from fst_neo4j.formats.tables.column_mapping import map_columns
from fst_neo4j.formats.tables.fields import PLACES, CellError, Fields, LeftOut
from fst_neo4j.formats.tables.headers import Body
from fst_neo4j.formats.tables.mapper import mapper
from fst_neo4j.formats.tables.table import Row, Table, Unreadable
from fst_neo4j.formats.tables.term_cells import Terms
from fst_neo4j.model.statements import Assertion
from fst_neo4j.model.terms import IRI

_ANY_TRIPLE = dict.fromkeys(("subject", "predicate", "object"), "<urn:fst:feature>")


class FeatureRows:
    """A column for each property, and then one for the geometry."""

    def __init__(self, layer: Layer, name: str, *, with_geometry: bool = True) -> None:
        self._layer, self._with_geometry = layer, with_geometry
        self.keys = layer.keys or list({key: 0 for it in layer.features() for key in it.values})
        columns = [it.strip() for it in self.keys]
        if with_geometry:
            columns.append("_geometry" if "geometry" in columns else "geometry")
        position = len(self.keys) if with_geometry else None
        self.table = Table(name, self._rows, columns, unit="feature", geometry=position)

    def cells(self, feature: Feature) -> list[str]:
        values, shape = feature.values, feature.geometry or ""
        cells = [value_text(values.get(key)) for key in self.keys]
        if self._with_geometry:
            cells.append(shape if isinstance(shape, str) else json.dumps(shape))
        return cells

    def _rows(self) -> Iterator[Row]:
        for number, feature in enumerate(self._layer.features(), 1):
            cells = self.cells(feature)
            if fault := feature.fault:
                yield number, Unreadable(cells, fault.message, fault.hint or "")
            elif any(cells):
                yield number, cells


def with_own_time(rule: Rule, layer: Layer) -> Rule:
    """The time that KML or GPX gives a feature holds, unless a template says otherwise."""
    if OWN_TIME not in (layer.keys or ()) or rule.templates.keys() & {"time", "start", "end"}:
        return rule
    return replace(rule, templates={**rule.templates, "time": f"{{{OWN_TIME}}}"})


class Situations:
    """The graph, degree, time and place that templates give to each feature's statements."""

    def __init__(self, layer: Layer, name: str, rule: Rule, load: LoadContext) -> None:
        self.gives_place = any(rule.templates.get(it, "").strip() for it in (*PLACES, "place_blur"))
        self._rows = FeatureRows(layer, name, with_geometry=self.gives_place)
        self._body = Body(self._rows.table, self._rows.table.columns or (), load.warn)
        rule = replace(rule, templates={**rule.templates, **_ANY_TRIPLE}, object_type=None)
        mapped, terms = map_columns(rule, self._body, load.options), Terms(load)
        self._fields = Fields(rule, mapped, self._body, terms, load, {})
        self._mapper = mapper(self._fields, terms, load)
        self.templates: Mapping[str, str] = {
            field: it.text for field, it in mapped.items() if field not in _ANY_TRIPLE
        }

    def of(self, feature: Feature) -> tuple[IRI | None, Assertion] | LeftOut:
        """Its triple means nothing."""
        try:
            found = self._mapper(self._rows.cells(feature))
        except CellError as fault:
            fields = [it for it in fault.fields if it in self.templates]
            fault.error.where = ", ".join([feature.where, *(f"its {it}" for it in fields)])
            raise fault.error from None
        if isinstance(found, LeftOut):
            return found
        assert isinstance(found[1], Assertion)
        return found[0], found[1]

    def graphs(self) -> Iterator[IRI | None]:
        if "graph" not in self.templates:
            yield None
            return
        for _, cells in self._body.rows():
            with suppress(CellError):
                yield self._fields.graph(cells)
