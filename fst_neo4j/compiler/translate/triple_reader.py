"""Triples, with their abbreviations, degrees, places and times."""

from dataclasses import replace

from fst_neo4j.compiler.algebra import paths
from fst_neo4j.compiler.algebra.analysis import mentioned
from fst_neo4j.compiler.algebra.expressions import Call, Variable
from fst_neo4j.compiler.algebra.operators import (
    Basic,
    Extend,
    Operator,
    Slot,
    Triple,
    TriplePattern,
    Unnest,
)
from fst_neo4j.compiler.syntax.parse_tree import Node, child, children, kind, wrong
from fst_neo4j.compiler.syntax.repairs import MISSING_SEPARATOR
from fst_neo4j.compiler.translate import fsa, relation_predicates
from fst_neo4j.compiler.translate.path_reader import path_pattern, read_path
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.errors import DataError, quoted
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.time_text import as_time
from fst_neo4j.model.degrees import as_degree, degree_literal
from fst_neo4j.model.places import PLANAR
from fst_neo4j.model.terms import IRI, BlankNode, Literal
from fst_neo4j.model.vocabulary import RDF, REIFIES

Verb = Slot | paths.PathExpression


class TripleReader:
    """Gathers the operators that `triples` nodes stand for.

    In a template, blank nodes stay blank nodes and a degree may be a constant.
    """

    def __init__(self, state: Translation, *, template: bool = False) -> None:
        self.parts: list[Operator] = []
        self._state, self._template = state, template

    def read(self, triples: Node) -> None:
        subject, *properties = children(triples)
        degree, subject = self._split_degree(subject)
        self._read_properties(self._node(subject), degree, properties)

    def _read_properties(self, subject: Slot, degree: Slot | None, properties: list[Node]) -> None:
        for property_ in properties:
            verb_node, *objects = children(property_)
            rho, verb_node = self._split_degree(verb_node)
            is_variable = kind(verb_node) == "VAR"
            verb = self._state.slot(verb_node) if is_variable else read_path(self._state, verb_node)
            for object_ in objects:
                self._read_object(
                    Triple(subject, subject, subject, None, None, degree, rho), verb, object_
                )

    def _read_object(self, start: Triple, verb: Verb, node: Node) -> None:
        """`start` holds the subject and the degrees that were read so far."""
        written, *rest = children(node)
        annotations = [it for it in rest if kind(it) in ("reifier", "annotation")]
        qualifiers = rest[: len(rest) - len(annotations)]
        if annotations and not isinstance(verb, Slot):
            raise wrong(
                annotations[0], "a path cannot be annotated", "Write each step as a triple."
            )
        object_degree, written = self._split_degree(written)
        position = len(self.parts)
        if self._template:
            fsa.refuse_in_template(self._state, written, verb)
        could_pair = not self._template and isinstance(verb, IRI | Variable)
        if not (could_pair and fsa.is_like_a_pair(self._state, written, verb)):
            object_ = self._node(written)
        elif kind(written) == "collection" and not fsa.has_pairs(self._state):
            object_ = self._collection(children(written), fsa.UNREAD_PAIR)
        else:
            assert isinstance(verb, IRI | Variable)
            if annotations:
                raise wrong(annotations[0], "a pair cannot be annotated", "Write a plain triple.")
            slots = [self._node(item) for item in children(written)]
            self.parts.append(fsa.pair(self._state, written, start.subject, verb, slots))
            return
        triple = replace(start, object=object_, object_degree=object_degree)
        if isinstance(verb, Slot):
            self.parts.insert(
                position, self._qualified(replace(triple, predicate=verb), qualifiers)
            )
            self._annotate(TriplePattern(start.subject, verb, object_), annotations)
        elif self._template:
            raise wrong(node, "a template cannot hold a path", "Write one predicate.")
        else:
            timed = replace(triple, time=self._time_of_path(triple, verb, qualifiers))
            self.parts.insert(position, path_pattern(self._state, timed, verb))

    def _annotate(self, triple: TriplePattern, annotations: list[Node]) -> None:
        """A block speaks of the reifier just before it, or else of a new one."""
        reifier = None
        for it in annotations:
            if kind(it) == "reifier":
                reifier = self._reifier(triple, it)
            else:
                self._read_properties(reifier or self._reifier(triple), None, children(it))
                reifier = None

    def _reifier(self, triple: TriplePattern, written: Node | None = None) -> Slot:
        names = children(written) if written else []
        reifier = self._node(names[0]) if names else self._blank("r")
        self.parts.append(Basic((Triple(reifier, IRI(REIFIES), triple),)))
        return reifier

    def _quoted(self, node: Node) -> TriplePattern:
        parts = children(node)[:3]
        if kind(node) == "triple_term" and (inner := child(node, "reified")):
            raise wrong(inner, "<< … >> cannot stand inside a triple term", "Write <<( … )>>.")
        return TriplePattern(*map(self._node, parts))

    def _time_of_path(
        self, ends: Triple, path: paths.PathExpression, qualifiers: list[Node]
    ) -> Slot | None:
        """A variable before it stays unbound, as it does for a statement with no place."""
        if not qualifiers:
            return None
        self._state.extension(qualifiers[0], "a path's time")
        if len(qualifiers) == 1 or kind(qualifiers[0]) not in ("VAR", "anonymous"):
            hint = f"For its time, write [] ?t after the object. {MISSING_SEPARATOR}"
            raise wrong(qualifiers[0], "a path has no place", hint)
        if kind(qualifiers[1]) == "anonymous":
            return None
        time = self._qualifier(qualifiers[1], "time")
        if isinstance(time, Variable):
            if time in mentioned((ends, path)):
                raise wrong(qualifiers[1], f"{time} is already in use here", "Rename one of them.")
            self._state.time_variables.add(time)
        return time

    def _qualified(self, triple: Triple, qualifiers: list[Node]) -> Operator:
        if not qualifiers:
            return Basic(
                (triple if self._template else relation_predicates.marked(self._state, triple),)
            )
        if self._state.strict:
            raise wrong(
                qualifiers[0], "expected `.`, `;` or `,`", "A place or time is not standard."
            )
        if kind(qualifiers[0]) == "split":
            return self._split_point_set(triple, qualifiers[0])
        place = self._qualifier(qualifiers[0], "place")
        time = self._qualifier(qualifiers[1], "time") if qualifiers[1:] else None
        if isinstance(time, Variable):
            self._state.time_variables.add(time)
        return Basic((replace(triple, place=place, time=time),))

    def _split_point_set(self, triple: Triple, split: Node) -> Operator:
        if self._template:
            raise wrong(split, "a template cannot split a literal", "Write the object alone.")
        place, time = map(self._state.variable, children(split))
        self._state.time_variables.add(time)
        placed = Extend(Basic((triple,)), place, Call("POINT_SET_PLACE", (triple.object,)))
        return Unnest(placed, time, Call("POINT_SET_TIMES", (triple.object,)))

    def _qualifier(self, node: Node, what: str) -> Slot:
        if kind(node) == "anonymous":
            return self._state.fresh("any")
        slot = self._state.slot(node)
        if isinstance(slot, Variable):
            return slot
        try:
            # Only the graph knows its CRS, and the plane admits any coordinates.
            if isinstance(slot, Literal) and (
                as_time(slot) if what == "time" else as_place(slot, PLANAR)
            ):
                return slot
            hint = ""
        except DataError as error:
            hint = f"\n{error.message}. {error.hint}"
        raise wrong(node, f"{quoted(slot)} is not a {what}", MISSING_SEPARATOR + hint)

    def _split_degree(self, node: Node) -> tuple[Slot | None, Node]:
        if kind(node) not in ("graded", "graded_verb"):
            return None, node
        self._state.extension(node, "a degree")
        written, rest = children(node)
        if not self._template:
            if kind(written) != "VAR":
                raise wrong(
                    written,
                    "only INSERT and CONSTRUCT take a constant degree",
                    f"Write ?r/ex:p with FILTER (?r >= {written}), or add WITH <{written}>.",
                )
            self._state.graded = True
            return self._state.variable(written), rest
        if kind(written) == "VAR":
            return self._state.slot(written), rest
        try:
            return degree_literal(as_degree(str(written))), rest
        except DataError as error:
            raise wrong(written, error.message, error.hint) from None

    def _node(self, node: Node) -> Slot:
        match kind(node):
            case "BLANK":
                return self._labelled_blank(node)
            case "anonymous":
                return self._blank()
            case "blank_properties":
                blank = self._blank()
                self._read_properties(blank, None, children(node))
                return blank
            case "collection":
                return self._collection(children(node))
            case "triple_term":
                return self._quoted(node)
            case "reified":
                return self._reifier(self._quoted(node), child(node, "reifier"))
            case "pair":
                hint = (
                    "A pair is (object, ?degree), after a predicate in WHERE. A list has no commas."
                )
                raise wrong(node, "this is neither a pair nor a list", hint)
        return self._state.slot(node)

    def _blank(self, purpose: str = "b") -> Slot:
        variable = self._state.fresh(purpose)
        return BlankNode(variable.name) if self._template else variable

    def _labelled_blank(self, token: Node) -> Slot:
        label = str(token)[2:]
        if self._template:
            # The dot marks it as new in each solution, unlike one that came as a parameter.
            return BlankNode(f"._{label}")
        scope = self._state.blank_scope
        if self._state.blank_scopes.setdefault(label, scope) != scope:
            raise wrong(token, f"{token} is used in two basic patterns", "Use a variable instead.")
        return Variable(f"._{label}")

    def _collection(self, items: list[Node], purpose: str = "b") -> Slot:
        cells: list[Slot] = [*(self._blank(purpose) for _ in items), IRI(RDF + "nil")]
        for cell, item, rest in zip(cells, items, cells[1:], strict=False):
            first = Triple(cell, IRI(RDF + "first"), self._node(item))
            self.parts.append(Basic((first, Triple(cell, IRI(RDF + "rest"), rest))))
        return cells[0]
