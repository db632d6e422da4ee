"""The notes on claims that a query passes over, or asks for in vain."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.expressions import Call, Parameter, Variable
from fst_neo4j.compiler.algebra.forms import Logic
from fst_neo4j.compiler.algebra.operators import ClaimPattern, Slot, Triple
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.notes.note_text import MOST_NAMES, cut, shown
from fst_neo4j.engine.notes.probes import Prober
from fst_neo4j.errors import FstError
from fst_neo4j.model.degrees import degree_literal
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.model.vocabulary import CLAIM_DEGREE, CLAIM_PROVENANCE

_S, _P, _O, _REIFIER, _FOUND = map(Variable, (".s", ".p", ".o", ".r", "found"))


def weaker_claims(plan: Plan, parts: Sequence[Any], prober: Prober) -> Iterator[str]:
    """A statement of degree 1 may have been weaker once, and may have weaker claims."""
    if plan.is_graded:
        return
    suspects = [_claims(it.predicate, CLAIM_DEGREE, _FOUND) for it in _asking(parts)]
    if plan.query.known_at:
        steps = (it.path for it in parts if isinstance(it, ops.Path))
        predicates = [it.predicate for it in parts if isinstance(it, Triple)]
        predicates += [it for it in walk(tuple(steps)) if isinstance(it, IRI)]
        suspects += [Triple(_S, _named(it), _O, degree=_FOUND) for it in predicates]
    is_weak = Call("<", (_FOUND, degree_literal(1)))
    for triple in islice(dict.fromkeys(suspects), MOST_NAMES):
        if any(_first(plan, parts, ops.Filter(ops.Basic((triple,)), is_weak), prober)):
            yield "Claims with a degree below 1 were passed over. Add WITH <0> to see them."
            return


def unknown_provenances(plan: Plan, parts: Sequence[Any], prober: Prober) -> Iterator[str]:
    named = (
        (it.predicate, plan.arguments[source.number] if isinstance(source, Parameter) else source)
        for it in _asking(parts)
        for name, source in (it.claim.says if it.claim else ())
        if name == CLAIM_PROVENANCE and not isinstance(source, Variable)
    )
    for predicate, source in islice(dict.fromkeys(named), MOST_NAMES):
        every = ops.Basic((replace(_claims(predicate, CLAIM_PROVENANCE, _FOUND), crisp=True),))
        if not isinstance(source, Term):
            continue
        own = ops.Filter(every, Call("SAMETERM", (_FOUND, source)))
        if _first(plan, parts, own, prober) == [None]:
            others = filter(None, _first(plan, parts, every, prober))
            example = "".join(f" One has {_shown(it, plan)}." for it in others)
            yield f"No such claim has the provenance {_shown(source, plan)}.{example}"


def _asking(parts: Sequence[Any]) -> list[Triple]:
    return [it for it in parts if isinstance(it, Triple) and it.claim and not it.crisp]


def _claims(predicate: object, name: str, value: Slot) -> Triple:
    return Triple(_S, _named(predicate), _O, claim=ClaimPattern(_REIFIER, ((IRI(name), value),)))


def _named(predicate: object) -> IRI | Variable:
    return predicate if isinstance(predicate, IRI) else _P


def _first(
    plan: Plan, parts: Sequence[Any], pattern: ops.Operator, prober: Prober
) -> list[Term | None]:
    """`?found` in one solution in any of the graphs, or None. Empty if the look was given up."""
    graphs = dict.fromkeys(it.graph for it in parts if isinstance(it, ops.InGraph))
    if graphs:
        pattern = ops.Union((pattern, *(ops.InGraph(pattern, it) for it in graphs)))
    one = ops.LeftJoin(ops.UNIT, ops.Slice(ops.Project(pattern, (_FOUND,)), 0, 1))
    query = replace(plan.query, form="SELECT", pattern=one, variables=(_FOUND,), template=())
    try:
        rows = prober.rows(replace(query, threshold=0.0, logic=Logic.MINIMUM))
    except FstError:
        return []
    return [it.terms[_FOUND.name] for it in rows]


def _shown(term: Term, plan: Plan) -> str:
    return shown(term, plan.catalog) if isinstance(term, IRI) else cut(str(term))
