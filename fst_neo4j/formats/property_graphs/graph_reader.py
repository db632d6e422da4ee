"""A node is a vertex, its labels and properties are statements, and so is a relationship."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from fst_neo4j.errors import DataError, LimitError
from fst_neo4j.formats import reifiers
from fst_neo4j.formats.faults import Faults
from fst_neo4j.formats.importer import Reading
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.load_options import Rule
from fst_neo4j.formats.property_graphs.circumstances import (
    CircumstanceReader,
    Circumstances,
    fitting_templates,
)
from fst_neo4j.formats.property_graphs.elements import Element, Group, PropertyGraph
from fst_neo4j.formats.property_graphs.graph_terms import RESOURCE, GraphTerms
from fst_neo4j.formats.property_graphs.node_names import URI, Key, NodeNames
from fst_neo4j.formats.report import counted
from fst_neo4j.formats.tables.fields import TIMES, LeftOut
from fst_neo4j.formats.tables.templates import Template, listed
from fst_neo4j.formats.tables.wide.blur_hints import blur_hints
from fst_neo4j.formats.tables.wide.situations import SITUATION
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.statements import Addition, Assertion, Statement, Vertex
from fst_neo4j.model.terms import IRI

OPTIONS = (*SITUATION, "predicate", "provenance", "degree_range", "time_format")

_NAME = "the Neo4j graph"
_TYPE = IRI(voc.RDF + "type")
_GRAPH_URI = "graphUri"
"""Where neosemantics notes the named graph of a node."""


def read_property_graph(
    graph: PropertyGraph, notes: Iterable[Sequence[Any]], key: Key, load: LoadContext
) -> Reading:
    """`notes` are those that neosemantics keeps."""
    reader = _GraphReader(graph, GraphTerms(notes, load), key, load)
    size = sum(it.keys.total() + len(it.elements) for it in graph.nodes)
    size += sum(len(it.elements) for it in graph.relationships)
    return Reading(_NAME, reader.additions(), lambda done: done / size)


class _GraphReader:
    def __init__(
        self, graph: PropertyGraph, terms: GraphTerms, key: Key, load: LoadContext
    ) -> None:
        self._graph, self._terms, self._load = graph, terms, load
        rule = load.options.rules[0]
        _check_templates(rule, graph)
        self._names = NodeNames(graph, key, terms, load)
        self._absent: set[int] = set()
        self._graphs = self._named_graphs()
        load.named_graphs.update(self._graphs.values())
        load.fills_own_graph |= len(self._graphs) < len(graph.element_ids)
        for_nodes = _for_nodes(rule, graph)
        self._readers = [
            (it, CircumstanceReader(it, own, terms, load, guessing=not self._are_resources(it)))
            for groups, own in ((graph.nodes, for_nodes), (graph.relationships, rule))
            for it in groups
        ]
        if rule.degree_range and not any(reader.has_degrees for _, reader in self._readers):
            raise DataError(
                "degree_range is set, but no property is the degree",
                hint="Give a template for it, such as --degree '{rating}'.",
            )
        for group, reader in self._readers:
            load.explanation += self._explanation(group, reader)
        self._report_left_out()

    def additions(self) -> Iterator[Addition]:
        load, faults = self._load, Faults(self._load, _NAME, "element")
        for group, reader in self._readers:
            convert = self._of_node if group.is_nodes else partial(self._of_link, reader.unused)
            ungraded = below = hidden = 0
            for element in group.elements:
                graph = self._graphs.get(element.node, load.graph)
                try:
                    found = reader.read(element.properties, graph)
                    load.admit(graph, found.place, found.time, found.reference)
                    is_absent = self._is_absent(element, found)
                    items = [] if is_absent else convert(group, element, found)
                except (DataError, LimitError) as error:
                    error.where = ", ".join(
                        filter(None, (self._where(group, element), error.where))
                    )
                    faults.add(error)
                    self._absent.update([element.node] if group.is_nodes else [])
                    continue
                if is_absent and group.is_nodes:
                    self._absent.add(element.node)
                below += is_absent
                hidden += group.is_nodes and found.degree == 0
                ungraded += found.degree is None
                if not faults.fatal:
                    yield from ((graph, item) for item in items)
            load.report.skipped += below
            if below:
                why = LeftOut.BELOW_RANGE.value + (
                    "" if group.is_nodes else ", or an end is left out"
                )
                load.warn(f"Left out {below:,} of {group.title} where {why}.")
            if hidden:
                load.warn(
                    f"The degree is 0 in {hidden:,} of {group.title}, which hides those nodes and "
                    "all their statements from queries."
                )
            if ungraded and reader.has_degrees:
                load.warn(
                    f"The degree is missing in {ungraded:,} of {group.title}, and counts as 1."
                )
        faults.settle()

    def _is_absent(self, element: Element, found: Circumstances) -> bool:
        is_cut_off = element.node in self._absent or element.end in self._absent
        return is_cut_off or type(found.degree) is LeftOut

    def _of_node(self, group: Group, node: Element, it: Circumstances) -> list[Assertion | Vertex]:
        terms, subject, is_resource = (
            self._terms,
            self._names[node.node],
            self._are_resources(group),
        )
        facts = [
            Assertion(Statement(subject, _TYPE, terms.of_schema[label]))
            for label in group.names
            if not (is_resource and label == RESOURCE)
        ]
        spent = {URI, _GRAPH_URI} if is_resource else it.spent
        if URI in self._names.keys[group.title]:
            spent = {URI, *spent}
        # What holds for a while was observed somewhere. Other facts leave the place to the vertex.
        situation = it.place if it.time else None, it.time, it.reference
        for key, values in node.properties.items():
            for value in () if key in spent else values if type(values) is list else (values,):
                triple = subject, terms.of_schema[key], terms.value(value, of_resource=is_resource)
                facts.append(Assertion(Statement(*triple, 1.0, *situation)))
        items: list[Assertion | Vertex] = [made for own in facts for made in self._claims(own, it)]
        is_graded = isinstance(it.degree, float)
        # A node with nothing at all is what Neo4j shows of one that is being deleted.
        is_lone = not items and not self._graph.linked[node.node] and bool(node.properties)
        if is_graded or it.place or is_lone:
            degree = it.degree if isinstance(it.degree, float) else 1.0
            stated = is_graded or not it.place
            items.append(Vertex(subject, degree, it.place, stated, it.place is not None))
        return items

    def _of_link(
        self, others: list[str], group: Group, link: Element, it: Circumstances
    ) -> list[Assertion | Vertex]:
        """The properties among `others` are its claim's."""
        assert link.end is not None
        predicate = it.predicate or self._terms.of_schema[group.names[0]]
        degree = it.degree if isinstance(it.degree, float) else 1.0
        triple = self._names[link.node], predicate, self._names[link.end]
        statement = Statement(*triple, degree, it.place, it.time, it.reference)
        details = [
            (self._terms.of_schema[key], self._terms.value(value, of_resource=False))
            for key in others
            if (values := link.properties.get(key)) is not None
            for value in (values if type(values) is list else (values,))
        ]
        items: list[Assertion | Vertex] = []
        for claim in self._claims(Assertion(statement), it):
            reifier = reifiers.reifier_for(claim, details) if details else None
            items.append(reifiers.with_reifier(claim, reifier) if reifier else claim)
            items += reifiers.description(reifier, statement, details) if reifier else ()
        return items

    def _claims(self, assertion: Assertion, it: Circumstances) -> list[Assertion]:
        sources = it.provenances or (self._load.provenance,)
        return [reifiers.with_provenance(assertion, source) for source in sources]

    def _are_resources(self, group: Group) -> bool:
        """Their properties were triples, and become those again."""
        return self._terms.is_rdf and group.is_nodes and RESOURCE in group.names

    def _named_graphs(self) -> dict[int, IRI]:
        return {
            node: name
            for group in self._graph.nodes
            if self._are_resources(group) and _GRAPH_URI in group.keys
            for node, _, properties in group.elements
            if isinstance(text := properties.get(_GRAPH_URI), str)
            if isinstance(name := self._terms.of_uri(text), IRI)
        }

    def _where(self, group: Group, element: Element) -> str:
        start = f"{group.title} {'' if element.end is None else 'from '}{self._names[element.node]}"
        return start if element.end is None else f"{start} to {self._names[element.end]}"

    def _explanation(self, group: Group, reader: CircumstanceReader) -> Iterator[str]:
        yield ""
        noun = "node" if group.is_nodes else "relationship"
        yield f"{group.title}, {counted(len(group.elements), noun)}"
        if group.is_nodes:
            yield f"  {'name':<10} {', else '.join(self._names.keys[group.title])}"
        elif "predicate" not in reader.mapping[0]:
            yield f"  {'predicate':<10} <{self._terms.of_schema[group.names[0]]}>"
        for name in ("predicate", *SITUATION, "provenance"):
            if texts := [it[name].text for it in reader.mapping if name in it]:
                yield f"  {name:<10} {', else '.join(texts)}"
        if reader.unused:
            yield f"  {'statements' if group.is_nodes else 'claim':<10} {listed(reader.unused)}"

    def _report_left_out(self) -> None:
        graph, warn = self._graph, self._load.warn
        if graph.left_out:
            warn(
                "Left out the embeddings, long lists of numbers or bytes in "
                f"{listed(sorted(graph.left_out))}."
            )
        if graph.unreadable:
            warn(
                f"Left out values of {listed(sorted(graph.unreadable))} that Neo4j's driver cannot "
                "read, such as dates outside the years 1 to 9999."
            )
        if graph.dangling:
            self._load.report.skipped += graph.dangling
            warn(
                f"Left out {counted(graph.dangling, 'relationship')} to nodes that were not chosen."
            )
        for group, reader in self._readers:
            if not group.is_nodes and reader.unused:
                warn(f"These properties of {group.title} are its claims': {listed(reader.unused)}.")
            used = {name for it in reader.mapping for name in it}
            given = self._load.options.rules[0].templates
            for hint in blur_hints(reader.unused, used, given, group.title):
                warn(hint)
            is_timed = not used.isdisjoint(TIMES[:3])
            dated = [it for it in reader.unused if it in group.moments]
            if not group.is_nodes and dated and not is_timed:
                warn(f"{group.title} has no time. For one, add --time '{{{dated[0]}}}'.")
            if not group.is_nodes and {"name", "fact"} <= {*reader.unused}:
                warn(f"To name each of {group.title} as Graphiti does, add --predicate '{{name}}'.")


def _check_templates(rule: Rule, graph: PropertyGraph) -> None:
    groups = [*graph.nodes, *graph.relationships]
    if bool(rule.templates.get("lat")) != bool(rule.templates.get("lon")):
        raise DataError("lat and lon go together", hint="Give a template for each.")
    used = {name for group in groups for name in fitting_templates(rule, group)}
    for name, text in rule.templates.items():
        if text.strip() and name not in used:
            owners = graph.relationships if name == "predicate" else groups
            keys = sorted({key for group in owners for key in group.keys})
            try:
                Template.parse(text, keys)
            except DataError as error:
                words = (it and it.replace("column", "key") for it in (error.message, error.hint))
                raise DataError(next(words) or "", hint=next(words), where=name) from None
            raise DataError(
                f"no label or relationship type has all the properties for the {name} {text}",
                hint="--dry-run shows what each one has.",
            )


def _for_nodes(rule: Rule, graph: PropertyGraph) -> Rule:
    """A vertex's degree caps all its statements, so relationships have the first claim to it."""
    text = rule.templates.get("degree")
    is_theirs = any("degree" in fitting_templates(rule, it) for it in graph.relationships)
    if is_theirs or (text is None and graph.relationships):
        templates = {name: it for name, it in rule.templates.items() if name != "degree"}
        return replace(rule, templates=templates, degree_range=None)
    return rule
