"""Reads GeoJSON: a feature is a vertex with its place, and each property a statement."""

import json
from collections.abc import Iterator
from typing import Any

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats.cell_values import JSON, cell_text
from fst_neo4j.formats.faults import Faults
from fst_neo4j.formats.io.decoding import find_encoding, open_text
from fst_neo4j.formats.io.json_text import JsonText, Numeral, decode_exactly
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.memo import Memo
from fst_neo4j.formats.report import counted
from fst_neo4j.formats.tables.templates import Template
from fst_neo4j.formats.tables.term_cells import Terms
from fst_neo4j.literals.cells import plain_value
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.model.statements import Addition, Assertion, Statement, Vertex
from fst_neo4j.model.terms import FALSE, IRI, TRUE, BlankNode, Literal, Term


def read_geojson(source: Source, load: LoadContext) -> Iterator[Addition]:
    load.options.allow_only(("subject", "object_type", "encoding"), "GeoJSON")
    if load.options.rules[0].object_type not in (None, "text", "name"):
        raise DataError("GeoJSON's values have types of their own", hint="Use text or name.")
    load.fills_own_graph = True
    return _Features(source, load).additions()


class _Features:
    def __init__(self, source: Source, load: LoadContext) -> None:
        self._source, self._load, self._rule = source, load, load.options.rules[0]
        self._terms = Terms(load)
        self._predicates = Memo(self._predicate)
        self._templates = Memo(self._template)
        self._seen: set[Term] = set()
        self._repeated: list[Term] = []
        self._unnamed = 0

    def additions(self) -> Iterator[Addition]:
        faults, name = Faults(self._load, self._source.name, "feature"), self._source.name
        for number, (line, text, crs) in enumerate(self._texts(), 1):
            where = f"{self._source.at(line)}, feature {number}"
            try:
                items = self._read(text, crs, where)
            except DataError as error:
                faults.add(error.at(where))
                continue
            if not faults.fatal:
                yield from ((self._load.graph, item) for item in items)
        faults.settle()
        hint = "Name each by a subject template over its properties: --subject '{name}'."
        if self._unnamed:
            features = counted(self._unnamed, "feature")
            self._load.warn(f"{name} has {features} with no id, now blank nodes. {hint}")
        if self._repeated:
            self._load.warn(
                f"{name} has {counted(len(self._repeated), 'feature')} named like an earlier one, "
                f"such as {self._repeated[0]}. They are one vertex, with the later place. {hint}"
            )

    def _texts(self) -> Iterator[tuple[int, str, Any]]:
        """Each feature's line, text and inherited CRS. Features may also follow one another."""
        encoding = find_encoding(self._source, self._load.options.layout.encoding, self._load.warn)
        with open_text(self._source, encoding, None) as file:
            text = JsonText(file.read(), self._source)
        while following := text.peek():
            start, features, crs = text.position, None, None
            if following == "[":
                yield from ((*it, None) for it in text.elements())
                continue
            for key in text.keys():  # noqa: SIM118
                if key == "features":
                    features = text.position
                    sum(1 for _ in text.elements())
                elif key == "crs":
                    crs = json.loads(text.value()[1])
                else:
                    text.value()
            end, text.position = text.position, features or start
            yield from ((*it, crs) for it in (text.elements() if features else [text.value()]))
            text.position = end

    def _read(self, text: str, crs: Any, where: str) -> list[Assertion | Vertex]:
        try:
            feature, plain = decode_exactly(text), json.loads(text)
        except ValueError as error:
            raise DataError(f"this is not JSON: {error}", hint="Correct it.") from None
        if not isinstance(feature, dict) or not isinstance(feature.get("properties") or {}, dict):
            raise DataError("this is not a feature", hint="A feature is an object of properties.")
        if not feature.keys() & {"type", "geometry"}:
            raise DataError("this is not a feature", hint="A feature has a type and a geometry.")
        properties = feature.get("properties") or {}
        geometry = plain.get("geometry") if plain.get("type", "Feature") == "Feature" else plain
        if isinstance(geometry, dict) and (crs := plain.get("crs") or crs):
            geometry = {"crs": crs} | geometry
        graph_crs = self._load.crs_of(self._load.graph)
        place = as_place(geometry, graph_crs, lambda it: self._load.warn(f"{where}: {it}"))
        subject = self._subject(feature, properties)
        self._load.admit(self._load.graph, place)
        items: list[Assertion | Vertex] = [Vertex(subject, 1.0, place, False, place is not None)]
        for key, value in properties.items():
            for object_ in self._objects(value, plain["properties"][key]):
                items.append(Assertion(Statement(subject, self._predicates[key], object_)))
        if subject in self._seen:
            self._repeated.append(subject)
        self._seen.add(subject)
        return items

    def _subject(self, feature: dict[str, Any], properties: dict[str, Any]) -> IRI | BlankNode:
        own = {"id": feature["id"]} if feature.get("id") is not None else {}
        if "subject" in self._rule.templates:
            values = own | properties
            template = self._templates[tuple(values)]
            cells = [str(cell_text(it)) for it in values.values()]
            if not all(cells[i] for i in template.positions):
                raise DataError(f"{template.text} has no value here", hint="Use other properties.")
            name = template.fill(template.key(cells))
        else:
            name = str(cell_text((properties | own).get("id")))
        if not name:
            self._unnamed += 1
            return BlankNode.fresh()
        subject = self._terms.name(name)
        if isinstance(subject, Literal):
            raise DataError(f"the literal {quoted(name)} cannot name a feature", hint="Unquote it.")
        return subject

    def _template(self, keys: tuple[str, ...]) -> Template:
        return Template.parse(self._rule.templates["subject"], keys)

    def _predicate(self, key: str) -> IRI:
        if not key.strip():
            raise DataError("a property has an empty key", hint="Give it a name.")
        return self._terms.predicate(key.strip())

    def _objects(self, exact: Any, plain: Any) -> Iterator[Term]:
        """An array gives a statement for each of its values."""
        pairs = zip(exact, plain, strict=True) if isinstance(exact, list) else [(exact, plain)]
        for value, nested in pairs:
            if isinstance(value, Numeral):
                yield plain_value(str(value)) or Literal(str(value))
            elif isinstance(value, bool):
                yield TRUE if value else FALSE
            elif isinstance(value, str):
                as_name = self._rule.object_type == "name" and value.strip()
                yield self._terms.name(value.strip()) if as_name else Literal(value)
            elif isinstance(value, dict | list):
                yield Literal(json.dumps(nested, ensure_ascii=False), JSON)
