"""Notes on expressions that never have a value, or are never true. SPARQL says nothing of them."""

from collections.abc import Iterator, Sequence
from itertools import islice
from weakref import WeakKeyDictionary

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.algebra.operators import Group, Triple
from fst_neo4j.compiler.futile_expressions import Futilities, Futility, Operand
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.notes.kind_words import described, described_unit
from fst_neo4j.engine.notes.note_text import MOST_NAMES
from fst_neo4j.engine.notes.repair_words import repair

_LONGEST_EXPRESSION = 200

_KNOWN: WeakKeyDictionary[Plan, list[str]] = WeakKeyDictionary()


def futile_expressions(plan: Plan) -> list[str]:
    """They depend on the plan alone, and so are made once for it."""
    if (notes := _KNOWN.get(plan)) is None:
        notes = _KNOWN[plan] = list(islice(dict.fromkeys(_notes(plan)), MOST_NAMES))
    return notes


def _notes(plan: Plan) -> Iterator[str]:
    if not (plan.evaluated or plan.late_conditions):
        return
    futilities, parts = Futilities(plan), list(walk(plan.pattern))
    aggregates = dict(it for part in parts if isinstance(part, Group) for it in part.aggregates)
    notation = Notation(plan.catalog.prefixes, as_typed=aggregates)
    for futility in futilities:
        yield _note(futility, notation, strict=plan.environment.strict)
    if not (plan.lookups.unknown_predicates or plan.lookups.missing_graphs):
        yield from _missing_extents(futilities.unbound_operands(), parts, notation)


def _note(futility: Futility, notation: Notation, *, strict: bool) -> str:
    def shown(operand: Futility | Operand) -> str:
        text = notation.expression(operand.expression)
        return text if len(text) <= _LONGEST_EXPRESSION else text[:_LONGEST_EXPRESSION] + "…"

    operands, names = futility.operands, list(map(shown, futility.operands))
    kinds = [described(it.varieties, it.term) for it in operands]
    if getattr(futility.expression, "function", "") == "CONVERT" and operands[1:]:
        kinds[1] = described_unit(operands[1].term) if operands[1].term else kinds[1]
    reasons = dict.fromkeys(f"{name} is {kind}" for name, kind in zip(names, kinds, strict=True))
    if names == [shown(futility)]:
        reasons = {f"it is {kinds[0]}": None}
    verdict = "is never true" if futility.has_value else "never has a value"
    advice = repair(futility, names, strict=strict)
    return f"{shown(futility)} {verdict}, since {' and '.join(reasons)}. {advice}"


def _missing_extents(
    unbound: set[Variable], parts: Sequence[object], notation: Notation
) -> Iterator[str]:
    for triple in (it for it in parts if isinstance(it, Triple)):
        for variable, what in ((triple.place, "place"), (triple.time, "time")):
            if isinstance(variable, Variable) and variable in unbound:
                yield (
                    f"{variable} never has a value, since no statement that matches "
                    f"{notation.triple(triple)} has a {what}. Take it from another pattern, or "
                    f"load the data with a {what}. After an object comes the place, then the time."
                )
