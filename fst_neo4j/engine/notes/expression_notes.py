"""Notes on expressions that never have a value, or are never true. SPARQL says nothing of them."""

from collections.abc import Iterator, Sequence

from fst_neo4j.compiler.algebra.analysis import mentioned, walk
from fst_neo4j.compiler.algebra.expressions import Call, Variable
from fst_neo4j.compiler.algebra.injection import unprojected
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.algebra.operators import Group, Triple
from fst_neo4j.compiler.algebra.scoping import strays
from fst_neo4j.compiler.futile_expressions import Futility, futilities
from fst_neo4j.compiler.operands import Operands
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.notes.kind_words import described, described_unit
from fst_neo4j.engine.notes.note_text import cut
from fst_neo4j.engine.notes.repair_words import repair
from fst_neo4j.engine.notes.unit_notes import doubtful_units

_TESTS_OF_KIND = ("ISNUMERIC", "ISLITERAL", "ISIRI", "ISURI", "ISBLANK", "DATATYPE")
_OF_VERTICES = " The place of a vertex, such as a feature or a node, is PLACE(?vertex)."
_LENIENT = ("BOUND", "COALESCE", "IF")


def futile_expressions(plan: Plan) -> Iterator[str]:
    if not (plan.evaluated or plan.late_conditions):
        return
    operands, parts = Operands(plan), list(walk(plan.pattern))
    aggregates = dict(it for part in parts if isinstance(part, Group) for it in part.aggregates)
    notation = Notation(plan.catalog.prefixes, as_typed=aggregates)
    # Whoever asks for the kind of a variable has reckoned with branches that do not apply.
    tested = _arguments_of(_TESTS_OF_KIND, operands)
    for futility in futilities(plan, operands):
        if tested.isdisjoint(it.expression for it in futility.operands):
            yield _note(futility, notation, strict=plan.environment.strict)
    yield from doubtful_units(operands, notation)
    if not (plan.lookups.unknown_predicates or plan.lookups.missing_graphs):
        yield from _missing_extents(plan, operands, parts, notation)


def _arguments_of(functions: Sequence[str], operands: Operands) -> set[object]:
    calls = (call for call, _ in operands.of_calls() if call.function in functions)
    return {it for call in calls for it in mentioned(call)}


def _note(futility: Futility, notation: Notation, *, strict: bool) -> str:
    expression, operands = futility.expression, futility.operands
    whole = cut(notation.expression(expression))
    names = [cut(notation.expression(it.expression)) for it in operands]
    kinds = [described(it.varieties, it.term) for it in operands]
    is_conversion = isinstance(expression, Call) and expression.function == "CONVERT"
    if is_conversion and operands[1:] and (unit := operands[1].term):
        kinds[1] = described_unit(unit)
    reasons = dict.fromkeys(
        f"{'it' if name == whole else name} is {kind}"
        for name, kind in zip(names, kinds, strict=True)
    )
    verdict = "is never true" if futility.has_value else "never has a value"
    bracketed = [cut(notation.expression(it.expression, nested=True)) for it in operands]
    advice = repair(futility, bracketed, strict=strict)
    return f"{whole} {verdict}, since {' and '.join(reasons)}. {advice}"


def _missing_extents(
    plan: Plan, operands: Operands, parts: Sequence[object], notation: Notation
) -> Iterator[str]:
    """For a place or time variable that is needed, is in scope, and still is never bound."""
    unbound = {
        it.expression
        for call, given in operands.of_calls()
        for it in given
        if not (it.varieties or call.function in _LENIENT)
    }
    if unbound:
        unbound -= _arguments_of(["BOUND"], operands) | {*unprojected(plan.query.pattern)}
        unbound -= {it.variable for it in strays(plan.query.pattern)}
    for triple in (it for it in parts if isinstance(it, Triple)):
        for variable, what in ((triple.place, "place"), (triple.time, "time")):
            if isinstance(variable, Variable) and variable in unbound and not variable.hidden:
                yield (
                    f"{variable} never has a value, since no statement that matches "
                    f"{cut(notation.triple(triple))} has a {what}. Take it from another pattern, "
                    f"or load the data with a {what}. After an object comes the place, and then "
                    f"the time.{_OF_VERTICES if what == 'place' else ''}"
                )
