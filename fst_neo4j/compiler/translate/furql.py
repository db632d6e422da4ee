"""FURQL (paper 5): fuzzy terms, quantifiers and graded routes."""

import difflib
from fractions import Fraction
from itertools import pairwise

from fst_neo4j.compiler.algebra.analysis import in_scope
from fst_neo4j.compiler.algebra.expressions import Expression, Membership, Trapezoid, Variable
from fst_neo4j.compiler.algebra.operators import Operator, Quantify
from fst_neo4j.compiler.algebra.paths import GradedRoute, PathExpression
from fst_neo4j.compiler.syntax.parse_tree import Node, child, children, keyword, kind, wrong
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.errors import DataError
from fst_neo4j.functions.membership import Scale, scale_of
from fst_neo4j.literals.time_text import as_time
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.vocabulary import STRING

_HEDGES = {"VERY": 2.0, "MORE_OR_LESS": 0.5}
_READINGS = ("ZADEH", "OWA", "COMPETITIVE")
_BOUNDS = ("NUMBER", "SIGNED_NUMBER", "DATE", "string", "VAR")


def check_definitions(state: Translation) -> None:
    """A wrong definition is an error even if nothing uses it."""
    for definition in state.definitions.values():
        _trapezoid(state, definition)


def membership(state: Translation, operand: Expression, written: Node) -> Membership:
    return Membership(operand, *_hedged_term(state, written))


def graded_route(
    state: Translation, path: PathExpression, measure: Node, written: Node
) -> GradedRoute:
    term, power = _hedged_term(state, written)
    name = str(measure).upper()
    if name not in ("DISTANCE", "STRENGTH"):
        raise wrong(measure, f"a route has no {measure}", "Write DISTANCE or STRENGTH.")
    bounds = term.falling if name == "DISTANCE" else term.rising
    if not bounds or (term.rising and term.falling):
        definer = "DEFINEDESC" if name == "DISTANCE" else "DEFINEASC"
        direction = "falling" if name == "DISTANCE" else "rising"
        raise wrong(written, f"{name} takes a {direction} term", f"Define it with {definer}.")
    if not scale_of(bounds[0]).is_number:
        raise wrong(
            written, f"the {name} of a route is a bare number", "Give the term plain bounds."
        )
    return GradedRoute(path, name, term, power)


def quantify(
    state: Translation,
    node: Node,
    operand: Operator,
    keys: tuple[Variable, ...],
    condition: Operator,
) -> Quantify:
    state.extension(node, "a quantifier")
    state.graded = True
    name, *arguments = children(children(node)[0])
    definition = _definition(state, name, is_quantifier=True)
    quantifier = _trapezoid(state, definition)
    is_relative = "RELATIVE" in keyword(children(definition)[0])
    if not arguments or any(kind(argument) != "VAR" for argument in arguments):
        raise wrong(name, f"{name} takes the variable that it counts", f"Write {name}(?x).")
    members = tuple(map(state.variable, arguments))
    for argument, member in zip(arguments, members, strict=True):
        if member not in in_scope(operand):
            raise wrong(argument, f"{member} is not bound in WHERE", "Match what is counted there.")

    written = child(node, "NAME")
    reading = str(written or "ZADEH").upper()
    if written and reading not in _READINGS:
        raise wrong(written, f"there is no reading {written}", "Use ZADEH, OWA or COMPETITIVE.")
    if written and reading != "ZADEH" and quantifier.falling:
        raise wrong(
            written,
            f"{reading} takes a rising quantifier, and {name} falls"
            + " too" * bool(quantifier.rising),
            "Use ZADEH.",
        )
    if written and reading == "OWA" and not is_relative:
        raise wrong(
            written,
            f"OWA takes a relative quantifier, and {name} is absolute",
            "Use ZADEH or COMPETITIVE.",
        )
    return Quantify(operand, keys, members, condition, quantifier, is_relative, reading)


def _hedged_term(state: Translation, written: Node) -> tuple[Trapezoid, float]:
    state.extension(written, "IS")
    state.graded = True
    *hedges, name = children(written)
    power = 1.0
    for hedge in hedges:
        if str(hedge).upper() not in _HEDGES:
            raise wrong(hedge, f"{hedge} is not a hedge", "Use VERY or MORE_OR_LESS.")
        power *= _HEDGES[str(hedge).upper()]
    if not 2**-8 <= power <= 2**8:
        raise wrong(written, "this term has too many hedges", "Use up to eight of one kind.")
    return _trapezoid(state, _definition(state, name, is_quantifier=False)), power


def _definition(state: Translation, name: Node, *, is_quantifier: bool) -> Node:
    what, definer = ("quantifier", "DEFINEQRELATIVEASC") if is_quantifier else ("term", "DEFINEASC")
    definition = state.definitions.get(str(name))
    if definition and keyword(children(definition)[0]).startswith("DEFINEQ") == is_quantifier:
        return definition
    hint = f"Define it before the query, as in {definer} {name} AS (0.2, 0.8)."
    if not definition and (close := difflib.get_close_matches(str(name), state.definitions, n=1)):
        hint = f"Did you mean {close[0]}? {hint}"
    raise wrong(name, f"the fuzzy {what} {name} is not defined", hint)


def _trapezoid(state: Translation, definition: Node) -> Trapezoid:
    definer, name, *written = children(definition)
    form = keyword(definer)
    wanted = 2 if form.endswith(("ASC", "DESC")) else 4
    if len(written) != wanted:
        raise wrong(
            definition,
            f"{form} takes {wanted} bounds, not {len(written)}",
            "A form that ends in ASC or DESC takes two, and any other a trapezoid's four corners.",
        )
    bounds = [_bound(state, it) for it in written]
    scale = scale_of(bounds[0])
    points = [_point(scale, bound, node) for bound, node in zip(bounds, written, strict=True)]
    if any(low > high for low, high in pairwise(points)):
        raise wrong(
            definition,
            f"the bounds of {name} are reversed",
            "List them from low to high, for a falling term too.",
        )
    if form.startswith("DEFINEQ"):
        highest = 1 if "RELATIVE" in form else points[-1]
        if not scale.is_number or points[0] < 0 or points[-1] > highest:
            unit = "shares from 0 to 1" if "RELATIVE" in form else "counts from 0 up"
            raise wrong(definition, f"the bounds of {name} must be {unit}", "Correct them.")
    rising = None if form.endswith("DESC") else (bounds[0], bounds[1])
    falling = None if form.endswith("ASC") else (bounds[-2], bounds[-1])
    return Trapezoid(str(name), rising, falling)


def _bound(state: Translation, node: Node) -> Literal:
    bound = state.slot(node) if kind(node) in _BOUNDS else None
    try:
        if isinstance(bound, Literal):
            if bound.datatype == STRING and (time := as_time(bound)):
                bound = time.literal()
            scale_of(bound)
            return bound
    except (DataError, ValueError):
        pass
    raise wrong(
        node, "a bound is a number, a quantity or a date", "Write 5, 10 km or date(2010.01.01)."
    )


def _point(scale: Scale, bound: Literal, node: Node) -> Fraction:
    try:
        if scale_of(bound).dimension == scale.dimension:
            return scale.position(bound)
    except ValueError:
        pass
    raise wrong(node, "the bounds of a term must be of one kind", "Give all a like unit, or none.")
