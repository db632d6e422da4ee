"""`<<( s p o )>>` with variables: a triple term's vertex is sought by its key, or cut apart."""

from dataclasses import replace

from fst_neo4j.compiler.algebra.analysis import mentioned
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.operators import Slot, TriplePattern
from fst_neo4j.compiler.algebra.physical import TripleParts
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import FALSE, all_of, call, infix, negation, prop
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.grouping import only
from fst_neo4j.compiler.lowering.core.solutions import (
    Scope,
    Solutions,
    merged,
    same_term,
    shared,
    unified,
)
from fst_neo4j.compiler.lowering.values import triple_values
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.schema import storage
from fst_neo4j.schema.keys import KEY_LENGTH, TRIPLE_MARK
from fst_neo4j.schema.profiles import TermProfile


def lower_triple_parts(
    context: Context, parts: TripleParts, block: Block, bindings: Scope
) -> Solutions:
    every = {**bindings, **context.substituted}
    known = {variable: it for variable, it in every.items() if it.kinds and not it.optional}
    terms, term = context.graph.terms, known.get(parts.term)
    if Kind.TRIPLE not in (term or terms).kinds:
        block.where(FALSE)
        return Solutions()
    profile = TermProfile(frozenset({Kind.TRIPLE}), long=terms.long, inner=terms.inner)
    scope: dict[Variable, Value] = {}
    if term is None and (whole := _encoded(context, parts.pattern, known)):
        scope[parts.term] = _found(context, block, profile, whole, is_whole=True)
        scope |= only(known, tuple(mentioned(parts.pattern)))
    else:
        start = _start(context, parts.pattern, known)
        scope[parts.term] = term = term or _found(context, block, profile, start, is_whole=False)
        _cut(context, block, parts.pattern, term, known, scope)
    return merged(block, Solutions(scope), Solutions(only(context.substituted, tuple(scope))))


def _value(context: Context, slot: Slot, known: Scope) -> Value | None:
    if isinstance(slot, TriplePattern):
        return None
    return known.get(slot) if isinstance(slot, Variable) else context.fixed(slot)


def _encoded(context: Context, slot: Slot, known: Scope) -> Expression | None:
    """The whole term, if the row has all its parts."""
    if not isinstance(slot, TriplePattern):
        value = _value(context, slot, known)
        return value.identity if value else None
    subject, predicate = (_value(context, it, known) for it in (slot.subject, slot.predicate))
    object_ = _encoded(context, slot.object, known)
    return (
        triple_values.encoded(subject, predicate, object_)
        if subject and predicate and object_
        else None
    )


def _start(context: Context, pattern: TriplePattern, known: Scope) -> Expression:
    subject, predicate = (_value(context, it, known) for it in (pattern.subject, pattern.predicate))
    return triple_values.encoded(subject, predicate) if subject else tree.Constant(TRIPLE_MARK)


def _found(
    context: Context, block: Block, profile: TermProfile, text: Expression, *, is_whole: bool
) -> Value:
    """Each triple term of the graph whose encoding is the text, or starts with it."""
    graph, name = context.graph, Name("triple")
    text = block.column(text, "key")
    if is_whole:
        node, condition = graph.node(name, triple_values.Resource(text, profile))
    else:
        node, condition = graph.node(name)
        start = call("left", text, KEY_LENGTH) if profile.long else text
        condition = all_of(condition, infix(prop(name, storage.KEY), "STARTS WITH", start))
    block.keep_order()
    block.add(tree.Match((node,)))
    block.where(condition)
    if graph.is_merge:
        # A term that is in several of the graphs counts once.
        twin = Name("twin")
        node, is_twin = graph.node(twin)
        tests = (
            infix(prop(twin, it), sign, prop(name, it))
            for it, sign in ((storage.KEY, "="), (storage.GRAPH, "<"))
        )
        earlier = tree.Match((node,), all_of(is_twin, *tests))
        block.where(negation(tree.Subquery("EXISTS", (earlier,))))
    return graph.vertex(name, profile)


def _cut(
    context: Context,
    block: Block,
    pattern: TriplePattern,
    term: Value,
    known: Scope,
    scope: dict[Variable, Value],
) -> None:
    """Keeps the rows whose term fits the pattern, and adds its variables to `scope`."""
    block.where(term.is_kind(Kind.TRIPLE) if term.kinds else FALSE)
    if Kind.TRIPLE not in term.kinds:
        return
    term = replace(term, profile=replace(term.profile, kinds=frozenset({Kind.TRIPLE})))
    for slot, part in (
        (pattern.subject, triple_values.subject_of(term)),
        (pattern.predicate, triple_values.predicate_of(term)),
        (pattern.object, triple_values.object_of(term)),
    ):
        if isinstance(slot, TriplePattern):
            _cut(context, block, slot, shared(block, part), known, scope)
        elif not isinstance(slot, Variable):
            block.where(same_term(part, context.fixed(slot)))
        elif other := scope.get(slot) or known.get(slot):
            scope[slot] = unified(block, other, part)
        else:
            scope[slot] = part.over(block.column(part.carrier, slot.name))
