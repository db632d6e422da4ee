"""Finds what a condition implies about how near two places are."""

from dataclasses import dataclass, replace

from fst_neo4j.compiler.algebra.analysis import (
    is_stable,
    mentioned,
)
from fst_neo4j.compiler.algebra.expressions import Call, Expression
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.client_steps import NeedsClient
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Solutions
from fst_neo4j.compiler.lowering.space import boxes
from fst_neo4j.compiler.lowering.space.place_arguments import beside, place_argument
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.errors import FstError
from fst_neo4j.functions import Undefined
from fst_neo4j.functions.space.relations import (
    DISTANCES,
    RELATE,
    RELATIONS,
    name,
    relation_of_pattern,
)
from fst_neo4j.geometry import kilometres
from fst_neo4j.geometry.topology import Implies
from fst_neo4j.literals.meanings import NUMBERS, Kind
from fst_neo4j.model.terms import Literal, Term

_FARTHEST_KM = 1e18


@dataclass(frozen=True)
class Nearness:
    """The two places are at most `km` apart, or with None, meet."""

    first: Expression
    second: Expression
    km: float | None = None
    inside: bool = False
    """The first lies in the second."""


def nearness(context: Context, condition: Expression) -> Nearness | None:
    """None also for a faulty condition, whose error comes when it is lowered."""
    if not isinstance(condition, Call) or not is_stable(condition):
        return None
    try:
        return _of_relation(condition) or _of_comparison(context, condition)
    except (FstError, Undefined, NeedsClient):
        return None


def prefilter(site: Site, near: Nearness) -> tree.Expression:
    """A test of their boxes, unless finding those needs a client step."""
    trial = Site(replace(site.context, allows_steps=False), site.block.nested(), site.solutions)
    try:
        _places(trial, near)
    except (NeedsClient, FstError):
        return TRUE
    first, second = _places(site, near)
    if not all(Kind.PLACE in it.kinds for it in (first, second)) or all(
        isinstance(it, Constant) for it in (first, second)
    ):
        return TRUE
    crs = site.context.environment.crs
    if near.inside:
        return boxes.lies_in(first, second, crs)
    return boxes.comes_near(site.block, first, second, near.km, crs)


def _places(site: Site, near: Nearness) -> tuple[Value, Value]:
    first, second = (place_argument(site, it) for it in (near.first, near.second))
    return beside(site, first, second), beside(site, second, first)


def _of_relation(condition: Call) -> Nearness | None:
    match condition:
        case Call(function, (a, b, Literal(pattern))) if function == RELATE:
            implies = relation_of_pattern(pattern).implies
        case Call(function, (a, b)) if function in RELATIONS:
            implies = RELATIONS[function].implies
        case _:
            return None
    if implies is Implies.SECOND_IN_FIRST:
        a, b = b, a
    return None if implies is Implies.NOTHING else Nearness(a, b, None, implies != Implies.CONTACT)


def _of_comparison(context: Context, condition: Call) -> Nearness | None:
    match condition:
        case Call("<" | "<=" | "=", (Call(function, (a, b, *rest)), limit)) if (
            function in DISTANCES
        ):
            pass
        case Call(">" | ">=", (limit, Call(function, (a, b, *rest)))) if function in DISTANCES:
            pass
        case _:
            return None
    unit = DISTANCES[function] or name(_folded(context, rest[0]), context.environment)
    kind, value = context.environment.meaning(_folded(context, limit))
    if kind is Kind.QUANTITY and function == "DISTANCE" and value.dimension == "m":
        km = float(value.magnitude_in("km"))
    elif kind in NUMBERS and value < _FARTHEST_KM and value > -_FARTHEST_KM:
        km = float(value) * kilometres.kilometres_in(unit, context.environment.crs)
    else:
        return None
    return Nearness(a, b, km)


def _folded(context: Context, expression: Expression) -> Term:
    """Raises Undefined if it is not a constant."""
    if not mentioned(expression):
        value = Site(replace(context, allows_steps=False), Block(), Solutions()).value(expression)
        if isinstance(value, Constant):
            return value.term
    raise Undefined
