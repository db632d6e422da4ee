"""Triple patterns. Each is a MATCH of its own, since one MATCH never uses a relationship twice."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fst_neo4j.compiler.algebra import expressions as algebra
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Basic, Slot, Triple, is_anonymous
from fst_neo4j.compiler.algebra.paths import AnyExcept
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    TRUE,
    all_of,
    any_of,
    call,
    coalesce,
    infix,
    is_not_null,
    is_null,
    item,
    negation,
    prop,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name, Parameter
from fst_neo4j.compiler.lowering.claim_patterns import MatchedClaim
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.factors import Factors
from fst_neo4j.compiler.lowering.core.solutions import (
    Scope,
    Solutions,
    called,
    merged,
    same_term,
    unified,
)
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.extent_values import place_of, time_of
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Value, native
from fst_neo4j.compiler.lowering.values.number_values import degree
from fst_neo4j.compiler.lowering.values.time_values import kept_from_the_index
from fst_neo4j.compiler.lowering.values.triple_values import Inner, Resource
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.time_text import as_time
from fst_neo4j.model.degrees import SMALLEST
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema import storage
from fst_neo4j.schema.profiles import PredicateProfile, TermProfile

# Neo4j plans and opens a scan for each type that a pattern spells out.
_MOST_TYPES = 50


@dataclass(frozen=True)
class Link:
    """The relationships that one step of a pattern or path may follow."""

    types: tuple[str, ...]
    """Empty for all types."""
    profile: PredicateProfile
    threshold: float
    predicates: Sequence[str] = ()
    among: Parameter | None = None
    """In the place of very many `types`, a map that has them as its keys."""

    def admits(self, context: Context, statement: Expression) -> Expression:
        """Whether a statement reaches the threshold, and holds at the times of AS OF and its path.

        A relationship without a degree is someone else's.
        """
        condition = is_not_null(prop(statement, storage.RHO))
        if self.profile.weakest < self.threshold:
            alpha = (
                context.alpha
                if self.threshold == context.threshold
                else Parameter("above", SMALLEST)
            )
            condition = infix(context.claims(statement).rho, ">=", alpha)
        if context.info.fades_as_of and self.threshold != context.threshold:
            condition = all_of(
                condition, infix(context.holds_as_of(statement), ">=", context.alpha)
            )
        if self.among:
            condition = all_of(condition, item(self.among, call("type", statement)))
        overlaps = context.info.sought_as_of, storage.END, storage.START
        covers = context.throughout, storage.START, storage.END
        for time, starts_by, lasts_to in (overlaps, covers):
            if time and self.profile.timed:
                when, start = context.constant(time.literal()), prop(statement, storage.START)
                holds = all_of(
                    infix(start, "<=", when.facet(starts_by)),
                    infix(prop(statement, storage.END), ">=", when.facet(lasts_to)),
                )
                condition = all_of(condition, any_of(is_null(start), kept_from_the_index(holds)))
        return condition


def find_link(context: Context, predicate: Slot | AnyExcept, *, crisp: bool = False) -> Link | None:
    """None if no statement can match."""
    graph, info = context.graph, context.info
    if isinstance(predicate, Variable | AnyExcept):
        excluded = set(predicate.excluded if isinstance(predicate, AnyExcept) else ())
        predicates = [it for it in graph.predicates if it not in excluded]
        is_every = len(predicates) == len(graph.predicates)
    else:
        predicates, is_every = [predicate] if isinstance(predicate, IRI) else [], False
    profile = graph.profile(predicates)
    if profile is None:
        if isinstance(predicate, IRI):
            context.builder.unknown_predicates[predicate] = graph
        return None
    if not info.graded and not crisp and profile.weakest < 1:
        wanted = dict.fromkeys(predicates).keys()
        for entry in graph.entries:
            for it in wanted & entry.predicates.keys():
                if entry.predicates[it].weakest < 1:
                    context.builder.passed_over[it].add(entry.id)
    threshold, types = SMALLEST if crisp else context.threshold, info.dataset.catalog.types
    link = Link((), as_known(context, profile), threshold, predicates)
    if is_every:
        return link
    if len(predicates) > _MOST_TYPES:
        return replace(link, among=Parameter("types", {types[it]: True for it in predicates}))
    return replace(link, types=tuple(types[it] for it in predicates))


def as_known(context: Context, profile: PredicateProfile) -> PredicateProfile:
    """A profile has today's degrees. At an earlier time, or a blurred one, they may be any."""
    is_lowered = context.info.query.known_at or (context.info.fades_as_of and profile.timed)
    return replace(profile, weakest=0.0, degrees=None) if is_lowered else profile


def lower_basic(context: Context, basic: Basic, block: Block, bindings: Scope) -> Solutions:
    solutions = Solutions()
    for triple in basic.triples:
        known = {**bindings, **context.substituted, **solutions.scope}
        solutions = merged(block, solutions, lower_triple(context, triple, block, known))
        solutions = context.reaching(block, solutions)
    outer = {it: context.substituted[it] for it in solutions.scope if it in context.substituted}
    return merged(block, solutions, Solutions(outer))


def lower_triple(context: Context, triple: Triple, block: Block, bindings: Scope) -> Solutions:
    link = find_link(context, triple.predicate, crisp=triple.crisp)
    if link is None:
        block.where(FALSE)
        return Solutions()
    if triple.claim:
        # A claim may be stronger than its statement, or weaker than all that the profile knows.
        link = replace(link, threshold=0.0, profile=replace(link.profile, weakest=0.0))
    ends = [it for it in (triple.subject, triple.object) if isinstance(it, Variable)]
    doubtful = [
        it for it in ends if it in bindings and bindings[it].kinds and bindings[it].optional
    ]
    is_anchored = any(anchor(context, it, bindings) for it in (triple.subject, triple.object))
    if is_anchored or not doubtful:
        return _match(context, triple, link, block, bindings)

    # An end that may be unbound is a start where it is bound, and must not make the rest a scan.
    end, maybe = doubtful[0], bindings[doubtful[0]]
    branches = []
    for test, binding in (
        (maybe.bound, replace(maybe, optional=False)),
        (negation(maybe.bound), UNBOUND),
    ):
        inner = block.nested()
        inner.where(test)
        branches.append((inner, _match(context, triple, link, inner, {**bindings, end: binding})))
    return called(block, branches, {})


def anchor(context: Context, slot: Slot, bindings: Scope) -> Value | None:
    """The value that an end of a pattern is sure to have."""
    if not isinstance(slot, Variable):
        if isinstance(slot, IRI | algebra.Parameter):
            context.builder.note_name(slot, context.graph)
        return context.fixed(slot)
    binding = bindings.get(slot)
    return binding if binding and not binding.optional else None


def end_node(
    context: Context, slot: Slot, known: Value | None, profile: TermProfile
) -> tuple[tree.Node, Expression, Value]:
    """The pattern, condition and value for one end."""
    graph = context.graph
    if known and graph.holds(known) and isinstance(known.carrier, Name):
        return tree.Node(known.carrier), TRUE, known
    name = Name(slot.name if isinstance(slot, Variable) else "vertex")
    node, condition = graph.node(name, known)
    return node, condition, graph.vertex(name, profile)


def _match(
    context: Context, triple: Triple, link: Link, block: Block, bindings: Scope
) -> Solutions:
    profile, statement = link.profile, Name("statement" if triple.per_statement else "r")
    start, finish = (
        anchor(context, triple.subject, bindings),
        anchor(context, triple.object, bindings),
    )
    own = _where_it_lies(context, link)
    if start and finish and any(isinstance(it, Resource | Inner) for it in (start, finish)):
        start, finish = _sought(own, block, start), _sought(own, block, finish)
    left, left_test, subject = end_node(own, triple.subject, start, profile.subjects)
    right, right_test, object_ = end_node(own, triple.object, finish, profile.objects)
    if not (start or finish or link.types):
        assert left.name
        left, left_test = own.graph.every_subject(left.name)
    block.add(tree.Match((left, tree.Relationship(statement, link.types), right)))
    inside = own.graph.keeps_inside(left, right)
    block.where(all_of(left_test, right_test, inside, link.admits(context, statement)))

    rho = context.claims(statement).rho
    parts: list[tuple[Slot | AnyExcept | None, Value]] = [
        (triple.subject, subject),
        (triple.object, object_),
        (triple.subject_degree, degree(prop(subject.carrier, storage.MU))),
        (triple.object_degree, degree(prop(object_.carrier, storage.MU))),
    ]
    if isinstance(triple.predicate, Variable):
        parts.append(
            (
                triple.predicate,
                _predicate(context, block, statement, bindings.get(triple.predicate)),
            )
        )
    if triple.degree is not None:
        parts.append((triple.degree, degree(context.claims(statement).stated)))
        if not isinstance(triple.degree, Variable):
            block.where(same_term(context.fixed(triple.degree), parts[-1][1]))
    if triple.statement:
        number = native(Kind.INTEGER, call("id", statement), optional=False)
        parts.append((triple.statement, number))
    if triple.per_statement:
        parts += _place_and_time(context, triple, profile, block, statement)

    counts_degrees = context.info.graded and not triple.crisp and profile.weakest < 1
    has_twins = own.graph.shares_any(link.predicates) if triple.per_statement else True
    if triple.claim:
        claim = MatchedClaim.each(context, block, statement, profile)
        rho = context.claims(statement).as_of(claim.degree)
        block.where(
            infix(rho, ">=", context.alpha)
            if context.info.fades_as_of and not triple.crisp
            else TRUE
        )
        block.where(TRUE if triple.crisp else claim.is_seen)
        parts += claim.matching(triple.claim)
    elif profile.repeats and has_twins and not triple.may_repeat:
        block.where(_is_best(own, triple, link, statement, subject, object_))

    scope: dict[Variable, Value] = {}
    for slot, value in parts:
        if isinstance(slot, Variable):
            scope[slot] = unified(block, scope[slot], value) if slot in scope else value
    return Solutions(scope, context.factors(rho, profile.weakest) if counts_degrees else Factors())


def _sought(context: Context, block: Block, end: Value) -> Value:
    """Its vertex. Between two of those Neo4j looks from the one that has fewer statements."""
    graph, name = context.graph, Name("end")
    if graph.is_merge or graph.holds(end):
        return end
    node, condition = graph.node(name, end)
    block.add(tree.Match((node,)))
    block.where(condition)
    block.keep_order()
    return graph.vertex(name, replace(end.profile, long=graph.terms.long))


def _where_it_lies(context: Context, link: Link) -> Context:
    """Of a merge, only the graphs that have the predicate. One alone needs no join by keys."""
    if not context.graph.is_merge:
        return context
    holding = context.graph.holders(link.predicates)
    return context.inside(context.builder.active(tuple(holding)))


def _predicate(context: Context, block: Block, statement: Name, binding: Value | None) -> Value:
    type_name = call("type", statement)
    if binding and not binding.optional:
        block.where(
            infix(type_name, "=", item(context.compilation.type_of_predicate, binding.identity))
        )
        return binding
    return native(Kind.IRI, item(context.compilation.predicate_of_type, type_name), optional=False)


def _place_and_time(
    context: Context, triple: Triple, profile: PredicateProfile, block: Block, statement: Name
) -> list[tuple[Slot | AnyExcept | None, Value]]:
    place: Value = UNBOUND
    time: Value = UNBOUND
    if profile.placed and triple.place is not None and not is_anonymous(triple.place):
        place = place_of(statement, context.graph.crs, shapes=profile.shapes, blurs=profile.blurs)
        place = replace(place, optional=profile.unplaced)
    if profile.timed:
        time = time_of(
            statement, context.graph.axes, max(profile.reaches, default=0), profile.blurs
        )
        time = replace(time, optional=profile.untimed)
    if triple.place is not None and not isinstance(triple.place, Variable):
        wanted = as_place(triple.place, context.graph.crs)
        assert wanted
        block.where(_equals(place, context.constant(wanted.literal())))
    if triple.time is not None and not isinstance(triple.time, Variable):
        period = as_time(triple.time)
        assert period
        context.info.check_axis(period)
        block.where(_equals(time, context.constant(period.literal())))
    return [(triple.place, place), (triple.time, time)]


def _equals(held: Value, wanted: Constant) -> Expression:
    return infix(held.text, "=", wanted.text)


def _is_best(
    context: Context, triple: Triple, link: Link, statement: Name, subject: Value, object_: Value
) -> Expression:
    """Whether no other statement of the same triple is stronger, or as strong and later by id."""
    other = Name("other")
    left, left_test, _ = end_node(context, triple.subject, subject, subject.profile)
    right, right_test, _ = end_node(context, triple.object, object_, object_.profile)
    is_later = infix(call("elementId", other), ">", call("elementId", statement))
    mine, its = context.claims(statement).rho, context.claims(other).rho
    is_stronger = any_of(infix(its, ">", mine), all_of(infix(its, "=", mine), is_later))
    conditions = [
        left_test,
        right_test,
        context.graph.keeps_inside(left, right),
        link.admits(context, other),
    ]
    conditions.append(is_stronger if link.profile.weakest < 1 else is_later)
    if len(link.types) != 1:
        conditions.append(infix(call("type", other), "=", call("type", statement)))
    if triple.per_statement:
        conditions += [
            infix(coalesce(prop(other, it), ""), "=", coalesce(prop(statement, it), ""))
            for it in (storage.PLACE, storage.TIME)
        ]
    pattern = (left, tree.Relationship(other, link.types), right)
    return negation(tree.Subquery("EXISTS", (tree.Match(pattern, all_of(*conditions)),)))
