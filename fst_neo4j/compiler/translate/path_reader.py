"""Paths, with paper 1's variable steps and times (Definition 5)."""

from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import product

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra import paths
from fst_neo4j.compiler.algebra.analysis import contains, mentioned
from fst_neo4j.compiler.algebra.expressions import DEGREE, Call, Expression, Variable, conjunction
from fst_neo4j.compiler.algebra.forms import Logic
from fst_neo4j.compiler.algebra.operators import Operator, Slot, Triple
from fst_neo4j.compiler.algebra.size_limits import check_calls
from fst_neo4j.compiler.syntax.parse_tree import Node, children, kind, wrong
from fst_neo4j.compiler.translate import furql, relation_predicates
from fst_neo4j.compiler.translate.path_counts import check_length, read_counts
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.errors import quoted
from fst_neo4j.functions.blur_functions import SHARP
from fst_neo4j.literals.time_text import as_time
from fst_neo4j.model.terms import IRI, TRUE, BlankNode, Literal, TripleTerm

MOMENT = "moment"
"""The purpose of the variables for the times of steps that are spelled out IN ORDER."""


@dataclass(frozen=True, slots=True)
class Route(ops.Unary):
    """A path of a subgraph pattern that had to be taken apart. Its tracer removes this again."""

    subject: Slot
    object: Slot


def read_path(state: Translation, node: Node) -> paths.PathExpression:
    path = _read(state, node)
    check_length(state, node, path)
    return path


def _read(state: Translation, node: Node) -> paths.PathExpression:
    if kind(node) in ("IRIREF", "PNAME", "A", "NAME"):
        return state.iri(node)
    parts = children(node)
    match kind(node):
        case "star":
            state.extension(node, "the wildcard step")
            return paths.AnyExcept()
        case "variable_step":
            return _variable_step(state, parts[0])
        case "alternative":
            return paths.Alternative(_read(state, parts[0]), _read(state, parts[1]))
        case "sequence":
            return paths.Sequence(_read(state, parts[0]), _read(state, parts[1]))
        case "inverse":
            return paths.Inverse(_read(state, parts[0]))
        case "repeated":
            return paths.Repeat(_without_variables(state, parts[0]), *read_counts(state, parts[1]))
        case "ordered_path":
            state.extension(node, "IN ORDER")
            return paths.InOrder(_read(state, parts[0]))
        case "negated_set":
            return _negated(state, children(parts[0]))
        case "graded_path":
            return furql.graded_route(state, _without_variables(state, parts[0]), *parts[1:])
    return _read(state, parts[0])


def _variable_step(state: Translation, token: Node) -> paths.PathExpression:
    state.extension(token, "a variable in a path")
    step = state.slot(token)
    if isinstance(step, Literal | BlankNode | TripleTerm):
        raise wrong(token, f"the parameter {quoted(step)} cannot be a predicate", "Pass an IRI.")
    return step if isinstance(step, IRI) else paths.VariableStep(step)


def _without_variables(state: Translation, node: Node) -> paths.PathExpression:
    path = _read(state, node)
    if variables := mentioned(path):
        raise wrong(
            node,
            f"{variables[0]} would stand for a different predicate at each repetition",
            "Write * for any predicate, or move the variable out of the brackets.",
        )
    return path


def _negated(state: Translation, links: list[Node]) -> paths.PathExpression:
    forwards = tuple(state.iri(it) for it in links if kind(it) != "inverse_link")
    backwards = tuple(state.iri(children(it)[0]) for it in links if kind(it) == "inverse_link")
    if not backwards:
        return paths.AnyExcept(forwards)
    inverse = paths.Inverse(paths.AnyExcept(backwards))
    return paths.Alternative(paths.AnyExcept(forwards), inverse) if forwards else inverse


def path_pattern(state: Translation, ends: Triple, path: paths.PathExpression) -> Operator:
    """`ends` has the subject, the object, the degrees and the time."""
    rho = ends.degree if isinstance(ends.degree, Variable) else None
    pattern: Operator
    needs_each_route = state.logic is Logic.PROBABILITY and ends.time is not None
    if contains(path, paths.VariableStep) or isinstance(ends.time, Variable) or needs_each_route:
        pattern = _by_steps(state, ends, path, rho)
    elif rho or ends.time or state.whole_paths:
        pattern = ops.Path(ends.subject, path, ends.object, rho, time=ends.time)
    else:
        pattern = _Steps(state, None).expanded(ends.subject, path, ends.object)
    for end, degree in ((ends.subject, ends.subject_degree), (ends.object, ends.object_degree)):
        if isinstance(degree, Variable):
            pattern = ops.Extend(pattern, degree, Call("VERTEX_DEGREE", (end,)))
    return pattern


def _by_steps(
    state: Translation, ends: Triple, path: paths.PathExpression, rho: Variable | None
) -> Operator:
    """For a path whose steps bind something."""
    named = mentioned((ends.subject, path, ends.object, ends.time))

    def routes() -> Operator:
        steps = _Steps(state, ends.time)
        return steps.timed(steps.expanded(ends.subject, path, ends.object))

    def strongest(rho: Variable) -> Operator:
        return ops.Extend(ops.Distinct(ops.Project(routes(), tuple(named))), rho, _of_route(DEGREE))

    if state.whole_paths:
        traceable = Route(routes(), ends.subject, ends.object)
        return ops.join(traceable, strongest(rho)) if rho else traceable
    return strongest(rho) if rho else routes()


class _Steps:
    """Up to its repetitions, a path is joins and unions, and so keeps their duplicates."""

    def __init__(self, state: Translation, time: Slot | None) -> None:
        self._state, self._time = state, time
        self._times: list[Variable] = []
        self._orders: list[paths.InOrder] = []
        """The parts that are being spelled out around this step."""

    def expanded(
        self, subject: Slot, path: paths.PathExpression, object_: Slot, *, is_passed: bool = False
    ) -> Operator:
        part = partial(self.expanded, is_passed=is_passed)
        # Where every route counts, a path of bounded length is spelled out.
        counts_routes = self._state.logic is Logic.PROBABILITY
        match path:
            case IRI() | paths.AnyExcept():
                return self._step(Triple(subject, path, object_))
            case paths.VariableStep(predicate):
                return self._step(Triple(subject, predicate, object_))
            case paths.Inverse(IRI() | paths.AnyExcept() | paths.VariableStep() as step):
                return part(object_, step, subject)
            case paths.Inverse():
                return part(subject, paths.oriented(path), object_)
            case paths.Sequence(first, second) if is_passed or self._splits(subject, path, object_):
                via = self._state.fresh("via")
                is_passed = is_passed or not _may_stay_anywhere(subject, path, object_)
                part = partial(self.expanded, is_passed=is_passed or self._state.logic.fades)
                begin = len(self._times)
                left, middle = part(subject, first, via), len(self._times)
                steps = ops.join(left, part(via, second, object_))
                return self._in_order(steps, self._times[begin:middle], self._times[middle:])
            case paths.Alternative(first, second):
                branches = (part(subject, it, object_) for it in (first, second))
                return ops.Union(tuple(branches))
            case paths.Repeat(inner, 0, 0 | 1 as most) if counts_routes:
                fixed = None if isinstance(self._time, Variable) else self._time
                stay = ops.Path(subject, paths.Stay(), object_, time=fixed, is_passed=is_passed)
                return ops.Union((stay, part(subject, inner, object_))) if most else stay
            case paths.Repeat(inner, least, int(most)) if counts_routes:
                return part(subject, _spelled_out(inner, least, most), object_)
            case paths.InOrder(inner) if self._time is not None and (
                counts_routes or contains(inner, paths.VariableStep)
            ):
                # Steps that have a moment in common are in order.
                return part(subject, inner, object_)
            case paths.InOrder(inner) if counts_routes:
                self._orders.append(path)
                steps = part(subject, inner, object_)
                self._orders.pop()
                check_calls(steps)  # The optimizer would take minutes over too many.
                return steps
        time = self._new_time() if isinstance(self._time, Variable) else self._time
        return ops.Path(subject, path, object_, time=time, is_passed=is_passed)

    def _in_order(self, steps: Operator, left: list[Variable], right: list[Variable]) -> Operator:
        """There are moments that never go back if no step ends before an earlier one starts."""
        tests = [
            _unless_unbound(Call("<=", (Call("START", (early,)), Call("END", (late,)))))
            for backwards in sorted({it.backwards for it in self._orders})
            for early, late in (product(right, left) if backwards else product(left, right))
        ]
        return ops.Filter(steps, conjunction(tests)) if tests else steps

    def _splits(self, subject: Slot, path: paths.Sequence, object_: Slot) -> bool:
        """The degree of a route with no steps must count once, and not once for each part."""
        is_whole = self._state.logic.fades and _may_stay_anywhere(subject, path, object_)
        return not is_whole or contains(path, paths.VariableStep)

    def _step(self, triple: Triple) -> Operator:
        if self._time is not None or self._orders:
            place = self._state.fresh("any")
            return ops.Basic((replace(triple, place=place, time=self._new_time()),))
        return ops.Basic((relation_predicates.marked(self._state, triple),))

    def _new_time(self) -> Variable:
        self._times.append(self._state.fresh(MOMENT if self._orders else "time"))
        return self._times[-1]

    def timed(self, steps: Operator) -> Operator:
        """Keeps the routes whose steps all hold at the time, or binds the time when they all do."""
        times: list[Expression] = [Call(SHARP, (it,)) for it in self._times]
        if isinstance(self._time, Literal) and (time := as_time(self._time)):
            tests = [Call("TIME DURING", (time.blurred(None).literal(), it)) for it in times]
            return ops.Filter(steps, conjunction(list(map(_unless_unbound, tests))))
        if not isinstance(self._time, Variable):
            return steps
        common, *others = times or [self._state.fresh("time")]  # `p{0}` has no step.
        for other in others:
            pair, common = (common, other), self._state.fresh("time")
            steps = ops.Filter(steps, _unless_unbound(Call("TIME AT", pair)))
            steps = ops.Extend(steps, common, Call("COALESCE", (Call("OVERLAP", pair), *pair)))
        return ops.Extend(steps, self._time, _of_route(common))


def _spelled_out(path: paths.PathExpression, least: int, most: int) -> paths.PathExpression:
    """`p{1,3}` is `p|p/p|p/p/p`, which Neo4j plans much sooner than options inside options."""
    lengths = (
        reduce(paths.Sequence, [path] * count) if count else paths.Repeat(path, 0, 0)
        for count in range(least, most + 1)
    )
    return reduce(paths.Alternative, lengths)


def _may_stay_anywhere(subject: Slot, path: paths.PathExpression, object_: Slot) -> bool:
    return isinstance(subject, Variable) and isinstance(object_, Variable) and paths.may_stay(path)


def _unless_unbound(test: Call) -> Expression:
    """A statement with no time holds always."""
    return Call("COALESCE", (test, TRUE))


def _of_route(value: Expression) -> Call:
    return Call("OF_ROUTE", (value,))
