"""Finds the patterns that join on a place or time variable which a statement may leave unbound."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import in_scope, map_children
from fst_neo4j.compiler.algebra.expressions import (
    Call,
    Exists,
    Expression,
    Membership,
    Variable,
    conjuncts,
)
from fst_neo4j.compiler.algebra.operators import Operator, Triple
from fst_neo4j.functions import FUNCTIONS
from fst_neo4j.model.terms import IRI

_FORGIVING = frozenset({"BOUND", "COALESCE", "&&", "||", "IF", "IN"})
"""These may have a value although an argument has none."""


@dataclass(frozen=True)
class Setting:
    """Where a pattern stands, and what else its solutions must agree with to matter."""

    graph: IRI | Variable | None = None
    beside: tuple[Triple | ops.Values, ...] = ()
    conditions: tuple[Expression, ...] = ()
    outer: frozenset[Variable] = frozenset()
    """Inside EXISTS these have their outer values, so a BOUND there tests nothing."""

    def with_parts(self, *operators: Operator) -> "Setting":
        return replace(self, beside=(*self.beside, *_required(operators)))


class Loose(NamedTuple):
    """A triple pattern whose place or time is `variable`."""

    triple: Triple
    variable: Variable
    setting: Setting


_Scope = dict[Variable, list[Loose]]
"""For each variable of a pattern, the triples that may leave it unbound."""


def loose_joins(pattern: Operator) -> list[Loose]:
    finder = _Finder()
    finder.scope(pattern, Setting())
    return list(dict.fromkeys(finder.found))


@dataclass
class _Finder:
    found: list[Loose] = field(default_factory=list)

    def scope(self, operator: Operator, setting: Setting) -> _Scope:
        match operator:
            case ops.Basic(triples):
                inside = setting.with_parts(operator)
                return self._joined(*(self._triple(it, inside) for it in triples))
            case ops.Join(operands):
                inside = setting.with_parts(operator)
                return self._joined(*(self.scope(it, inside) for it in operands))
            case ops.Union(operands):
                return _united(*(self.scope(it, setting) for it in operands))
            case ops.LeftJoin(left, right, condition):
                first = self.scope(left, setting)
                second = self.scope(right, _tested(_apart(setting, left), condition))
                both = self._joined(first, second)
                self._look_inside(condition, both, setting.with_parts(left, right))
                return _guarded(both, condition) | first
            case ops.Minus(left, right):
                first = self.scope(left, setting)
                second = self.scope(right, _apart(setting, left))
                # With no other variable in common, a solution that lacks it removes nothing.
                if len(first.keys() & second.keys()) > 1:
                    self._joined(first, second)
                return first
            case ops.Unary():
                return self._unary(operator, setting)
        return {it: [] for it in in_scope(operator)}

    def _unary(self, operator: ops.Unary, setting: Setting) -> _Scope:
        match operator:
            case ops.Filter(_, condition):
                setting = _tested(setting, condition)
            case ops.InGraph(_, graph):
                tables = tuple(it for it in setting.beside if isinstance(it, ops.Values))
                setting = replace(setting, graph=graph, beside=tables)
            case ops.Project() | ops.Group() | ops.Quantify():
                setting = Setting(setting.graph, outer=setting.outer & {*in_scope(operator)})
        scope = self.scope(operator.operand, setting)
        match operator:
            case ops.Quantify(condition=members):
                self._joined(scope, self.scope(members, setting))
            case _:
                own = replace(operator, operand=ops.UNIT)
                self._look_inside(own, scope, setting.with_parts(operator.operand))
        match operator:
            case ops.Filter(_, condition):
                return _guarded(scope, condition)
            case ops.Extend(_, variable, Variable() as source):
                return {**scope, variable: scope.get(source, [])}
        return {it: scope.get(it, []) for it in in_scope(operator)}

    def _triple(self, triple: Triple, setting: Setting) -> _Scope:
        scope: _Scope = {it: [] for it in in_scope(ops.Basic((triple,)))}
        for slot in (triple.place, triple.time):
            if isinstance(slot, Variable) and not slot.hidden:
                scope[slot] = [Loose(triple, slot, setting)]
                self.found += scope[slot] * (slot in setting.outer)
        return scope

    def _joined(self, *scopes: _Scope) -> _Scope:
        whole = _united(*scopes)
        for variable, loose in whole.items():
            if loose and sum(variable in it for it in scopes) > 1:
                self.found += loose
        return whole

    def _look_inside(self, node: object, scope: _Scope, setting: Setting) -> None:
        """The pattern of an EXISTS is joined with the solution that it is asked of."""
        inside = replace(setting, conditions=(), outer=setting.outer.union(scope))
        guarded = _guarded(scope, node.condition) if isinstance(node, ops.Filter) else scope

        def visit(part: Any) -> Any:
            if not isinstance(part, Exists):
                return map_children(part, visit)
            for variable in self.scope(part.pattern, inside):
                self.found += guarded.get(variable, ())
            return part

        visit(node)


def _required(operators: tuple[Operator, ...]) -> Iterator[Triple | ops.Values]:
    for operator in operators:
        match operator:
            case ops.Basic(triples):
                yield from triples
            case ops.Values():
                yield operator
            case ops.Join(operands):
                yield from _required(operands)
            case ops.LeftJoin(first) | ops.Minus(first) | ops.Filter(first) | ops.Extend(first):
                yield from _required((first,))


def _apart(setting: Setting, left: Operator) -> Setting:
    """On the right of OPTIONAL or MINUS a match also matters by the solution that it removes."""
    return Setting(setting.graph, tuple(_required((left,))), outer=setting.outer)


def _tested(setting: Setting, condition: Expression | None) -> Setting:
    tests = () if condition is None else conjuncts(condition)
    return replace(setting, conditions=(*setting.conditions, *tests))


def _united(*scopes: _Scope) -> _Scope:
    whole: _Scope = {}
    for scope in scopes:
        for variable, loose in scope.items():
            whole.setdefault(variable, []).extend(loose)
    return whole


def _guarded(scope: _Scope, condition: Expression | None) -> _Scope:
    return {it: [] if _demands(condition, it) else loose for it, loose in scope.items()}


def _demands(condition: Expression | None, variable: Variable) -> bool:
    """Whether it cannot be true while the variable is unbound."""
    match condition:
        case Call("BOUND", (tested,)) | Call("!", (Call("!", (Call("BOUND", (tested,)),)),)):
            return tested == variable
        case Call("&&", parts):
            return any(_demands(it, variable) for it in parts)
        case Call("||", parts):
            return all(_demands(it, variable) for it in parts)
    return _fails_without(condition, variable)


def _fails_without(expression: Expression | None, variable: Variable) -> bool:
    match expression:
        case Call("IF" | "IN", (first, _, *_)) | Membership(first):
            return _fails_without(first, variable)
        case Call(name, arguments) if name not in _FORGIVING:
            is_lenient = name in FUNCTIONS and FUNCTIONS[name].lenient
            return not is_lenient and any(_fails_without(it, variable) for it in arguments)
    return expression == variable
