"""What a query does with the solutions of its pattern: grouping, projection, order and limits."""

from dataclasses import dataclass

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import in_scope, map_children, mentioned
from fst_neo4j.compiler.algebra.expressions import (
    DEGREE,
    Aggregate,
    Exists,
    Expression,
    Variable,
    conjunction,
)
from fst_neo4j.compiler.algebra.operators import Operator, SortKey, join
from fst_neo4j.compiler.algebra.size_limits import check_chain
from fst_neo4j.compiler.syntax.parse_tree import Node, child, children, kind, wrong
from fst_neo4j.compiler.translate import furql
from fst_neo4j.compiler.translate.pattern_reader import PatternReader
from fst_neo4j.compiler.translate.translation import Translation

_ORDER = (("filter",), ("group_by",), ("having", "quantified"), ("order_by",), ("limit", "offset"))
_RANKS = {name: rank for rank, names in enumerate(_ORDER) for name in names}
OVERALL = ("threshold", "as_of", "known_at", "logic")
"""The clauses that hold for a whole query."""
_BEST_FIRST = SortKey(DEGREE, descending=True)


@dataclass(frozen=True)
class Selection:
    """A query's solutions, and the last steps that are still to be applied to them."""

    pattern: Operator
    variables: tuple[Variable, ...]
    order: tuple[SortKey, ...]
    distinct: bool
    offset: int
    limit: int | None

    def solutions(self) -> Operator:
        ordered = ops.OrderBy(self.pattern, self.order) if self.order else self.pattern
        projected = ops.Project(ordered, self.variables)
        return self._sliced(ops.Distinct(projected) if self.distinct else projected)

    def fuzzy_set(self) -> Operator:
        """Distinct rows, best first where the query's own order leaves a choice."""
        order = (*self.order, _BEST_FIRST)
        if set(mentioned(order)) <= set(self.variables):
            rows = ops.Distinct(ops.Project(self.pattern, self.variables))
            return self._sliced(ops.OrderBy(rows, order))
        ordered = ops.OrderBy(self.pattern, order)
        return self._sliced(ops.Distinct(ops.Project(ordered, self.variables)))

    def _sliced(self, operand: Operator) -> Operator:
        is_whole = not self.offset and self.limit is None
        return operand if is_whole else ops.Slice(operand, self.offset, self.limit)


class SelectReader:
    def __init__(self, state: Translation) -> None:
        self._state = state
        self.patterns = PatternReader(state, self._sub_select)

    def _sub_select(self, node: Node) -> Operator:
        if misplaced := child(children(node, "modifiers")[0], *OVERALL):
            raise wrong(
                misplaced, "this holds for the whole query", "Move it to the outermost one."
            )
        return self.read(node, self.patterns.group(children(node, "group")[0])).solutions()

    def read(self, query: Node, pattern: Operator) -> Selection:
        """`pattern` is the translation of the query's WHERE."""
        modifiers = _modifiers(children(query, "modifiers")[0])
        projection = child(query, "projection")
        check_chain(children(projection, "alias") if projection else [])
        check_chain(_parts(modifiers, "group_by"))
        pattern = self.patterns.filtered(pattern, children(query, "modifiers")[0])
        pattern = join(self._parameters(query), pattern)
        aggregates: dict[Aggregate, Variable] = {}
        reader = self.patterns.expressions(pattern)
        reader.aggregates = aggregates

        selected = [
            (item, reader.read(children(item)[0]) if kind(item) == "alias" else None)
            for item in (children(projection, "VAR", "alias") if projection else [])
        ]
        having = [reader.condition(it) for it in _parts(modifiers, "having")]
        order = tuple(
            SortKey(reader.read(children(it)[0]), kind(it) == "descending")
            if kind(it) in ("ascending", "descending")
            else SortKey(reader.read(it))
            for it in _parts(modifiers, "order_by")
        )

        is_grouped = bool(aggregates or modifiers.keys() & {"group_by", "quantified"})
        before_grouping = in_scope(pattern)
        if is_grouped:
            pattern = self._grouped(query, pattern, modifiers, aggregates)
        if having:
            pattern = ops.Filter(pattern, conjunction(having))
        if values := child(query, "values", "values_of_one"):
            pattern = join(pattern, self.patterns.values(values))

        variables: list[Variable] = []
        for item, expression in selected:
            if is_grouped:
                _check_grouped(item, expression or self._state.variable(item), in_scope(pattern))
            if expression is None:
                variables.append(self._state.variable(item))
                continue
            taken = [*in_scope(pattern), *variables, *([] if is_grouped else before_grouping)]
            variables.append(self.patterns.new_variable(children(item)[1], taken))
            pattern = self.patterns.extended(pattern, variables[-1], expression)
        if not selected:
            if is_grouped and projection:
                raise wrong(
                    projection, "SELECT * cannot be used with grouping", "Name the columns."
                )
            variables = self._in_written_order(in_scope(pattern))
        return Selection(
            pattern,
            tuple(dict.fromkeys(variables)),
            order,
            bool(projection and child(projection, "distinct")),
            _count(modifiers, "offset") or 0,
            _count(modifiers, "limit"),
        )

    def _parameters(self, query: Node) -> Operator:
        """Binds the query's parameters, so that they can be selected and grouped by."""
        if not self._state.params or isinstance(query, str):
            return ops.UNIT
        used = {str(it)[1:] for it in query.scan_values(lambda it: kind(it) == "VAR")}
        names = [name for name in self._state.params if name in used]
        row = tuple(self._state.params[name] for name in names)
        return ops.Values(tuple(map(Variable, names)), (row,)) if names else ops.UNIT

    def _grouped(
        self,
        query: Node,
        pattern: Operator,
        modifiers: dict[str, Node],
        aggregates: dict[Aggregate, Variable],
    ) -> Operator:
        keys: list[Variable] = []
        for key in _parts(modifiers, "group_by"):
            written = children(key)[0] if kind(key) == "alias" else key
            expression = self.patterns.expressions(pattern).read(written)
            if kind(key) == "VAR":
                keys.append(self._state.variable(key))
            elif kind(key) == "alias" and expression == self._state.variable(children(key)[1]):
                keys.append(self._state.variable(written))
            else:
                keys.append(
                    self.patterns.new_variable(children(key)[1], in_scope(pattern))
                    if kind(key) == "alias"
                    else self._state.fresh("key")
                )
                pattern = self.patterns.extended(pattern, keys[-1], expression)
        unique_keys = tuple(dict.fromkeys(keys))
        grouped: Operator
        if quantified := modifiers.get("quantified"):
            if aggregates:
                raise wrong(quantified, "a quantified query has no aggregates", "Use a sub-select.")
            condition = self.patterns.group(children(quantified, "body")[0])
            grouped = furql.quantify(self._state, quantified, pattern, unique_keys, condition)
        else:
            listed = tuple((variable, aggregate) for aggregate, variable in aggregates.items())
            grouped = ops.Group(pattern, unique_keys, listed)
        return join(grouped, self._parameters(query))

    def _in_written_order(self, variables: list[Variable]) -> list[Variable]:
        written = (self._state.variable(it) for it in self._state.tokens if it.type == "VAR")
        return [variable for variable in dict.fromkeys(written) if variable in variables]


def _modifiers(node: Node) -> dict[str, Node]:
    found: dict[str, Node] = {}
    for modifier in children(node):
        name = kind(modifier)
        if (name in found and name != "filter") or (
            name in ("having", "quantified") and found.keys() & {"having", "quantified"}
        ):
            raise wrong(modifier, "this clause is given twice", "Keep one of them.")
        if name in _RANKS and any(_RANKS.get(other, 0) > _RANKS[name] for other in found):
            raise wrong(
                modifier,
                "this clause comes too late",
                "The order is FILTER, GROUP BY, HAVING, ORDER BY, then LIMIT and OFFSET.",
            )
        found[name] = modifier
    return found


def _parts(modifiers: dict[str, Node], name: str) -> list[Node]:
    return children(modifiers[name]) if name in modifiers else []


def _count(modifiers: dict[str, Node], name: str) -> int | None:
    for token in _parts(modifiers, name):
        if not str(token).isdigit():
            raise wrong(token, f"{name.upper()} takes a whole number")
        # No store holds this many solutions, and Cypher adds the two numbers in 64 bits.
        return min(int(str(token).lstrip("0")[:19] or 0), 2**61)
    return None


def _check_grouped(item: Node, expression: Expression, available: list[Variable]) -> None:
    def check(part: Expression) -> Expression:
        if isinstance(part, Variable) and part not in available:
            raise wrong(
                item,
                f"{part} is neither grouped nor aggregated",
                f"Add it to GROUP BY, or select an aggregate such as SAMPLE({part}).",
            )
        return part if isinstance(part, Exists) else map_children(part, check)

    check(expression)
