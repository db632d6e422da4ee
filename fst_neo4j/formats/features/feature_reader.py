"""A feature becomes a vertex with its place, and each of its properties a statement."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from fst_neo4j.errors import DataError, LimitError, quoted
from fst_neo4j.formats.faults import Faults
from fst_neo4j.formats.features.feature import Feature, Layer, value_text
from fst_neo4j.formats.features.feature_rows import FeatureRows, Situations, with_own_time
from fst_neo4j.formats.features.unused_properties import UnusedProperties
from fst_neo4j.formats.io.json_text import Numeral
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.load_options import TRIPLE_OPTIONS
from fst_neo4j.formats.memo import Memo
from fst_neo4j.formats.report import counted
from fst_neo4j.formats.tables.conventions import Ambiguous
from fst_neo4j.formats.tables.fields import LeftOut
from fst_neo4j.formats.tables.table_reader import read_table
from fst_neo4j.formats.tables.templates import Template, listed
from fst_neo4j.formats.tables.term_cells import Terms
from fst_neo4j.formats.tables.wide.blur_hints import blur_hints
from fst_neo4j.literals.cells import plain_value
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.model.evidence import Evidence
from fst_neo4j.model.statements import Addition, Assertion, Statement, Vertex
from fst_neo4j.model.terms import FALSE, IRI, TRUE, BlankNode, Literal, Term


def read_features(name: str, layers: Sequence[Layer], load: LoadContext) -> Iterator[Addition]:
    """`name` is that of the file."""
    chosen = _chosen(name, layers, load)
    readings = []
    for layer in chosen:
        title = f"{name}, layer {quoted(layer.name)}" if layers[1:] else name
        if layers[1:]:
            load.explanation += ["", f"The layer {quoted(layer.name)}:"]
        try:
            read = _as_rows if load.options.given & TRIPLE_OPTIONS else _as_vertices
            readings.append(read(layer, title, load))
        except DataError as error:
            if chosen[1:]:
                error.hint = f"{error.hint} To load one layer at a time, set sheet (--sheet)."
            raise error.at(title) from None
    load.fills_own_graph |= not load.named_graphs
    return chain.from_iterable(readings)


def _chosen(name: str, layers: Sequence[Layer], load: LoadContext) -> Sequence[Layer]:
    sheet, names = load.options.layout.sheet, [it.name for it in layers]
    if sheet is None:
        if layers[1:]:
            load.warn(
                f"All {len(layers)} layers of {name} were read: {listed(names)}. "
                "To choose one, set sheet (--sheet)."
            )
        if not layers:
            load.warn(f"{name} has no features.")
        return layers
    for keys in (names, map(str.casefold, names), map(str, range(1, len(names) + 1))):
        for key, layer in zip(keys, layers, strict=True):
            if key in (str(sheet), str(sheet).casefold()):
                return [layer]
    raise DataError(
        f"there is no layer {quoted(sheet)}",
        hint=f"The layers are {listed(names)}." if names else "It has no features.",
        where=name,
    )


def _as_rows(layer: Layer, title: str, load: LoadContext) -> Iterator[Addition]:
    rows, options = FeatureRows(layer, title), load.options
    if next(layer.features(), None) is None:
        return iter(())
    if "mapping" not in options.given:
        load.options = replace(options, rules=(with_own_time(options.rules[0], layer),))
    try:
        return read_table(rows.table, load)
    finally:
        load.options = options


def _as_vertices(layer: Layer, title: str, load: LoadContext) -> Iterator[Addition]:
    load.options.allow_all_but(("lookup",), "features, unless predicate and object are given")
    if load.options.rules[0].object_type not in (None, "text", "name"):
        raise DataError("a feature's values have types of their own", hint="Use text or name.")
    return _Features(layer, title, load).additions()


class _Features:
    def __init__(self, layer: Layer, title: str, load: LoadContext) -> None:
        self._layer, self._title, self._load = layer, title, load
        self._rule = with_own_time(load.options.rules[0], layer)
        self._terms = Terms(load)
        self._predicates = Memo(self._predicate)
        self._templates = Memo(self._template)
        self._seen: set[Term] = set()
        self._repeated: list[Term] = []
        self._unnamed = 0
        self._situations: Situations | None = None
        self._wanted: set[str] | None = None
        self._carries_place = False
        graphs: set[IRI | None] = set()
        if self._is_templated and next(layer.features(), None):
            graphs = self._prepare()
        load.named_graphs.update(filter(None, graphs))
        load.fills_own_graph |= None in graphs or not graphs

    @property
    def _is_templated(self) -> bool:
        rule = self._rule
        chooses = isinstance(self._load.options.columns, tuple)
        return bool(rule.templates.keys() - {"subject"} or rule.degree_range or chooses)

    def _prepare(self) -> set[IRI | None]:
        """Gives the graphs that the features go to."""
        layer, load = self._layer, self._load
        layer = replace(layer, keys=(keys := FeatureRows(layer, self._title).keys))
        if isinstance(load.options.columns, tuple):
            named = (Template.parse(f"{{{it}}}", keys) for it in load.options.columns)
            self._wanted = {keys[position] for it in named for position in it.positions}
        self._situations = Situations(layer, self._title, self._rule, load)
        templates = self._situations.templates
        self._carries_place = bool(templates.keys() - {"graph", "provenance"})
        load.explanation += [f"  {field:<10} {text}" for field, text in templates.items()]
        return set(self._situations.graphs())

    def additions(self) -> Iterator[Addition]:
        faults, unused = Faults(self._load, self._title, "feature"), UnusedProperties()
        left_out: Counter[LeftOut] = Counter()
        for feature in self._layer.features():
            try:
                found = self._read(feature)
            except (DataError, LimitError) as error:
                error.at(feature.where)
                if isinstance(error, Ambiguous):
                    raise
                faults.add(error)
                continue
            unused.see(feature.properties)
            if isinstance(found, LeftOut):
                left_out[found] += 1
            elif not faults.fatal:
                yield from found
        faults.settle()
        self._report(left_out, unused)

    def _report(self, left_out: Counter[LeftOut], unused: UnusedProperties) -> None:
        name, warn = self._title, self._load.warn
        naming = f"Name each by a subject template over its properties: {unused.subject_option()}."
        for reason, count in left_out.items():
            self._load.report.skipped += count
            warn(f"Left out {counted(count, 'feature')} of {name} where {reason.value}.")
        if self._unnamed:
            features = counted(self._unnamed, "feature")
            warn(f"{name} has {features} with no id, now blank nodes. {naming}")
        if self._repeated:
            warn(
                f"{name} has {counted(len(self._repeated), 'feature')} named like an earlier one, "
                f"such as {self._repeated[0]}. They are one vertex, with the later place. "
                + ("Their statements keep their own places." if self._carries_place else naming)
            )
        if options := unused.options(self._rule.templates):
            warn(f"Properties of {name} could give its statements a degree or time: {options}")
        given = self._rule.templates
        for hint in blur_hints(unused.keys, {"place", *filter(given.get, given)}, given, name):
            warn(hint)

    def _read(self, feature: Feature) -> list[Addition] | LeftOut:
        if feature.fault:
            raise feature.fault
        load, situations = self._load, self._situations
        graph, degree, place, time, reference = load.graph, 1.0, None, None, None
        claims: tuple[Evidence, ...] = ()
        if situations:
            if isinstance(found := situations.of(feature), LeftOut):
                return found
            graph, ((_, _, _, degree, place, time, reference), _, _, claims) = found
        if not (situations and situations.gives_place):
            place = as_place(
                feature.geometry, load.crs_of(graph), lambda it: load.warn(f"{feature.where}: {it}")
            )
        subject = self._subject(feature)
        load.admit(graph, place)
        items: list[Addition] = [(graph, Vertex(subject, 1.0, place, False, place is not None))]
        situation = degree, place if self._carries_place else None, time, reference
        for key, value in feature.properties.items():
            if self._wanted is None or key in self._wanted:
                for object_ in self._objects(value):
                    statement = Statement(subject, self._predicates[key], object_, *situation)
                    items.append((graph, Assertion(statement, listed=claims)))
        if subject in self._seen:
            self._repeated.append(subject)
        if feature.name or "subject" in self._rule.templates:
            self._seen.add(subject)
        return items

    def _subject(self, feature: Feature) -> IRI | BlankNode:
        name = feature.name
        if "subject" in self._rule.templates:
            values = feature.values
            template = self._templates[tuple(values)]
            cells = [value_text(it) for it in values.values()]
            if not all(cells[i] for i in template.positions):
                raise DataError(f"{template.text} has no value here", hint="Use other properties.")
            name = template.fill(template.key(cells))
        if not name:
            self._unnamed += 1
            return BlankNode.fresh()
        subject = self._terms.name(name)
        if not isinstance(subject, IRI | BlankNode):
            raise DataError(f"{quoted(name)} cannot name a feature", hint="Unquote it.")
        return subject

    def _template(self, keys: tuple[str, ...]) -> Template:
        return Template.parse(self._rule.templates["subject"], keys)

    def _predicate(self, key: str) -> IRI:
        if not key.strip():
            raise DataError("a property has an empty key", hint="Give it a name.")
        return self._terms.predicate(key.strip())

    def _objects(self, values: Any) -> Iterator[Term]:
        """A list gives a statement for each of its values."""
        for value in values if isinstance(values, list) else [values]:
            if isinstance(value, Numeral):
                yield plain_value(str(value)) or Literal(str(value))
            elif isinstance(value, bool):
                yield TRUE if value else FALSE
            elif isinstance(value, str):
                as_name = self._rule.object_type == "name" and value.strip()
                yield self._terms.name(value.strip()) if as_name else Literal(value)
            elif isinstance(value, Literal):
                yield value
