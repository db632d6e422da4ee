"""The algebra as text, in the symbols of paper 1: π, σ, ⋈, ⟕ and ∪."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra import paths, physical
from fst_neo4j.compiler.algebra.analysis import patterns_tested
from fst_neo4j.compiler.algebra.expressions import (
    Aggregate,
    Call,
    Exists,
    Expression,
    LateBound,
    Membership,
    Parameter,
    Variable,
)
from fst_neo4j.compiler.algebra.forms import (
    Clear,
    Create,
    Load,
    Logic,
    Modify,
    Operation,
    Query,
    Transfer,
)
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.names import prefixed
from fst_neo4j.model.terms import IRI, BlankNode, Literal, TripleTerm

_INFIX = {"&&": "∧", "||": "∨", "<=": "≤", ">=": "≥", "!=": "≠"} | {it: it for it in "=<>+-*/"}
_PREFIX = {"!": "¬", "unary -": "-", "unary +": "+"}
_BARE = (voc.INTEGER, voc.DECIMAL, voc.DOUBLE, voc.BOOLEAN, voc.QUANTITY)


class Line(NamedTuple):
    operator: Operator
    depth: int
    lead: str
    """The branches of the tree."""
    label: str


class Notation:
    def __init__(
        self,
        prefixes: Mapping[str, str],
        *,
        as_typed: Mapping[Variable, Aggregate] | None = None,
        is_plan: bool = False,
    ) -> None:
        """With `as_typed`, expressions have the signs of SPARQL, and these aggregates."""
        self._prefixes, self._aggregates = prefixes, as_typed or {}
        self._is_as_typed, self._is_plan = as_typed is not None, is_plan
        self._signs = _PREFIX | ({"!": "!"} if self._is_as_typed else _INFIX)

    def query(self, query: Query) -> str:
        lines = [self.pattern(query.pattern)]
        if query.threshold is not None:
            lines.append(f"with degree {'≥' if query.threshold else '>'} {query.threshold:g}")
        if query.as_of:
            lines.append(f"as of {query.as_of}")
        if query.known_at:
            lines.append(f"known at {query.known_at}")
        if query.logic is not Logic.MINIMUM:
            lines.append(f"under {query.logic.lower()}")
        return "\n".join(lines)

    def pattern(self, operator: Operator) -> str:
        return "\n".join(it.lead + it.label for it in self.outline(operator))

    def operation(self, operation: Operation) -> str:
        def graph(name: IRI | str | None) -> str:
            return self.expression(name) if isinstance(name, IRI) else (name or "DEFAULT").lower()

        match operation:
            case Modify(delete, insert, where):
                lines = [
                    f"{verb} ({self.triple(it.triple)})"
                    + (f" in graph {self.expression(it.graph)}" if it.graph else "")
                    for verb, quads in (("delete", delete), ("insert", insert))
                    for it in quads
                ]
                return "\n".join([*lines, "for each of", self.query(where)] if where else lines)
            case Load(source, target):
                return f"load <{source}> into {graph(target)}"
            case Clear(target, drop):
                return f"{'drop' if drop else 'clear'} {graph(target)}"
            case Create(target):
                return f"create {graph(target)}"
            case Transfer(verb, source, target):
                return f"{verb.lower()} {graph(source)} to {graph(target)}"

    def outline(
        self, operator: Operator, *, depth: int = 0, lead: str = "", indent: str = ""
    ) -> Iterator[Line]:
        """A line for each operator. For a plan, the pattern of an EXISTS has lines too."""
        label, operands = self._node(operator)
        if self._is_plan:
            own = operator.operand if isinstance(operator, physical.HashJoin) else operator
            operands += tuple(patterns_tested(own))
        yield Line(operator, depth, lead, label)
        for index, operand in enumerate(operands, start=1):
            branch, below = ("└─ ", "   ") if index == len(operands) else ("├─ ", "│  ")
            yield from self.outline(
                operand, depth=depth + 1, lead=indent + branch, indent=indent + below
            )

    def _inline(self, operator: Operator) -> str:
        label, operands = self._node(operator)
        return f"{label} ({', '.join(map(self._inline, operands))})" if operands else label

    def _node(self, operator: Operator) -> tuple[str, tuple[Operator, ...]]:
        show = self.expression
        match operator:
            case ops.Basic((triple,)):
                return f"({self.triple(triple)})" + " may repeat" * triple.may_repeat, ()
            case ops.Basic(triples):
                return "⋈" if triples else "{}", tuple(ops.Basic((it,)) for it in triples)
            case ops.Path(subject, path, object_, degree):
                steps = self._graded(degree, self.path(path))
                time = "" if operator.time is None else f" throughout {show(operator.time)}"
                return f"({show(subject)} {steps} {show(object_)}{time})", ()
            case ops.Values(variables, rows):
                return f"table {_listed(variables)}, {len(rows)} row{'s' * (len(rows) != 1)}", ()
            case ops.Join(operands):
                return "⋈" + " in this order" * isinstance(operator, physical.OrderedJoin), operands
            case physical.HashJoin(operand, equal, band, twins=twins):
                label, operands = self._node(operand)
                keys = [f", by {show(it)}" for it in equal]
                keys += [f", with {show(band.sought)} {self._within(band.within)}"] if band else []
                return f"{label} hashed{' with itself' * bool(twins)}{''.join(keys)}", operands
            case physical.TemporalJoin(left, right, window=window, source=source):
                return f"⋈ seek {source.variable} {self._within(window)}", (left, right)
            case ops.Union(operands):
                return "∪", operands
            case ops.LeftJoin(left, right, condition):
                return "⟕" + ("" if condition is None else f" {show(condition)}"), (left, right)
            case physical.RankingJoin(left, right):
                return "⋈ lateral, with the candidates matched once", (left, right)
            case ops.Lateral(left, right):
                return "⋈ lateral", (left, right)
            case physical.SpatialJoin(
                left, right, place=place, source=source, km=km, smaller=smaller
            ):
                label = f"⋈ seek {source.variable} {self._reach(km)} {show(place)}"
                return label + f", of size {smaller} its own" * bool(smaller), (left, right)
            case physical.Sought(operand):
                return f"{self._node(operand)[0]} from the index", ()
            case physical.Widening(operand, near, radius, wanted=wanted):
                return f"the first {radius} with {wanted} rows, or else all", (near, operand)
            case physical.Located(owner, holder):
                return f"({show(owner)} has the place of {holder})", ()
            case physical.TripleParts(term, pattern):
                return f"({term} is {show(pattern)})", ()
            case physical.SemiJoin(left, right, _, condition, is_negated):
                return f"σ {'¬' * is_negated}∃ {show(condition, nested=True)}", (left, right)
            case ops.Minus(left, right):
                return "−", (left, right)
            case ops.Quantify(operand, keys, members, condition, quantifier, _, reading):
                label = (
                    f"γ {_listed(keys)}: {quantifier.name}({_listed(members)}) are, by {reading}"
                )
                return label, (operand, condition)
        assert isinstance(operator, ops.Unary)
        return self._label(operator), (operator.operand,)

    def _within(self, limits: physical.Window | physical.Nearness) -> str:
        if isinstance(limits, physical.Encounter):
            return f"at the time or place of {self.expression(limits.first)}"
        if isinstance(limits, physical.Nearness):
            return f"{self._reach(limits.km)} {self.expression(limits.first)}"
        sides = ("from", limits.earliest), ("to", limits.latest)
        return " ".join(f"{word} {self._sum(it)}" for word, side in sides for it in side)

    def _sum(self, bound: physical.Bound) -> str:
        ordered = sorted(bound.summands, key=lambda it: -it.sign)
        parts = (
            f"{'+' if it.sign > 0 else '-'} {self.expression(it.expression, nested=True)}"
            for it in ordered
        )
        return " ".join(parts).removeprefix("+ ")

    def _reach(self, km: float | physical.Radius | None) -> str:
        if isinstance(km, physical.Radius):
            return f"within {self.expression(km.length, nested=True)} of"
        return "meeting" if km is None else f"within {km:g} km of"

    def _label(self, operator: Operator) -> str:
        show = self.expression
        match operator:
            case ops.Filter(_, condition):
                return f"σ {show(condition)}"
            case physical.Prefilter(_, near):
                return f"prefilter {show(near.first)} {self._reach(near.km)} {show(near.second)}"
            case ops.Probable(_, variables):
                return f"probability of {_listed(variables) or 'any solution'}"
            case ops.Project(_, variables):
                return f"π {_listed(variables)}"
            case ops.Extend(_, variable, expression):
                return f"extend {variable} := {show(expression)}"
            case ops.Unnest(_, variable, expression):
                return f"extend {variable} ∈ {show(expression)}"
            case ops.InGraph(_, graph):
                return f"in graph {show(graph)}"
            case ops.Group(_, keys, aggregates):
                computed = [f"{variable} := {self._aggregate(it)}" for variable, it in aggregates]
                return "γ " + "; ".join(filter(None, [_listed(keys), *computed]))
            case ops.OrderBy(_, keys):
                return "order by " + ", ".join(
                    show(it.expression) + " ↓" * it.descending for it in keys
                )
            case ops.Slice(_, offset, limit):
                return f"rows {offset + 1} to {'the last' if limit is None else offset + limit}"
        return type(operator).__name__.lower()

    def triple(self, triple: ops.Triple) -> str:
        show, verb = self.expression, triple.predicate
        parts = [
            self._graded(triple.subject_degree, show(triple.subject)),
            self._graded(
                triple.degree, self.path(verb) if isinstance(verb, paths.AnyExcept) else show(verb)
            ),
            self._graded(triple.object_degree, show(triple.object)),
        ]
        parts += [show(it) for it in (triple.place, triple.time) if it is not None]
        if claim := triple.claim:
            says = " ; ".join(f"{show(name)} {show(it)}" for name, it in claim.says)
            parts.append(f"~ {show(claim.reifier)} {{| {says or '…'} |}}")
        return " ".join(parts)

    def _graded(self, degree: ops.Slot | None, text: str) -> str:
        return text if degree is None else f"{self.expression(degree)}/{text}"

    def path(self, path: paths.PathExpression) -> str:
        match path:
            case paths.AnyExcept(excluded):
                return f"!({'|'.join(map(self.path, excluded))})" if excluded else "*"
            case paths.Inverse(inner):
                return f"^{self.path(inner)}"
            case paths.Sequence(first, second):
                return f"({self.path(first)}·{self.path(second)})"
            case paths.Alternative(first, second):
                return f"({self.path(first)}|{self.path(second)})"
            case paths.Repeat(inner):
                return self.path(inner) + path.modifier
            case paths.InOrder(inner, backwards):
                return f"({self.path(inner)} | IN {'REVERSE ' * backwards}ORDER)"
            case paths.GradedRoute(inner, measure, term, power):
                return f"({self.path(inner)} | {measure} IS {_hedged(term.name, power)})"
            case paths.VariableStep(predicate):
                return self.expression(predicate)
            case paths.Stay():
                return "ε"
            case paths.Traced(inner):
                return self.path(inner)
        return self.expression(path)

    def _aggregate(self, aggregate: Aggregate) -> str:
        argument = "*" if aggregate.argument is None else self.expression(aggregate.argument)
        argument = ", ".join([argument, *map(self.expression, aggregate.settings)])
        return f"{self._function(aggregate.function)}({'DISTINCT ' * aggregate.distinct}{argument})"

    def _function(self, name: str) -> str:
        return self.expression(IRI(name)) if ":" in name else name

    def expression(self, expression: Expression | Aggregate, *, nested: bool = False) -> str:
        match expression:
            case Aggregate():
                return self._aggregate(expression)
            case Variable() if expression in self._aggregates:
                return self._aggregate(self._aggregates[expression])
            case IRI():
                return prefixed(expression, self._prefixes) or f"<{expression}>"
            case Literal(lexical, datatype) if datatype in _BARE:
                return lexical
            case Literal(lexical, datatype, None) if datatype != voc.STRING:
                return f"{Literal(lexical)}^^{self.expression(IRI(datatype))}"
            case Literal() | BlankNode() | Variable() | Parameter():
                return str(expression)
            case TripleTerm() | ops.TriplePattern():
                parts = expression.subject, expression.predicate, expression.object
                return f"<<( {' '.join(map(self.expression, parts))} )>>"
            case LateBound(condition, _, is_prefilter):
                return f"{'boxes of ' * is_prefilter}late({self.expression(condition.expression)})"
            case Exists(pattern):
                return "∃" if self._is_plan else f"∃ {self._inline(pattern)}"
            case Membership(operand, term, power):
                text = f"{self.expression(operand, nested=True)} IS {_hedged(term.name, power)}"
            case Call("SHARP", (operand,)) if self._is_as_typed:
                return self.expression(operand, nested=nested)
            case Call("IN", (sought, *candidates)) if self._is_as_typed:
                listed = ", ".join(map(self.expression, candidates))
                test = f"= {listed}" if len(candidates) == 1 else f"IN ({listed})"
                text = f"{self.expression(sought, nested=True)} {test}"
            case Call(name, arguments):
                sign = name.removeprefix("TIME ")
                if name in _PREFIX:
                    return self._signs[name] + self.expression(arguments[0], nested=True)
                if sign == name and name not in _INFIX:
                    return f"{self._function(name)}({', '.join(map(self.expression, arguments))})"
                text = f" {self._signs.get(sign, sign)} ".join(
                    self.expression(it, nested=True) for it in arguments
                )
        return f"({text})" if nested else text


def _listed(variables: tuple[Variable, ...]) -> str:
    return ", ".join(map(str, variables))


def _hedged(name: str, power: float) -> str:
    return name if power == 1 else f"{name}^{power:g}"
