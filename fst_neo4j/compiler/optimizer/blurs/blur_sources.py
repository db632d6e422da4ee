"""Finds how blurred the value of an expression may be, from where its variables are bound."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra import physical
from fst_neo4j.compiler.algebra.analysis import bindable, certain, is_stable, mentioned, walk
from fst_neo4j.compiler.algebra.expressions import Call, Expression, Variable
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.implications import folded
from fst_neo4j.compiler.optimizer.blurs.blurred_literals import blurred_value
from fst_neo4j.compiler.query_dataset import GraphSet
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.errors import FstError
from fst_neo4j.functions import Undefined
from fst_neo4j.functions.blur_functions import BLUR, blur_from
from fst_neo4j.literals.meanings import RESOURCES
from fst_neo4j.model.terms import IRI, Literal, TripleTerm
from fst_neo4j.schema.blur_bounds import SHARP, UNKNOWN, Blurs
from fst_neo4j.schema.profiles import PredicateProfile, TermProfile

# These give one of their arguments, or a part of it.
_PASSING = ("IF", "COALESCE", "OF_ROUTE", "OBJECT", "TRIPLE", "SAMPLE", "MIN", "MAX")


class Source(NamedTuple):
    blurs: Blurs = SHARP
    may_be_vertex: bool = False
    is_statement_time: bool = False
    """It is nothing else."""

    def __or__(self, other: "Source") -> "Source":
        return Source(
            self.blurs | other.blurs,
            self.may_be_vertex or other.may_be_vertex,
            self.is_statement_time and other.is_statement_time,
        )


_NOTHING = Source(is_statement_time=True)


class Sources:
    """Upper bounds. A variable has one for the whole query, wherever it is bound."""

    def __init__(self, info: QueryInfo) -> None:
        self._info = info
        self._graphs = GraphSet(tuple(info.dataset.read_by(info.query.pattern)))
        self._whole = self._graphs.profile(self._graphs.predicates) or PredicateProfile()
        self._found: dict[Variable, Source] = {}
        found = (it for node in walk(info.query.pattern) for it in self._bindings(node))
        self._settle([(slot, source) for slot, source in found if isinstance(slot, Variable)])

    def of_place(self, expression: Expression) -> Blurs:
        """A vertex stands for its place."""
        source = self.of(expression)
        return source.blurs.of_places | (
            self._graphs.vertex_blurs if source.may_be_vertex else SHARP
        )

    def of(self, expression: Expression) -> Source:
        match expression:
            case Variable():
                return self._of_variable(expression)
            case Literal():
                value = blurred_value(expression, self._info.environment.literal_crs)
                return Source(Blurs.of([value.blur if value else None]))
            case TripleTerm(object=last):
                return Source(self.of(last).blurs)
            case Call(name, (_, *radii)) if name == BLUR:
                return Source(self._of_radii(radii))
            case Call("PLACE" | "GEOMETRY_OF", (vertex,)):
                return Source(self.of_place(vertex))
            case Call(name, arguments) if name in _PASSING:
                found = Source(may_be_vertex=name == "OBJECT")
                for it in arguments:
                    found |= self.of(it)
                return found
            case Call(name):
                return Source(may_be_vertex=name in ("IRI", "URI", "SUBJECT"))
        return Source(may_be_vertex=True)

    def _of_radii(self, radii: list[Expression]) -> Blurs:
        environment = self._info.environment
        with suppress(FstError, Undefined):
            return Blurs.of([blur_from([folded(environment, it) for it in radii], environment)])
        return UNKNOWN

    def _of_variable(self, variable: Variable) -> Source:
        return self._found.get(variable, _NOTHING)

    def _settle(self, bindings: list[tuple[Variable, Source | Expression]]) -> None:
        """Sub-selects can define two variables by each other, so it goes on until none grows."""
        before = None
        while before != self._found:
            before = dict(self._found)
            for variable, it in reversed(bindings):
                source = it if isinstance(it, Source) else self.of(it)
                self._found[variable] = self._of_variable(variable) | source

    def _bindings(self, node: Any) -> Iterator[tuple[object, Source | Expression]]:
        match node:
            case ops.Triple():
                is_one = isinstance(node.predicate, IRI)
                own = self._graphs.profile([str(node.predicate)]) if is_one else self._whole
                profile = own or PredicateProfile()
                yield node.subject, Source(may_be_vertex=True)
                yield node.predicate, Source(may_be_vertex=True)
                yield node.object, _of_terms(profile.objects)
                yield node.place, Source(profile.blurs.of_places)
                yield node.time, Source(profile.blurs.of_times, is_statement_time=True)
                for it in mentioned(node.claim):
                    yield it, Source(profile.blurs, may_be_vertex=True)
            case ops.Path() | physical.TripleParts():
                any_term = _of_terms(self._whole.objects)._replace(may_be_vertex=True)
                yield from ((it, any_term) for it in mentioned(node))
            case ops.Values(variables, rows):
                for row in rows:
                    yield from (it for it in zip(variables, row, strict=True) if it[1])  # type: ignore[misc]
            case ops.Extend(_, variable, expression) | ops.Unnest(_, variable, expression):
                yield variable, expression
            case ops.Group(_, _, aggregates):
                for variable, of in aggregates:
                    yield variable, Call(of.function, (of.argument,) if of.argument else ())


def _of_terms(profile: TermProfile) -> Source:
    inner = profile.objects
    return Source(profile.blurs | inner.blurs, bool(profile.kinds & RESOURCES))


def is_known(blurs: Blurs) -> bool:
    return all(map(math.isfinite, blurs))


def definition(pattern: Operator, variable: Variable) -> Call | None:
    """The BLUR that a BIND gave the variable, if it still has that value after the pattern."""

    def of_part(part: Operator, others: list[Operator]) -> Call | None:
        if not (found := definition(part, variable)):
            return None
        unsure = {variable} | set(mentioned(found)) - certain(part)
        return found if all(unsure.isdisjoint(bindable(it)) for it in others) else None

    match pattern:
        case ops.Extend(_, target, Call() as call) if target == variable:
            return call if call.function == BLUR and is_stable(call) else None
        case ops.Extend(operand, target):
            found = definition(operand, variable)
            return found if target not in mentioned(found) else None
        case ops.Filter(operand) | ops.Minus(operand):
            return definition(operand, variable)
        case ops.LeftJoin(left, right) | ops.Lateral(left, right):
            return of_part(left, [right])
        case ops.Join(operands):
            each = (
                of_part(it, [*operands[:i], *operands[i + 1 :]]) for i, it in enumerate(operands)
            )
            return next(filter(None, each), None)
    return None
