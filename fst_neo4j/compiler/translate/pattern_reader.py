"""Group patterns: Algorithm 1 of paper 1, widened to all that a SPARQL group can hold."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import in_scope
from fst_neo4j.compiler.algebra.expressions import Expression, Variable, conjunction
from fst_neo4j.compiler.algebra.injection import lateral, reassigned
from fst_neo4j.compiler.algebra.operators import UNIT, Operator, join
from fst_neo4j.compiler.algebra.size_limits import check_chain, check_pattern_count
from fst_neo4j.compiler.syntax.parse_tree import Node, children, kind, position, wrong
from fst_neo4j.compiler.translate.expression_reader import ExpressionReader
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.compiler.translate.triple_reader import TripleReader
from fst_neo4j.compiler.translate.triple_terms import listed
from fst_neo4j.errors import QueryError, quoted
from fst_neo4j.model.terms import IRI

_CHAINED = ("optional", "lateral", "minus", "bind", "union", "graph", "values", "values_of_one")


class PatternReader:
    def __init__(self, state: Translation, sub_select: Callable[[Node], Operator]) -> None:
        self._state, self._sub_select = state, sub_select
        self._outer: tuple[Operator, ...] = ()
        """Inside EXISTS or LATERAL, the patterns whose solutions it sees."""

    def expressions(self, pattern: Operator) -> ExpressionReader:
        seen = ops.Join((*self._outer, pattern))
        return ExpressionReader(self._state, partial(self._nested, pattern), seen)

    def _nested(self, outer: Operator, node: Node) -> Operator:
        with self._seeing(*self._outer, ops.Project(outer, tuple(in_scope(outer)))):
            return self.group(node)

    @contextmanager
    def _seeing(self, *outer: Operator) -> Iterator[None]:
        before, self._outer = self._outer, outer
        yield
        self._outer = before

    def group(self, node: Node) -> Operator:
        pattern, conditions = self._unfiltered(node)
        return ops.Filter(pattern, conjunction(conditions)) if conditions else pattern

    def filtered(self, where: Operator, modifiers: Node) -> Operator:
        """Paper 1 writes FILTER after the braces of WHERE. It holds as if it stood inside them."""
        if not (filters := children(modifiers, "filter")):
            return where
        self._state.extension(filters[0], "FILTER after the braces")
        conditions = self._conditions(filters, where)
        if isinstance(where, ops.Filter):
            return ops.Filter(where.operand, conjunction([where.condition, *conditions]))
        return ops.Filter(where, conjunction(conditions))

    def _conditions(self, filters: list[Node], seen: Operator) -> list[Expression]:
        return [self.expressions(seen).condition(children(it)[0]) for it in filters]

    def _unfiltered(self, node: Node, left: Operator = UNIT) -> tuple[Operator, list[Expression]]:
        """Algorithm 1's A and F. The filters of an OPTIONAL also see what is on its `left`."""
        body = children(node)[0] if kind(node) == "group" else node
        if kind(body) == "sub_select":
            with self._seeing():
                return self._sub_select(body), []
        self._state.begin_blank_scope()
        pattern: Operator = UNIT
        check_chain(children(body, *_CHAINED))
        parts = 0
        for form in children(body):
            if kind(form) == "triples":
                reader = TripleReader(self._state)
                reader.read(form)
                parts += len(reader.parts)
                check_pattern_count(parts)
                pattern = join(pattern, *reader.parts)
            elif kind(form) != "filter":
                pattern = self._combined(pattern, form)
                self._state.begin_blank_scope()
        return pattern, self._conditions(children(body, "filter"), ops.Join((left, pattern)))

    def _combined(self, pattern: Operator, form: Node) -> Operator:
        parts = children(form)
        match kind(form):
            case "optional":
                right, conditions = self._unfiltered(parts[0], pattern)
                return ops.LeftJoin(pattern, right, conjunction(conditions) if conditions else None)
            case "lateral":
                return self._lateral(pattern, form)
            case "union":
                groups = tuple(map(self.group, parts))
                return join(pattern, ops.Union(groups) if len(groups) > 1 else groups[0])
            case "minus":
                return ops.Minus(pattern, self.group(parts[0]))
            case "bind":
                variable = self.new_variable(parts[1], in_scope(pattern))
                return self.extended(pattern, variable, self.expressions(pattern).read(parts[0]))
            case "graph":
                return join(pattern, ops.InGraph(self.group(parts[1]), self.graph(parts[0])))
            case "service":
                self._state.refusal = QueryError(
                    "SERVICE is not supported: a query reads only the graphs stored in Neo4j",
                    hint="Load the remote data into a graph, and ask it with GRAPH.",
                    position=position(form),
                )
                return join(pattern, self.group(parts[-1]))
        return join(pattern, self.values(form))

    def extended(self, pattern: Operator, variable: Variable, expression: Expression) -> Operator:
        self.expressions(pattern).assign(variable, expression)
        return ops.Extend(pattern, variable, expression)

    def _lateral(self, left: Operator, form: Node) -> Operator:
        self._state.extension(form, "LATERAL")
        joined = lateral(left, self._nested(left, children(form)[0]))
        for variable in reassigned(joined):
            # Each sub-select binds the parameters anew, to the same values.
            if variable.name not in self._state.params:
                raise wrong(
                    next(it for it in _assigned(form) if self._state.variable(it) == variable),
                    f"{variable} comes from the left of LATERAL, and cannot be assigned inside it",
                    f"Use a new variable, or compare with {variable} in a FILTER.",
                )
        return joined

    def graph(self, node: Node) -> IRI | Variable:
        if kind(node) != "VAR":
            return self._state.graph_name(node)
        slot = self._state.slot(node)
        if not isinstance(slot, IRI | Variable):
            raise QueryError(
                f"the parameter {quoted(slot)} cannot name a graph",
                hint="Pass an IRI, such as a graph's `name`.",
                position=position(node),
            )
        return slot

    def new_variable(self, token: Node, taken: list[Variable]) -> Variable:
        variable = self._state.variable(token)
        if variable in taken or variable.name in self._state.params:
            raise wrong(token, f"{variable} is already in use here", "Bind a new variable.")
        return variable

    def values(self, node: Node) -> Operator:
        variables = tuple(map(self._state.variable, children(node, "VAR")))
        if len(set(variables)) < len(variables):
            raise wrong(node, "VALUES names a variable twice", "Name each once.")
        if kind(node) == "values_of_one":
            rows = [[cell] for cell in children(node)[1:]]
        else:
            rows = [children(row) for row in children(node, "row")]
            for row, cells in zip(children(node, "row"), rows, strict=True):
                if len(cells) != len(variables):
                    raise wrong(
                        row,
                        f"this row has {len(cells)} values for {len(variables)} variables",
                        "Write UNDEF for a missing value.",
                    )
        return ops.Values(
            variables,
            tuple(
                tuple(None if kind(cell) == "undef" else listed(self._state, cell) for cell in row)
                for row in rows
            ),
        )


def _assigned(node: Node) -> Iterator[Node]:
    """The variables after AS and VALUES."""
    if kind(node) in ("bind", "alias"):
        yield children(node)[1]
    elif kind(node) in ("values", "values_of_one"):
        yield from children(node, "VAR")
    for part in () if isinstance(node, str) else children(node):
        yield from _assigned(part)
