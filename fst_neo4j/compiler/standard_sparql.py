"""Writes an FSA-SPARQL query as standard SPARQL 1.1, for data in the encoding of paper 4."""

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra import paths
from fst_neo4j.compiler.algebra.analysis import calls, walk
from fst_neo4j.compiler.algebra.expressions import Aggregate, Call, Exists, Expression, Variable
from fst_neo4j.compiler.algebra.forms import Query
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.translate.fsa import TRUTH
from fst_neo4j.compiler.translate.fsa_aggregates import standard_weight
from fst_neo4j.functions import AGGREGATES, FUNCTIONS
from fst_neo4j.functions.connectives import CONNECTIVES, Arithmetic
from fst_neo4j.functions.term_functions import WEIGHT, WITH_UNIT
from fst_neo4j.model.degrees import PLACES
from fst_neo4j.model.terms import IRI, BlankNode, Literal, ntriples
from fst_neo4j.model.vocabulary import XSD

_HEAD = f"PREFIX xsd: <{XSD}>\nPREFIX math: <http://www.w3.org/2005/xpath-functions/math#>\n"
_INFIX = ("&&", "||", "=", "!=", "<", ">", "<=", ">=", "+", "-", "*", "/")


class _NotStandard(Exception):
    pass


def standard_sparql(query: Query) -> str | None:
    """None unless the query uses FSA-SPARQL, and no other extension."""
    is_fsa = calls(query.pattern, CONNECTIVES) or TRUTH in walk(query.pattern)
    if not is_fsa or query.threshold is not None or query.as_of or query.known_at:
        return None
    sources = ""
    if query.sources:
        sources = "".join(f"FROM <{it}>\n" for it in query.sources.default)
        sources += "".join(f"FROM NAMED <{it}>\n" for it in query.sources.named or ())
    try:
        if query.form == "SELECT":
            return _HEAD + _select(query.pattern, sources)
        template = " ".join(_triple(quad.triple) for quad in query.template)
        head = "ASK" if query.form == "ASK" else f"CONSTRUCT {{ {template} }}"
        return f"{_HEAD}{head}\n{sources}WHERE {_group(query.pattern)}"
    except _NotStandard:
        return None


def _select(operator: Operator, sources: str = "") -> str:
    ending, distinct = "", ""
    if isinstance(operator, ops.Slice):
        ending = f"\nOFFSET {operator.offset}" * bool(operator.offset)
        ending += "" if operator.limit is None else f"\nLIMIT {operator.limit}"
        operator = operator.operand
    if isinstance(operator, ops.Distinct):
        distinct, operator = "DISTINCT ", operator.operand
    assert isinstance(operator, ops.Project)
    columns, operator = " ".join(map(_expression, operator.variables)), operator.operand
    if isinstance(operator, ops.OrderBy):
        keys = (
            f"{'DESC' if it.descending else 'ASC'}({_expression(it.expression)})"
            for it in operator.keys
        )
        ending, operator = f"\nORDER BY {' '.join(keys)}{ending}", operator.operand
    return f"SELECT {distinct}{columns or '*'}\n{sources}WHERE {_group(operator)}{ending}"


def _group(operator: Operator) -> str:
    if isinstance(operator, ops.Filter):
        return _braced(f"{_body(operator.operand)}\nFILTER ({_expression(operator.condition)})")
    return _braced(_body(operator))


def _braced(text: str) -> str:
    return "{\n  " + text.strip().replace("\n", "\n  ") + "\n}"


def _body(operator: Operator) -> str:
    """The operator as the start of a group, which more may follow."""
    match operator:
        case ops.Basic(triples):
            return "\n".join(map(_triple, triples))
        case ops.Path(subject, path, object_, None, time=None):
            return f"{_expression(subject)} {_path(path)} {_expression(object_)} ."
        case ops.Values(variables, rows):
            lines = (
                " ".join("UNDEF" if it is None else _expression(it) for it in row) for row in rows
            )
            listed = " ".join(f"({line})" for line in lines)
            return f"VALUES ({' '.join(map(_expression, variables))}) {{ {listed} }}"
        case ops.Join((first, *others)):
            is_flat = (ops.Basic, ops.Path, ops.Values, ops.Union)
            return "\n".join(
                [
                    _body(first),
                    *(_body(it) if isinstance(it, is_flat) else _group(it) for it in others),
                ]
            )
        case ops.Union(operands):
            return " UNION ".join(map(_group, operands))
        case ops.LeftJoin(left, right, condition):
            inner = _body(right) + (
                "" if condition is None else f"\nFILTER ({_expression(condition)})"
            )
            return f"{_body(left)}\nOPTIONAL {_braced(inner)}"
        case ops.Minus(left, right):
            return f"{_body(left)}\nMINUS {_group(right)}"
        case ops.Filter():
            return _group(operator)
        case ops.Extend(operand, variable, expression):
            return f"{_body(operand)}\nBIND ({_expression(expression)} AS {_expression(variable)})"
        case ops.InGraph(operand, graph):
            return f"GRAPH {_expression(graph)} {_group(operand)}"
        case ops.Group(operand, keys, aggregates):
            listed = " ".join(map(_expression, keys))
            computed = " ".join(
                f"({_aggregate(it)} AS {_expression(name)})" for name, it in aggregates
            )
            return _braced(
                f"SELECT {listed} {computed} WHERE {_group(operand)}"
                + f"\nGROUP BY {listed}" * bool(keys)
            )
        case ops.Project() | ops.Distinct() | ops.Slice():
            return _braced(_select(operator))
    raise _NotStandard


def _triple(triple: ops.Triple) -> str:
    has_degree = (
        triple.subject_degree or triple.object_degree or (triple.degree and not triple.crisp)
    )
    if triple.per_statement or has_degree:
        raise _NotStandard
    verb = triple.predicate
    predicate = _path(verb) if isinstance(verb, paths.AnyExcept) else _expression(verb)
    text = f"{_expression(triple.subject)} {predicate} {_expression(triple.object)} ."
    # In standard RDF, every triple holds to the degree 1.
    return text if triple.degree is None else f"{text}\nBIND (1.0 AS {_expression(triple.degree)})"


def _path(path: paths.PathExpression) -> str:
    match path:
        case IRI():
            return _expression(path)
        case paths.AnyExcept(excluded):
            return f"!({'|'.join(map(_path, excluded)) or '<urn:fst:none>'})"
        case paths.Inverse(inner):
            return f"^({_path(inner)})"
        case paths.Sequence(first, second):
            return f"({_path(first)}/{_path(second)})"
        case paths.Alternative(first, second):
            return f"({_path(first)}|{_path(second)})"
        case paths.Repeat(inner) if path.modifier in paths.MODIFIERS:
            return f"({_path(inner)}){path.modifier}"
    raise _NotStandard


def _aggregate(aggregate: Aggregate) -> str:
    if AGGREGATES[aggregate.function].extension:
        raise _NotStandard
    argument = "*" if aggregate.argument is None else _expression(aggregate.argument)
    separator = f"; SEPARATOR = {Literal(aggregate.separator)}" * (
        aggregate.function == "GROUP_CONCAT"
    )
    return f"{_name(aggregate.function)}({'DISTINCT ' * aggregate.distinct}{argument}{separator})"


def _name(function: str) -> str:
    return f"<{function}>" if ":" in function else function


def _expression(expression: Expression) -> str:
    match expression:
        case Variable(name):
            return "?" + name.replace(".", "__", 1).replace(".", "_").replace("-", "_")
        case BlankNode(label):
            return "_:" + label.replace(".", "b")
        case IRI() | Literal():
            return ntriples(expression)
        case Exists(pattern):
            return f"EXISTS {_group(pattern)}"
        case Call(name, degrees) if name == WEIGHT:
            return _expression(standard_weight(degrees))
        case Call(name, (number,)) if name == WITH_UNIT:
            return _expression(number)
        case Call(name, arguments) if not (FUNCTIONS[name].extension or FUNCTIONS[name].internal):
            written = list(map(_expression, arguments))
            if name in CONNECTIVES:
                # Through its text, so that the float 0.7 counts as 0.7 here too.
                numbers = [f"xsd:double(STR({it}))" for it in written]
                formula = CONNECTIVES[name].written(_Sparql(), numbers)
                return f"(ROUND(xsd:decimal({formula} * 1e{PLACES})) / {10**PLACES})"
            if name in _INFIX:
                return "(" + f" {name} ".join(written) + ")"
            if name == "IN":
                return f"({written[0]} IN ({', '.join(written[1:])}))"
            return f"({_name(name.removeprefix('unary '))}({', '.join(written)}))"
    raise _NotStandard


class _Sparql(Arithmetic[str]):
    def constant(self, number: int) -> str:
        return f"{number}e0"

    def infix(self, x: str, sign: str, y: str) -> str:
        # Dividing a double by zero would give INF, where ours is an error.
        return f"({x} / IF({y} = 0, 1 / 0, {y}))" if sign == "/" else f"({x} {sign} {y})"

    def root(self, x: str) -> str:
        return f"math:sqrt({x})"

    def if_at_most(self, x: str, y: str, then: str, otherwise: str) -> str:
        return f"IF({x} <= {y}, {then}, {otherwise})"
