"""Expressions, with the aggregates that they use set aside."""

import difflib
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fst_neo4j.compiler.algebra.analysis import contains
from fst_neo4j.compiler.algebra.expressions import (
    Aggregate,
    Call,
    Exists,
    Expression,
    Membership,
    Parameter,
    Variable,
    conjunction,
)
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.syntax.parse_tree import (
    Node,
    child,
    children,
    keyword,
    kind,
    position,
    wrong,
)
from fst_neo4j.compiler.translate import fsa_aggregates, furql, triple_terms
from fst_neo4j.compiler.translate.token_values import read_text
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.errors import QueryError
from fst_neo4j.functions import AGGREGATES, FUNCTIONS, Function, canonical_name
from fst_neo4j.functions.term_functions import TRUTH, WITHOUT_TRUTH
from fst_neo4j.functions.track_functions import CUTTING, TRACK
from fst_neo4j.literals.meanings import DURATION_TYPES, DURATIONS, NUMBERS, Kind, meaning
from fst_neo4j.model.terms import TRUE, Literal
from fst_neo4j.model.vocabulary import GEOF, INTERVAL, QUANTITY, STRDFS

COMPARISONS = ("=", "!=", "<", ">", "<=", ">=")
_GIVING_INTERVALS = ("OVERLAP", "INTERVAL", "PERIOD")
_MEETING = {STRDFS + name for name in ("intersection", "spfilter", "spFilter")}
_CONSTRUCTING = {
    STRDFS + name for name in ("union", "difference", "spCartesian", "spEnvelope", "buffer")
}
_OPERATORS = {
    "disjunction": "||",
    "conjunction": "&&",
    "negation": "!",
    "add": "+",
    "subtract": "-",
    "multiply": "*",
    "divide": "/",
    "plus": "unary +",
    "negative": "unary -",
    "among": "IN",
}


class ExpressionReader:
    """Aggregates are allowed once `aggregates` is set. Each becomes a variable listed there."""

    def __init__(
        self, state: Translation, group: Callable[[Node], Operator], pattern: Operator
    ) -> None:
        """`pattern` gives the solutions that the expressions see."""
        self.aggregates: dict[Aggregate, Variable] | None = None
        self._state, self._group, self._pattern = state, group, pattern

    def condition(self, node: Node) -> Expression:
        return self._tested(self.read(node))

    def _tested(self, expression: Expression) -> Expression:
        is_newer = (self._state.version or "").startswith("1.2")
        return _as_condition(_as_in_1_2(expression) if is_newer else expression)

    def read(self, node: Node) -> Expression:
        name = kind(node)
        if name == "negation" and kind(inner := children(node)[0]) == "negation":
            # SPARQL 1.1 has no `!!`.
            truth = _as_in_1_2(self.condition(children(inner)[0]))
            return Call("!", (Call("!", (truth,), position(inner)),), position(node))
        if name in _OPERATORS:
            read = self.condition if _OPERATORS[name] in ("||", "&&", "!") else self.read
            return Call(_OPERATORS[name], tuple(map(read, children(node))), position(node))
        match name:
            case "comparison" | "bare_comparison":
                return self._comparison(node)
            case "not_among":
                return Call("!", (Call("IN", tuple(map(self.read, children(node)))),))
            case "exists":
                return Exists(self._group(children(node)[0]))
            case "not_exists":
                return Call("!", (Exists(self._group(children(node)[0])),))
            case "membership":
                operand, term = children(node)
                return furql.membership(self._state, self.read(operand), term)
            case "call":
                return self._call(node)
        return triple_terms.computed(self._state, node)

    def _comparison(self, node: Node) -> Expression:
        left, comparator, right = children(node)
        sign = keyword(comparator)
        if kind(node) == "bare_comparison" or sign not in COMPARISONS:
            self._state.extension(comparator, f"{sign} in this place")
        call = Call(sign, (self.read(left), self.read(right)), position(node))
        is_temporal = sign not in COMPARISONS or any(map(self._is_time, call.arguments))
        return _of_times(call) if is_temporal and not self._state.strict else call

    def _is_time(self, operand: Expression) -> bool:
        match operand:
            case Literal() | Parameter():
                return operand.datatype == INTERVAL
            case Call("+" | "-", (time, other)) if _is_length(other):
                return self._is_time(time)
            case Call("+", (other, time)) if _is_length(other):
                return self._is_time(time)
            case Call("BLUR", (time, *_, radius)):
                return self._is_time(time) or _is_duration(radius)
            case Call(name):
                return name in _GIVING_INTERVALS
        return isinstance(operand, Variable) and operand in self._state.time_variables

    def assign(self, variable: Variable, expression: Expression) -> None:
        """A variable that is given a computed interval compares as a time from then on."""
        if isinstance(expression, Call) and self._is_time(expression):
            self._state.time_variables.add(variable)

    def _call(self, node: Node) -> Expression:
        head, *rest = children(node)
        is_built_in = kind(head) == "NAME"
        name = str(head).upper() if is_built_in else self._canonical(head)
        function = AGGREGATES.get(name) or FUNCTIONS.get(name)
        if function and is_built_in and function.extension:
            self._state.extension(head, name)
        if name in AGGREGATES:
            return self._aggregate(node, name, rest)
        if name in fsa_aggregates.NAMES:
            return self._fuzzy_aggregate(node, fsa_aggregates.NAMES[name], rest)
        if function is None or function.internal:
            return self._unknown(head, name, is_built_in)
        if misplaced := child(node, "distinct", "star", "separator"):
            raise wrong(misplaced, f"{head} is not an aggregate", "Give it plain arguments.")
        self._check_arity(head, function, len(rest))
        call = Call(name, tuple(map(self.read, rest)), position(node))
        match name, call.arguments:
            case "BOUND", (argument,):
                if kind(rest[0]) != "VAR":
                    raise wrong(rest[0], "BOUND takes a variable")
                return call if isinstance(argument, Variable) else TRUE
            case "IF", (test, *branches):
                return replace(call, arguments=(self._tested(test), *branches))
            case "CERTAINLY", (condition,):
                if not isinstance(condition, Call | Membership | Exists):
                    hint = "Write the comparison itself, as in CERTAINLY(WITHIN(?l, ?region))."
                    raise wrong(rest[0], "CERTAINLY takes a comparison", hint)
                self._state.graded = True
                return replace(call, arguments=(self._tested(condition),))
            case "DEGREE" | "BLUR", _:
                self._state.graded = True
            case "TIME", conditions:
                return conjunction(list(map(_of_times, conditions)))
            case "DISTANCE", (place, Call(sign, (other, limit))) if sign in COMPARISONS:
                # The paper closes the bracket after the comparison.
                return Call(sign, (replace(call, arguments=(place, other)), limit), call.position)
        return call

    def _canonical(self, head: Node) -> str:
        return canonical_name(self._state.iri(head), self._state.prefixes)

    def _check_arity(self, head: Node, function: Function, given: int) -> None:
        if function.least <= given and (function.most is None or given <= function.most):
            return
        count = f"{function.least} or more" if function.most is None else f"{function.least}"
        if function.most not in (None, function.least):
            count = f"{function.least} to {function.most}"
        error = wrong(head, f"{head} takes {count} argument{'s' * (count != '1')}, not {given}")
        if kind(head) == "NAME":
            raise error
        self._state.refusal = QueryError(error.message, position=error.position)

    def _unknown(self, head: Node, name: str, is_built_in: bool) -> Expression:
        known = [
            it
            for it in (*FUNCTIONS, *AGGREGATES, *fsa_aggregates.NAMES)
            if (":" in it) != is_built_in
        ]
        close = difflib.get_close_matches(name, known, n=1, cutoff=0.6 if is_built_in else 0.92)
        hint = f"Did you mean {close[0]}?" if close else "The manual lists the functions."
        if is_built_in:
            raise wrong(head, f"there is no function {head}", hint)
        message = f"there is no function <{name}>"
        self._state.refusal = QueryError(message, hint=hint, position=position(head))
        return TRUE

    def _fuzzy_aggregate(self, node: Node, name: str, parts: list[Node]) -> Expression:
        kinds, value = list(map(kind, parts)), None
        if name == "FCOUNT" and kinds not in ([], ["star"], ["string"], ["VAR"]):
            raise wrong(node, f"{children(node)[0]} takes '*' or a variable")
        if name != "FCOUNT" and (len(parts) != 1 or kinds[0] in ("star", "distinct", "separator")):
            raise wrong(node, f"{children(node)[0]} takes one expression")
        if name != "FCOUNT" or kinds == ["VAR"]:
            value = ExpressionReader(self._state, self._group, self._pattern).read(parts[0])
        return fsa_aggregates.fuzzy_aggregate(
            name, value, self._pattern, partial(self._named, node)
        )

    def _named(self, node: Node, aggregate: Aggregate) -> Variable:
        if self.aggregates is None:
            raise wrong(
                node,
                f"{children(node)[0]} cannot be used here",
                "An aggregate belongs in SELECT, HAVING or ORDER BY, and not inside another.",
            )
        if aggregate not in self.aggregates:
            name = aggregate.function.rpartition("/")[2].lower()
            self.aggregates[aggregate] = self._state.fresh(name)
        return self.aggregates[aggregate]

    def _aggregate(self, node: Node, name: str, parts: list[Node]) -> Variable:
        arguments = [part for part in parts if kind(part) not in ("distinct", "separator")]
        if AGGREGATES[name].settings and len(arguments) != 2:
            raise wrong(
                node,
                f"{children(node)[0]} takes an expression and a share",
                "For the 90th percentile, write PERCENTILE(?x, 0.9).",
            )
        if name == TRACK:
            if len(arguments) not in (2, 3):
                raise wrong(
                    node,
                    f"{children(node)[0]} takes a place, a time and perhaps the longest gap",
                    "Write TRACK(?place, ?time) or TRACK(?place, ?time, 12 h).",
                )
        elif len(arguments) != 1 + AGGREGATES[name].settings or (
            kind(arguments[0]) == "star" and name != "COUNT"
        ):
            raise wrong(node, f"{children(node)[0]} takes one expression")
        inner = ExpressionReader(self._state, self._group, self._pattern)
        argument = None if kind(arguments[0]) == "star" else inner.read(arguments[0])
        settings = tuple(map(inner.read, arguments[1:]))
        aggregate = Aggregate(
            name, argument, child(node, "distinct") is not None, settings=settings
        )
        if separator := child(node, "separator"):
            if name != "GROUP_CONCAT":
                raise wrong(separator, "only GROUP_CONCAT takes a separator")
            aggregate = replace(aggregate, separator=read_text(children(separator)[0]))
        return self._named(node, aggregate)


def _as_condition(expression: Expression) -> Expression:
    """Paper 3's Table 2 filters by geometries. Such a condition is that the result is not empty."""
    if isinstance(expression, Call) and expression.function in CUTTING:
        return Call("BOUND", (expression,))
    if isinstance(expression, Call) and expression.function in _MEETING:
        return replace(expression, function=GEOF + "sfIntersects")
    if isinstance(expression, Call) and expression.function in _CONSTRUCTING:
        return Call("!", (Call(GEOF + "isEmpty", (expression,)),))
    return expression


def _as_in_1_2(condition: Expression) -> Expression:
    """SPARQL 1.2 gives no truth to a string with a language tag, or to a malformed literal."""
    match condition:
        case Call("IF", (test, *branches)):
            return replace(condition, arguments=(test, *map(_as_in_1_2, branches)))
        case Call("COALESCE") if not contains(condition, Membership):
            pass
        case Call(name) if not FUNCTIONS[name].returns & WITHOUT_TRUTH:
            return condition
        case Exists() | Membership():
            return condition
    return Call(TRUTH, (condition,))


def _is_length(operand: Expression) -> bool:
    """Whether it can be seen to be an amount of time, and no point in time."""
    if isinstance(operand, Literal | Parameter):
        return operand.datatype in (QUANTITY, *DURATION_TYPES.values())
    return isinstance(operand, Call) and operand.function in ("DURATION", "GAP")


def _is_duration(radius: Expression) -> bool:
    """Whether a BLUR can be seen to be one of a time. A plain number counts ticks."""
    if not isinstance(radius, Literal):
        return False
    found, value = meaning(radius)
    return found in NUMBERS | DURATIONS or (found is Kind.QUANTITY and value.dimension == "s")


def _of_times(condition: Expression) -> Expression:
    """The condition with its comparisons read as comparisons of times."""
    match condition:
        case Call("&&" | "||" | "!" | "CERTAINLY", arguments):
            return replace(condition, arguments=tuple(map(_of_times, arguments)))
        case Call(_, (Call() as a, b)) | Call(_, (b, Call() as a)) if _is_length(a) or _is_length(
            b
        ):
            return condition
        case Call("!=", arguments, at):
            return Call("!", (Call("TIME =", arguments, at),))
        case Call(sign) if sign in (*COMPARISONS, "DURING", "AT"):
            return replace(condition, function=f"TIME {sign}")
    return condition
