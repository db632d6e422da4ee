"""Reads the degree, place and time of a node or relationship, as those of a table's row."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from fst_neo4j.errors import DataError
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.load_options import BLURRED, Rule
from fst_neo4j.formats.memo import Memo
from fst_neo4j.formats.property_graphs.elements import Group, property_text
from fst_neo4j.formats.property_graphs.graph_terms import GraphTerms
from fst_neo4j.formats.tables.fields import PLACES, TIMES, CellError, Fields, LeftOut
from fst_neo4j.formats.tables.headers import Body
from fst_neo4j.formats.tables.templates import Template, listed
from fst_neo4j.formats.tables.term_cells import Terms
from fst_neo4j.formats.tables.wide.situations import SITUATION, find_situation, named_by_headers
from fst_neo4j.model.places import Place
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.model.times import Interval

_GRAPHITI = {"start": ("validat",), "end": ("invalidat",), "reference": ("createdat",)}


class Circumstances(NamedTuple):
    degree: float | LeftOut | None = None
    place: Place | None = None
    time: Interval | None = None
    reference: Interval | None = None
    predicate: IRI | None = None
    spent: frozenset[str] = frozenset()
    """The keys that gave the degree, the place, the blurs and the provenance."""
    provenances: tuple[Term, ...] = ()


def fitting_templates(rule: Rule, group: Group) -> dict[str, Template]:
    """An option holds for the groups that have all the properties that it names."""
    fitting = {}
    for name, text in rule.templates.items():
        with suppress(DataError):
            if text.strip() and (name != "predicate" or not group.is_nodes):
                fitting[name] = Template.parse(text, list(group.keys))
    if ("lat" in fitting) != ("lon" in fitting):
        fitting = {name: it for name, it in fitting.items() if name not in ("lat", "lon")}
    return fitting


class CircumstanceReader:
    """The elements of one group may name the same thing differently, so each is read by those of
    its own keys that have proved to hold what they say.
    """

    def __init__(
        self, group: Group, rule: Rule, terms: GraphTerms, load: LoadContext, *, guessing: bool
    ) -> None:
        self._group, self._load, self._keys = group, load, list(group.keys)
        self._given = fitting_templates(rule, group)
        kept = {name: it for name, it in rule.templates.items() if not it.strip()}
        kept |= {name: it.text for name, it in self._given.items()}
        self._rule = _for_fields(rule, kept)
        headers = [terms.local_name(key) for key in self._keys]
        self._body = Body(group.table(), headers, load.warn)
        self._terms, self._shared = Terms(load), dict[Any, Any]()
        # A node's height is a statement like any other, while a relationship's would be lost.
        self._never = SITUATION if not guessing else ["altitude"] if group.is_nodes else []
        self._take_the_point()
        if self._rule.time_format not in (None, "dmy", "mdy") and self._needs_no_format():
            self._rule = replace(self._rule, time_format=None)
        self._proved: set[int] = set()
        self.mapping = [self._given, *self._guesses()]
        """The templates in use, the preferred ones first."""
        used = {i for it in self.mapping for template in it.values() for i in template.positions}
        self._used = {self._keys[i]: i for i in sorted(used)}
        self.unused = [key for key in self._keys if key not in self._used]
        self.has_degrees = any("degree" in it for it in self.mapping)
        self._plans = Memo(self._plan)

    def read(self, properties: Mapping[str, Any], graph: IRI | None) -> Circumstances:
        cells = [""] * len(self._keys)
        for key, i in self._used.items():
            cells[i] = property_text(properties.get(key))
        fields, spent = self._plans[frozenset(i for i in self._used.values() if cells[i])]
        if fields is None:
            return Circumstances()
        try:
            predicate = fields.predicate(cells)
            found = Circumstances(
                fields.degree(cells) if "degree" in fields.mapped else None,
                fields.place_by_crs[self._load.crs_of(graph)](cells),
                fields.time(cells),
                fields.reference(cells),
                predicate and predicate[1],
                spent,
                self._provenances(fields, cells, properties),
            )
        except CellError as fault:
            templates = [fields.mapped[it] for it in fault.fields if it in fields.mapped]
            keys = [self._keys[i] for it in templates for i in it.positions]
            raise fault.error.at(f"property {listed(keys)}") from None
        return found

    def _provenances(
        self, fields: Fields, cells: list[str], properties: Mapping[str, Any]
    ) -> tuple[Term, ...]:
        """A list names several, as Graphiti's `episodes` does."""
        rows = [cells]
        for i in fields.mapped["provenance"].positions if "provenance" in fields.mapped else ():
            if type(items := properties[self._keys[i]]) is list:
                rows = [[*cells[:i], property_text(it), *cells[i + 1 :]] for it in items]
        return tuple(it for it in map(fields.provenance, rows) if it is not None)

    def _take_the_point(self) -> None:
        if {"place", "lat"} & self._rule.templates.keys():
            return
        if len(points := list(self._group.points)) == 1:
            self._given["place"] = Template.of_column(self._keys.index(points[0]), self._keys)
            self._rule = replace(self._rule, templates={**self._rule.templates, "place": "{}"})

    def _needs_no_format(self) -> bool:
        """A format that another group asked for must not turn this one's years into seconds."""
        if not self._given.keys().isdisjoint(TIMES):
            return False
        rule = replace(self._rule, time_format=None)
        found = find_situation(
            self._body, rule, self._given, self._load, more_names=_GRAPHITI, never=self._never
        )
        is_timed = not found.mapped.keys().isdisjoint(TIMES)
        return is_timed and not any(name in TIMES for name, _ in found.refused.values())

    def _guesses(self) -> list[dict[str, Template]]:
        guesses: list[dict[str, Template]] = []
        body, rule, title = self._body, self._rule, self._group.title
        while True:
            free = ["" if i in self._proved else it for i, it in enumerate(body.columns)]
            situation = find_situation(
                replace(body, columns=free),
                rule,
                self._given,
                self._load,
                more_names=_GRAPHITI,
                never=self._never,
                strict=not self._group.is_nodes,
            )
            for doubt in situation.doubts(body.columns, title) if not guesses else ():
                self._load.warn(doubt)
            if not situation.mapped:
                break
            guesses.append(situation.mapped)
            self._proved.update(i for it in situation.mapped.values() for i in it.positions)
        is_placed = any("place" in it or "lat" in it for it in (rule.templates, *guesses))
        if self._group.points and not is_placed:
            points = list(self._group.points)
            self._load.warn(
                f"{title} has several points, {listed(points)}, and so no place. "
                f"Choose one, as in --place '{{{points[0]}}}'."
            )
        return guesses

    def _plan(self, present: frozenset[int]) -> tuple[Fields | None, frozenset[str]]:
        """For an element that has values at these positions."""
        headers = [
            it if i in present & self._proved else "" for i, it in enumerate(self._body.columns)
        ]
        guessed = named_by_headers(headers, self._rule, self._given, _GRAPHITI, self._never)
        mapped = {
            name: it
            for name, it in (guessed | self._given).items()
            if name in PLACES or present.issuperset(it.positions)
        }
        if not mapped:
            return None, frozenset()
        spent = _keys_of(mapped, ("degree", "provenance", *PLACES, *BLURRED), self._keys)
        mapped["subject"] = Template("", "", ())
        return Fields(self._rule, mapped, self._body, self._terms, self._load, self._shared), spent


def _for_fields(rule: Rule, templates: Mapping[str, str]) -> Rule:
    """A range or a format that came with a template does not hold where the template does not."""
    lacking = {name for name, it in rule.templates.items() if it.strip()} - templates.keys()
    has_format = lacking.isdisjoint(TIMES) or any(templates.get(it) for it in TIMES)
    return Rule(
        templates,
        degree_range=None if "degree" in lacking else rule.degree_range,
        time_format=rule.time_format if has_format else None,
    )


def _keys_of(
    mapped: Mapping[str, Template], names: Collection[str], keys: list[str]
) -> frozenset[str]:
    return frozenset(keys[i] for name in names if name in mapped for i in mapped[name].positions)
