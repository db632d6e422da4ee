"""FSA-SPARQL's formulas, in Cypher's floats."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from fst_neo4j.emit.build import (
    all_of,
    call,
    case,
    expression,
    extreme,
    give_up,
    infix,
    when,
)
from fst_neo4j.emit.tree import Expression
from fst_neo4j.functions.connectives import CONNECTIVES, check_degree
from fst_neo4j.lowering.expressions import NATIVE, Site
from fst_neo4j.lowering.numbers import as_float, degree, rounded
from fst_neo4j.lowering.values import Constant, Value
from fst_neo4j.model.values import NUMBERS, Kind


@dataclass(frozen=True)
class _Number:
    """A Cypher expression on which Python's operators work."""

    tree: Expression

    def __add__(self, other: Any) -> "_Number":
        return _Number(infix(self.tree, "+", _tree(other)))

    def __sub__(self, other: Any) -> "_Number":
        return _Number(infix(self.tree, "-", _tree(other)))

    def __mul__(self, other: Any) -> "_Number":
        return _Number(infix(self.tree, "*", _tree(other)))

    def __truediv__(self, other: Any) -> "_Number":
        quotient = infix(self.tree, "/", _tree(other))
        return _Number(
            quotient if isinstance(other, int) else when(infix(_tree(other), "<>", 0), quotient)
        )

    def __radd__(self, other: int) -> "_Number":
        return _Number(_tree(other)) + self

    def __rsub__(self, other: int) -> "_Number":
        return _Number(_tree(other)) - self

    def __rtruediv__(self, other: int) -> "_Number":
        return _Number(infix(_tree(other), "/", self.tree))


def _tree(number: "_Number | int") -> Expression:
    return number.tree if isinstance(number, _Number) else expression(float(number))


class _Cypher:
    @staticmethod
    def min(x: Any, y: Any) -> _Number:
        return _Number(extreme("<", [_tree(x), _tree(y)]))

    @staticmethod
    def max(x: Any, y: Any) -> _Number:
        return _Number(extreme(">", [_tree(x), _tree(y)]))

    @staticmethod
    def sqrt(x: Any) -> _Number:
        return _Number(call("sqrt", _tree(x)))

    @staticmethod
    def if_at_most(
        x: Any, y: Any, then: Callable[[], Any], otherwise: Callable[[], Any]
    ) -> _Number:
        return _Number(
            case((infix(_tree(x), "<=", _tree(y)), _tree(then())), default=_tree(otherwise()))
        )


def _connective(iri: str, site: Site, *arguments: Value) -> Value | None:
    connective = CONNECTIVES[iri]
    has_units = all(Kind.QUANTITY in argument.kinds for argument in arguments)
    if has_units and not all(argument.kinds == {Kind.QUANTITY} for argument in arguments):
        return None
    if connective.takes_degrees and site.context.compilation.careful:
        return None
    numbers = [
        site.block.column(it.facet("value") if has_units else as_float(it), "x") for it in arguments
    ]
    usable = [infix(number, "=", number) for number in numbers]
    if has_units:
        usable += [
            infix(arguments[0].facet("dimension"), "=", it.facet("dimension"))
            for it in arguments[1:]
        ]
    result = rounded(_tree(connective.formula(_Cypher, *map(_Number, numbers))))
    if connective.takes_degrees:
        # The careful run evaluates it in Python, which says which value is out of range.
        in_range = all_of(*(all_of(infix(it, ">=", 0), infix(it, "<=", 1)) for it in numbers))
        result = case((in_range, result), default=give_up(numbers[0]))
        for argument in arguments:
            if isinstance(argument, Constant) and argument.kinds <= NUMBERS:
                check_degree(iri, argument.record["value"])
    return degree(site.block.column(when(all_of(*usable), result), "degree"), optional=True)


NATIVE.update({iri: partial(_connective, iri) for iri in CONNECTIVES})
