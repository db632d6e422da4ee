"""The note on a shared place or time variable, which a statement without one always agrees with."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import (
    calls,
    certain,
    contains,
    is_stable,
    mentioned,
    rewrite,
    substituted,
)
from fst_neo4j.compiler.algebra.expressions import (
    Call,
    Expression,
    LateBound,
    Membership,
    Parameter,
    Variable,
    conjunction,
)
from fst_neo4j.compiler.algebra.forms import Query
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.algebra.operators import Operator, Triple
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.notes.loose_joins import Loose, Setting, loose_joins
from fst_neo4j.engine.notes.note_text import MOST_NAMES, shown
from fst_neo4j.engine.notes.probes import Prober
from fst_neo4j.errors import DataError, LimitError, QueryError, ServerError
from fst_neo4j.model.terms import IRI

_MOST_PATTERNS = 12
_MOST_BESIDE = 6


def shared_extents(plan: Plan, parts: Sequence[object], prober: Prober) -> Iterator[str]:
    """`parts` are all those of the query's pattern."""
    if not _may_share(parts):
        return
    pattern = rewrite(plan.query.pattern, _unsealed)
    found: dict[Variable, list[tuple[Loose, IRI]]] = defaultdict(list)
    for loose in loose_joins(substituted(pattern, plan.arguments))[:_MOST_PATTERNS]:
        if predicate := _predicate_without(loose, plan.query, prober):
            found[loose.variable].append((loose, predicate))
    taken = {it.name for it in parts if isinstance(it, Variable)}
    for variable, culprits in found.items():
        yield _note(variable, culprits[:MOST_NAMES], taken, plan)


def _may_share(parts: Sequence[object]) -> bool:
    """All that most queries pay."""
    slots = [it for part in parts if isinstance(part, Triple) for it in (part.place, part.time)]
    extents = {it for it in slots if isinstance(it, Variable) and not it.hidden}
    if not extents:
        return False
    uses: Counter[object] = Counter()
    for part in parts:
        match part:
            case Triple() | ops.Path():
                uses.update(mentioned(part))
            case ops.Values(variables):
                uses.update(variables)
            case ops.Extend(_, target, source) | ops.Unnest(_, target, source):
                uses.update([target, source] if isinstance(source, Variable) else [target])
    return any(uses[it] > 1 for it in extents)


def _unsealed(node: Any) -> Any:
    return node.condition.expression if isinstance(node, LateBound) else node


def _predicate_without(loose: Loose, query: Query, prober: Prober) -> IRI | None:
    """The predicate of a matching statement that leaves the variable unbound."""
    triple = loose.triple
    subject, object_, place, time = map(Variable, (".s", ".o", ".l", ".t"))
    bare = Triple(subject, triple.predicate, object_, place, time, crisp=triple.crisp)
    slot = time if loose.variable == triple.time else place
    general = _probe(Loose(bare, slot, Setting(loose.setting.graph)), query)
    try:
        # Queries that differ in their constants then share one look at the whole predicate.
        if prober.has_come_before(general) and not prober.rows(general):
            return None
        rows = prober.rows(_probe(loose, query))
    except (QueryError, DataError, LimitError, ServerError):
        return None
    if not rows:
        return None
    predicate = triple.predicate
    named = rows[0].terms[predicate.name] if isinstance(predicate, Variable) else predicate
    return named if isinstance(named, IRI) else None


def _probe(loose: Loose, query: Query) -> Query:
    """Asks for one such statement, in the graphs and at the degree and time of the query."""
    triple, variable, setting = loose
    lacking = ops.Filter(ops.Basic((triple,)), Call("!", (Call("BOUND", (variable,)),)))
    pattern = ops.join(*_connected(triple, setting), lacking)
    if setting.graph is not None:
        pattern = ops.InGraph(pattern, setting.graph)
    known = certain(pattern)
    if tests := [it for it in setting.conditions if _is_about(it, known)]:
        pattern = ops.Filter(pattern, conjunction(tests))
    wanted = (triple.predicate,) if isinstance(triple.predicate, Variable) else (variable,)
    pattern = ops.Slice(ops.Project(pattern, wanted), limit=1)
    return replace(query, form="SELECT", pattern=pattern, variables=wanted, template=())


def _connected(triple: Triple, setting: Setting) -> list[Operator]:
    """The patterns that narrow the triple's own ends, without their places and times."""
    others: list[Operator] = []
    for part in dict.fromkeys(setting.beside):
        if isinstance(part, ops.Values):
            others += [part] * (not contains(part, Parameter))
        elif part != triple and not part.relation:
            place, time = (
                None if isinstance(it, Variable) else it for it in (part.place, part.time)
            )
            others.append(ops.Basic((replace(part, place=place, time=time),)))
    reached = certain(ops.Basic((triple,))) | {*mentioned(setting.graph)}
    chosen: list[Operator] = []
    while len(chosen) < _MOST_BESIDE and (
        near := next((it for it in others if reached.intersection(mentioned(it))), None)
    ):
        others.remove(near)
        if not {triple.place, triple.time}.intersection(mentioned(near)):
            chosen.append(near)
            reached.update(mentioned(near))
    return chosen


def _is_about(condition: Expression, variables: set[Variable]) -> bool:
    is_plain = is_stable(condition) and not contains(condition, Membership)
    return is_plain and not calls(condition, {"NOW"}) and variables.issuperset(mentioned(condition))


def _note(
    variable: Variable, culprits: list[tuple[Loose, IRI]], taken: set[str], plan: Plan
) -> str:
    what = "time" if culprits[0][0].triple.time == variable else "place"
    predicates = " and ".join(dict.fromkeys(shown(it, plan.catalog) for _, it in culprits))
    names = (f"{variable.name}{number}" for number in count(2))
    fresh = (Variable(it) for it in names if it not in taken)
    notation = Notation(plan.catalog.prefixes)
    repairs = []
    for (triple, _, setting), _ in culprits:
        written = _written(triple, notation)
        if variable in setting.outer:
            own = next(fresh)
            renamed = _written(replace(triple, **{what: own}), notation)  # type: ignore[arg-type]
            repair = f"{renamed} FILTER sameTerm({own}, {variable})"
        else:
            repair = f"{{ {written} FILTER BOUND({variable}) }}"
        repairs.append(f"`{written}` with `{repair}`")
    return (
        f"{variable} is shared, but some statements of {predicates} have no {what}, and so match "
        f"every {what}. To leave them out, replace {', and '.join(dict.fromkeys(repairs))}. "
        f"If the {what} need not be the same, write [] for it."
    )


def _written(triple: Triple, notation: Notation) -> str:
    def text(slot: Any, degree: Any = None) -> str:
        if isinstance(slot, Variable) and slot.hidden:
            shown_slot = "[]" if slot in (triple.place, triple.time) else "…"
        else:
            shown_slot = notation.expression(slot)[:300]
        return shown_slot if degree is None else f"{text(degree)}/{shown_slot}"

    slots = [
        text(triple.subject, triple.subject_degree),
        text(triple.predicate, triple.degree),
        text(triple.object, triple.object_degree),
        "[]" if triple.place is None else text(triple.place),
    ]
    return " ".join(slots if triple.time is None else [*slots, text(triple.time)])
