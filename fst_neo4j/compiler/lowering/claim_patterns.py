"""A triple pattern's claim: a row for each claim of the statement, with its `fst:` properties."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import LiteralString, TypeGuard

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import ClaimPattern, Slot
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    all_of,
    any_of,
    call,
    case,
    infix,
    is_not_null,
    map_of,
    plus,
    prop,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.compiler.lowering.core import client_steps
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.solutions import Solutions, called, same_term
from fst_neo4j.compiler.lowering.values.blur_values import blur_text, sharp_text
from fst_neo4j.compiler.lowering.values.claim_values import Claims
from fst_neo4j.compiler.lowering.values.extent_values import PlaceOf, TimeOf, place_of, time_of
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Record, Sent, Value
from fst_neo4j.compiler.lowering.values.number_values import degree
from fst_neo4j.compiler.lowering.values.time_values import open_end, span
from fst_neo4j.compiler.lowering.values.triple_values import resource_kind
from fst_neo4j.errors import DataError, QueryError
from fst_neo4j.literals.blur_text import as_place_blur, as_time_blur
from fst_neo4j.literals.meanings import RESOURCES, Kind
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.time_text import as_instant, as_time
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.blurs import MARK
from fst_neo4j.model.degrees import SMALLEST, as_degree, degree_literal
from fst_neo4j.model.terms import IRI, Literal, Term
from fst_neo4j.schema import storage
from fst_neo4j.schema.keys import decode
from fst_neo4j.schema.profiles import PredicateProfile, TermProfile, any_term_of
from fst_neo4j.schema.records import term_record

_NAME, _VALUE = Variable(".property"), Variable(".value")


@dataclass(frozen=True)
class MatchedClaim:
    """The claim that each row of a block has."""

    context: Context
    block: Block
    statement: Name
    claims: Claims
    position: Name
    profile: PredicateProfile

    @staticmethod
    def each(
        context: Context, block: Block, statement: Name, profile: PredicateProfile
    ) -> "MatchedClaim":
        lists, position = block.column(context.claims(statement).lists, "claims"), Name("claim")
        block.add(tree.Unwind((claims := context.claims(lists)).positions, position))
        return MatchedClaim(context, block, statement, claims, position, profile)

    @cached_property
    def degree(self) -> Expression:
        return self.block.column(self.claims.degree(self.position), "degree")

    @property
    def is_seen(self) -> Expression:
        """Whether it is known, and reaches the threshold. A later claim may have superseded it.

        `WITH 0` also lets a withdrawal through, or what it withdraws would seem the last word.
        """
        is_known = self.claims.is_known(self.position)
        if self.context.threshold == SMALLEST:
            return is_known
        return all_of(is_known, infix(self.degree, ">=", self.context.alpha))

    def matching(self, claim: ClaimPattern) -> list[tuple[Slot, Value]]:
        """Keeps the rows that fit the pattern's constants. Gives the values of its variables."""
        if claim.is_written:
            self.block.where(self._is_written)
        found = [(claim.reifier, self._reifier())]
        for name, slot in claim.says:
            if isinstance(name, Variable):
                found += zip((name, slot), self._any_property(), strict=True)
                continue
            short = voc.CLAIM_PROPERTIES[str(name)]
            is_compared = short == "provenance" and not isinstance(slot, Variable)
            value = self._provenance_key() if is_compared else self._property(short)
            self.block.where(value.bound)
            wanted = self._as_stored(short, slot)
            if value.profile.blurs and isinstance(value, PlaceOf | TimeOf) and _is_sharp(wanted):
                # As in a file, where the blur is a property of its own.
                text = tree.Parameter(short, wanted.lexical)
                self.block.where(infix(sharp_text(value.text), "=", text))
            else:
                found.append((wanted, replace(value, optional=False)))
        for slot, value in found:
            if not isinstance(slot, Variable):
                self.block.where(same_term(self.context.fixed(slot), value))
        return found

    @property
    def _is_written(self) -> Expression:
        """Whether an export gives it an `fst:` property."""
        weaker = (self.degree, *map(self._mu, ("startNode", "endNode")))
        return any_of(
            *(infix(it, "<", 1) for it in weaker),
            *(self._property(it).bound for it in ("place", "time")),
            self._reference().bound,
            self._provenance_key().bound,
        )

    def _property(self, name: str) -> Value:
        graph, profile = self.context.graph, self.profile
        match name:
            case "degree":
                return degree(self.degree)
            case "place" if profile.placed:
                return place_of(
                    self.statement, graph.crs, shapes=profile.shapes, blurs=profile.blurs
                )
            case "time" if profile.timed:
                reach = max(profile.reaches, default=0)
                return time_of(self.statement, graph.axes, reach, profile.blurs)
            case "placeBlur" if profile.blurs.of_places:
                return self._blur(storage.PLACE)
            case "timeBlur" if profile.blurs.of_times:
                return self._blur(storage.TIME)
            case "reference":
                return self._reference()
            case "provenance":
                return self._provenance()
            case "subjectDegree" | "objectDegree" as which:
                mu = self._mu("startNode" if which == "subjectDegree" else "endNode")
                return degree(when(infix(mu, "<", 1), mu), optional=True)
        return UNBOUND

    def _any_property(self) -> tuple[Value, Value]:
        """A row for each that it has."""
        branches = []
        for name in voc.CLAIM_NAMES:
            if (value := self._property(name)).kinds:
                inner = self.block.nested()
                inner.where(value.bound)
                own = self.context.constant(IRI(voc.FST + name))
                branches.append(
                    (inner, Solutions({_NAME: own, _VALUE: replace(value, optional=False)}))
                )
        found = called(self.block, branches, {})
        return found[_NAME], found[_VALUE]

    def _blur(self, extent: str) -> Value:
        text = self.block.column(blur_text(prop(self.statement, extent)), "blur")
        record = map_of(
            key=plus(tree.Constant('"'), text, '"'),
            kind=tree.Constant(Kind.STRING.value),
            name=text,
            datatype=tree.Constant(voc.STRING),
        )
        carrier = when(is_not_null(text), record)
        return Record(carrier, TermProfile(frozenset({Kind.STRING})), optional=True)

    def _mu(self, end: LiteralString) -> Expression:
        return prop(call(end, self.statement), storage.MU)

    def _reference(self) -> Value:
        if not (axes := self.context.graph.axes):
            return UNBOUND
        if len(axes) > 1:
            raise QueryError(
                "the claims of graphs with dates and of graphs with ticks cannot be read together",
                hint="Name one of the graphs, with FROM or GRAPH.",
            )
        instant, [axis] = self.claims.reference(self.position), axes
        is_given = infix(instant, "<>", open_end(storage.START, axis))
        return span(axis, instant, instant, only_if=is_given)

    def _reifier(self) -> Value:
        """A claim that has none stands for itself by a blank node, which lasts until a write."""
        numbers = (call("toString", it) for it in (call("id", self.statement), self.position))
        made = plus(tree.Constant(f"_:{voc.UNNAMED_REIFIER}"), next(numbers), "_", next(numbers))
        own = self.claims.reifier(self.position)
        key = self.block.column(case((infix(own, "<>", ""), own), default=made), "reifier")
        return Record(map_of(key=key, kind=resource_kind(key)), TermProfile(RESOURCES))

    def _provenance_key(self) -> Value:
        """It serves only to be compared with a term."""
        if not self.profile.sourced:
            return UNBOUND
        key = self.claims.provenance(self.position)
        record = when(infix(key, "<>", ""), map_of(key=key))
        return Record(record, TermProfile(frozenset(Kind)), optional=True)

    def _provenance(self) -> Value:
        if not self.profile.sourced:
            return UNBOUND
        key = self.block.column(self.claims.provenance(self.position), "provenance")
        if self.profile.typed_provenances:
            crs = self.context.literal_crs
            sent = client_steps.look_up(
                self.context,
                self.block,
                key,
                [key],
                lambda keys, _: term_record(decode(keys[0]), crs) if keys[0] else None,
                "Reads the provenances, since some are more than names and texts",
            )
            return Sent(sent, any_term_of(frozenset(Kind)), optional=True)
        is_text = infix(key, "STARTS WITH", '"')
        record = map_of(
            key=key,
            kind=case((is_text, tree.Constant(Kind.STRING.value)), default=resource_kind(key)),
            name=when(is_text, call("substring", key, 1, infix(call("size", key), "-", 2))),
            datatype=when(is_text, voc.STRING),
        )
        carrier = self.block.column(when(infix(key, "<>", ""), record), "provenance")
        return Record(carrier, TermProfile(RESOURCES | {Kind.STRING}), optional=True)

    def _as_stored(self, name: str, slot: Slot) -> Slot:
        """A constant may be written in any of the ways that a file may write it."""
        if not isinstance(slot, Literal) or name == "provenance":
            return slot
        try:
            return _stored_form(name, slot, self.context.graph.crs)
        except DataError as error:
            raise QueryError(f"fst:{name}: {error.message}", hint=error.hint) from None


def _is_sharp(slot: Slot) -> TypeGuard[Literal]:
    return isinstance(slot, Literal) and MARK not in slot.lexical


def _stored_form(name: str, written: Literal, crs: str) -> Term:
    if name in ("placeBlur", "timeBlur"):
        blur = as_place_blur(written) if name == "placeBlur" else as_time_blur(written)
        return Literal(str(blur)) if blur else written
    if name == "place":
        place = as_place(written, crs)
        return place.literal() if place else written
    if name in ("time", "reference"):
        time = as_time(written) if name == "time" else as_instant(written)
        return time.literal() if time else written
    return degree_literal(as_degree(written.lexical))
