"""Patterns as paper 1 matches them (Definitions 6 and 13): injective, and with their statements."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import combinations

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import certain, in_scope, mentioned, rewrite
from fst_neo4j.compiler.algebra.expressions import Call, Expression, Variable, conjunction
from fst_neo4j.compiler.algebra.operators import Operator, Slot
from fst_neo4j.compiler.algebra.paths import Inverse, Traced, oriented
from fst_neo4j.compiler.syntax.parse_tree import Branch, children, wrong
from fst_neo4j.compiler.translate import furql
from fst_neo4j.compiler.translate.path_reader import Route
from fst_neo4j.compiler.translate.select_reader import SelectReader
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.model.degrees import DEGREE_COLUMN
from fst_neo4j.model.terms import IRI, TRUE, Literal


@dataclass(frozen=True)
class Pattern:
    operator: Operator
    variables: tuple[Variable, ...]
    """Those that the user named."""
    vertices: tuple[Variable, ...]
    """Those of them that stand for a subject or an object."""
    traces: tuple[Variable, ...]
    """One for each triple and path, bound to the ids of its statements with spaces between."""
    keepers: tuple[tuple[frozenset[Slot], ...], ...]
    """For each trace, the sets of variables of which a projection needs one to keep it whole."""
    route_parts: frozenset[int]
    """The positions of the traces that are parts of a path, which has just one route in a match."""


def translate_pattern(request: Branch, prefixes: Mapping[str, str], side: str) -> Pattern:
    """`side` keeps the traces of a join's two patterns apart."""
    state = Translation(request, prefixes, {})
    state.whole_paths = True
    for node in request.find_data("graph"):
        raise wrong(node, "a pattern is matched in one graph", "Use `join` for two, or a query.")
    for token in state.tokens:
        if token.type == "VAR" and token[1:] == DEGREE_COLUMN:
            raise wrong(token, f"{token} is the name of a match's own degree", "Rename it.")
    prologue, select = children(request)
    state.read_prologue(prologue)
    furql.check_definitions(state)
    written = state.unless_refused(SelectReader(state).patterns.group(children(select, "group")[0]))

    tracer = _Tracer(side)
    operator, vertices = tracer.traced(written)
    operator = rewrite(operator, lambda it: it.operand if isinstance(it, Route) else it)
    if apart := _apart(operator, list(combinations(vertices, 2))):
        operator = ops.Filter(operator, conjunction(apart))
    return Pattern(
        operator,
        tuple(it for it in in_scope(written) if not it.hidden),
        tuple(it for it in vertices if not it.hidden),
        tuple(tracer.traces),
        tuple(map(tuple, tracer.keepers)),
        frozenset(tracer.route_parts),
    )


class _Tracer:
    def __init__(self, side: str) -> None:
        self._side = side
        self.traces: list[Variable] = []
        self.keepers: list[list[frozenset[Slot]]] = []
        self.route_parts: set[int] = set()

    def _trace(self, *keepers: Slot) -> Variable:
        self.keepers.append([frozenset(keepers)] if keepers else [])
        self.traces.append(Variable(f".{self._side}{len(self.traces) + 1}"))
        return self.traces[-1]

    def traced(self, operator: Operator) -> tuple[Operator, list[Variable]]:
        """Also gives its vertices. MINUS, EXISTS and sub-selects only choose among the matches."""
        match operator:
            case ops.Basic(triples):
                numbered = tuple(
                    replace(it, statement=self._trace(*mentioned(it.predicate))) for it in triples
                )
                return ops.Basic(numbered), _vertices(*triples)
            case ops.Path(subject, path, object_, degree):
                if isinstance(step := oriented(path), Inverse) and isinstance(step.path, IRI):
                    subject, step, object_ = object_, step.path, subject
                if isinstance(step, IRI) and operator.time is None:
                    triple = ops.Triple(subject, step, object_, degree=degree)
                    return self.traced(ops.Basic((triple,)))
                route = self._trace(subject, object_)
                return replace(operator, path=Traced(path, route)), _vertices(operator)
            case Route(steps, subject, object_):
                first = len(self.traces)
                steps, _ = self.traced(steps)
                for position in range(first, len(self.traces)):
                    self.keepers[position].append(frozenset((subject, object_)))
                    self.route_parts.add(position)
                return steps, _vertices(operator)
            case ops.Join(operands) | ops.Union(operands):
                parts, vertices = zip(*map(self.traced, operands), strict=True)
                return type(operator)(parts), mentioned(tuple(map(tuple, vertices)))
            case ops.LeftJoin(left, right, condition):
                (left, before), (right, added) = self.traced(left), self.traced(right)
                every = mentioned((*before, *added))
                # An optional part that would reuse a vertex is no match, and the rest stays one.
                pairs = [it for it in combinations(every, 2) if set(it) & set(added)]
                tests = _apart(ops.Join((left, right)), pairs)
                tests += [] if condition is None else [condition]
                return ops.LeftJoin(left, right, conjunction(tests) if tests else None), every
            case ops.Lateral(left, right):
                (left, before), (right, added) = self.traced(left), self.traced(right)
                return ops.Lateral(left, right), mentioned((*before, *added))
            case ops.Minus(left):
                left, kept = self.traced(left)
                return replace(operator, left=left), kept
            case ops.Filter(operand) | ops.Extend(operand) | ops.Unnest(operand):
                operand, kept = self.traced(operand)
                return replace(operator, operand=operand), kept
        return operator, []


def _vertices(*patterns: ops.Triple | ops.Path | Route) -> list[Variable]:
    """The parts of a triple term are no vertices of the match."""
    ends = (end for it in patterns for end in (it.subject, it.object))
    return mentioned(tuple(it for it in ends if isinstance(it, Variable)))


def _apart(operator: Operator, pairs: list[tuple[Variable, Variable]]) -> list[Expression]:
    """Conditions that the two of each pair differ, where both are bound."""
    bound = certain(operator)
    tests = [(Call("!", (Call("SAMETERM", pair),)), bound.issuperset(pair)) for pair in pairs]
    return [test if is_sure else Call("COALESCE", (test, TRUE)) for test, is_sure in tests]


def joined(patterns: Mapping[IRI, Pattern], *, keep_unpaired: bool) -> Operator:
    """Two patterns, each in its graph. A vertex that they share must have one place, or none."""
    left, right = patterns.values()
    shared = [it for it in left.vertices if it in right.vertices]
    sides: list[Operator] = []
    for graph, pattern in patterns.items():
        operator, places = pattern.operator, [Variable(f".place_{it.name}") for it in shared]
        for vertex, place in zip(shared, places, strict=True):
            text = Call("COALESCE", (Call("STR", (Call("PLACE", (vertex,)),)), Literal("")))
            if vertex not in certain(operator):
                text = Call("IF", (Call("BOUND", (vertex,)), text, Variable(".unbound")))
            operator = ops.Extend(operator, place, text)
        kept = (*pattern.variables, *pattern.traces, *places)
        sides.append(ops.InGraph(ops.Project(operator, kept), graph))
    return ops.LeftJoin(sides[0], sides[1]) if keep_unpaired else ops.Join(tuple(sides))
