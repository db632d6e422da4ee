"""XPath's `math:` functions, which Cypher computes in the same doubles."""

from collections.abc import Callable
from functools import partial

from fst_neo4j.compiler.cypher.build import all_of, any_of, call, case, infix, is_not_null, let
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.functions.arithmetic_rules import nearest_float
from fst_neo4j.compiler.lowering.values.facets import Value, native
from fst_neo4j.functions.mathematics import NAMES
from fst_neo4j.literals.meanings import Kind


def _power(base: Expression, exponent: Expression) -> Expression:
    """Java has no value for 1 to the power of NaN or infinity, but XPath does."""

    def raised(x: Expression, y: Expression) -> Expression:
        is_infinite = infix(call("abs", y), "=", call("toFloat", "Infinity"))
        is_one = any_of(infix(x, "=", 1), all_of(infix(x, "=", -1), is_infinite))
        return case((all_of(is_one, is_not_null(y)), 1.0), default=infix(x, "^", y))

    return let(base, lambda x: let(exponent, partial(raised, x), "y"))


_FORMULAS: dict[str, Callable[..., Expression]] = {
    **{
        it: partial(call, it)
        for it in ("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan")
    },
    "atan2": partial(call, "atan2"),
    "exp10": partial(infix, 10.0, "^"),
    "pow": _power,
}
_OF_MAGNITUDES = ("exp", "exp10", "log", "log10")


def _apply(name: str, site: Site, *arguments: Value) -> Value | None:
    has_units = any(Kind.QUANTITY in it.kinds or it.profile.remembers for it in arguments)
    if (has_units and name not in _OF_MAGNITUDES) or any(map(_is_too_wide, arguments)):
        return None
    return native(Kind.DOUBLE, _FORMULAS[name](*(nearest_float(site, it) for it in arguments)))


def _is_too_wide(value: Value) -> bool:
    """A stored number beyond the doubles is held as the largest, and not as infinity."""
    return value.profile.digits > 308


RULES = Rules(native={name: partial(_apply, local) for name, local in NAMES.items()})
