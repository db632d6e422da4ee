"""The four query forms, and the clauses that hold for a whole query."""

from dataclasses import replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import map_children, mentioned
from fst_neo4j.compiler.algebra.expressions import Call, Variable
from fst_neo4j.compiler.algebra.forms import Logic, Quad, Query, Sources
from fst_neo4j.compiler.algebra.operators import Operator, Triple, join
from fst_neo4j.compiler.algebra.reifier_patterns import asks_for_degrees
from fst_neo4j.compiler.syntax.parse_tree import Node, child, children, kind, wrong
from fst_neo4j.compiler.translate import furql
from fst_neo4j.compiler.translate.expression_reader import ExpressionReader
from fst_neo4j.compiler.translate.select_reader import OVERALL, Selection, SelectReader
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.compiler.translate.triple_reader import TripleReader
from fst_neo4j.errors import DataError, FstError
from fst_neo4j.functions import Environment, Undefined
from fst_neo4j.functions.blur_functions import blurred
from fst_neo4j.literals.time_text import as_time
from fst_neo4j.model.degrees import DEGREE_COLUMN, as_degree
from fst_neo4j.model.terms import BlankNode, Literal
from fst_neo4j.model.times import Interval


def translate_query(state: Translation, node: Node) -> Query:
    furql.check_definitions(state)
    read_logic(state, node)
    reader = SelectReader(state)
    written = child(node, "template")
    template = tuple(Quad(it) for it in read_template(state, written)) if written else ()
    if kind(node) == "construct_where":
        pattern = template_as_pattern(state, template)
    else:
        where = child(node, "group")
        pattern = reader.patterns.group(where) if where else ops.UNIT
    selection = reader.read(node, pattern)
    state.graded |= asks_for_degrees((selection.pattern, selection.order))
    query = query_over(state, node, children(node, "sources")[0])
    is_graded = query.threshold is not None

    if kind(node) == "select":
        rows = selection.fuzzy_set() if is_graded else selection.solutions()
        return replace(query, pattern=rows, variables=selection.variables)
    if kind(node) == "ask":
        rows = _solutions(selection, (), is_graded)
        best = Selection(rows, (), (), False, 0, 1)
        return replace(
            query, form="ASK", pattern=best.fuzzy_set() if is_graded else best.solutions()
        )
    if kind(node) == "describe":
        return _description(state, query, children(node, "described")[0], selection)
    variables = tuple(mentioned(template))
    rows = _solutions(selection, variables, is_graded)
    return replace(query, form="CONSTRUCT", pattern=rows, variables=variables, template=template)


def _solutions(selection: Selection, variables: tuple[Variable, ...], is_graded: bool) -> Operator:
    if is_graded and (selection.offset or selection.limit is not None):
        return ops.Project(selection.fuzzy_set(), variables)
    return replace(selection, variables=variables).solutions()


def query_over(state: Translation, node: Node, sources: Node) -> Query:
    """A query with no pattern yet. It is read last, when it is known whether it is graded."""
    modifiers = children(node, "modifiers")[0]
    for name in OVERALL:
        if repeated := children(modifiers, name)[1:]:
            raise wrong(repeated[0], "this clause is given twice", "Keep one of them.")
    logic, as_of = child(modifiers, "logic"), _time(state, child(modifiers, "as_of"), "AS OF")
    threshold = 0.0 if state.graded or logic else None
    if written := child(modifiers, "threshold"):
        threshold = _threshold(state, written)
    if threshold is not None:
        for token in state.tokens:
            if token.type == "VAR" and token[1:] == DEGREE_COLUMN:
                raise wrong(token, f"{token} is the answer's own column", "Use DEGREE() for it.")
    return Query(
        "SELECT",
        ops.UNIT,
        (),
        sources=_sources(state, sources),
        threshold=threshold,
        as_of=as_of,
        base=state.base,
        known_at=_known_at(state, child(modifiers, "known_at")),
        logic=state.logic,
    )


def _sources(state: Translation, node: Node) -> Sources | None:
    default, named = (
        tuple(dict.fromkeys(state.graph_name(children(it)[0]) for it in children(node, clause)))
        for clause in ("from_default", "from_named")
    )
    return Sources(default, named) if default or named else None


def _threshold(state: Translation, node: Node) -> float:
    state.extension(node, "a threshold")
    [written] = children(node)
    value = state.slot(written) if kind(written) == "VAR" else str(written).strip("<>")
    try:
        return as_degree(value.lexical if isinstance(value, Literal) else str(value))
    except DataError as error:
        raise wrong(written, error.message, error.hint) from None


def read_logic(state: Translation, node: Node) -> None:
    """Before the pattern, whose paths depend on it."""
    written = [it for part in children(node, "modifiers") for it in children(part, "logic")]
    state.logic = _logic(state, written[0]) if written else Logic.MINIMUM


def _logic(state: Translation, node: Node) -> Logic:
    state.extension(node, "UNDER")
    [name] = children(node)
    try:
        return Logic(str(name).upper().replace("Ł", "L"))
    except ValueError:
        raise wrong(name, f"{name} is not a logic", f"Choose from {', '.join(Logic)}.") from None


def _time(state: Translation, node: Node | None, clause: str) -> Interval | None:
    if node is None:
        return None
    state.extension(node, clause)
    [written] = children(node)
    try:
        return as_time(_blurred(state, written) if kind(written) == "call" else state.slot(written))
    except DataError as error:
        raise wrong(written, error.message, error.hint) from None


def _blurred(state: Translation, call: Node) -> Interval:
    match ExpressionReader(state, lambda _: ops.UNIT, ops.UNIT).read(call):
        case Call("BLUR", arguments) if all(isinstance(it, Literal) for it in arguments):
            try:
                found = blurred(Environment(), *arguments)  # type: ignore[arg-type]
            except FstError as error:
                raise wrong(call, error.message, error.hint) from None
            except Undefined:
                pass
            else:
                if isinstance(found, Interval):
                    return found
    raise wrong(call, "AS OF takes one time", 'Write AS OF "2020", or AS OF BLUR("2020", 10 d).')


def _known_at(state: Translation, node: Node | None) -> Interval | None:
    time = _time(state, node, "KNOWN AT")
    if node and time and time.blur:
        raise wrong(node, "KNOWN AT takes a sharp time", f'Write KNOWN AT "{time}".')
    return time


def read_template(state: Translation, node: Node) -> list[Triple]:
    reader = TripleReader(state, template=True)
    for triples in children(node, "triples"):
        reader.read(triples)
    return [
        triple for part in reader.parts if isinstance(part, ops.Basic) for triple in part.triples
    ]


def template_as_pattern(state: Translation, template: tuple[Quad, ...]) -> Operator:
    """The pattern of `CONSTRUCT WHERE` and `DELETE WHERE`."""

    def matching(slot: ops.Slot) -> ops.Slot:
        if isinstance(slot, ops.TriplePattern):
            return map_children(slot, matching)
        return (
            Variable(slot.label) if isinstance(slot, BlankNode) and slot.label[0] == "." else slot
        )

    parts: list[Operator] = []
    for quad in template:
        triple = quad.triple
        degrees = (triple.subject_degree, triple.degree, triple.object_degree)
        state.graded = state.graded or any(degrees)
        ends = replace(triple, subject=matching(triple.subject), object=matching(triple.object))
        parts.append(
            ops.InGraph(ops.Basic((ends,)), quad.graph) if quad.graph else ops.Basic((ends,))
        )
    return join(*parts)


def _description(state: Translation, query: Query, described: Node, selection: Selection) -> Query:
    """A resource is described by the statements that start at it, with their places and times."""
    resource, predicate, object_, place, time = map(state.fresh, ("s", "p", "o", "l", "t"))
    wanted = [state.slot(it) for it in children(described) if kind(it) != "star"]
    found = _solutions(selection, selection.variables, query.threshold is not None)
    resources = tuple(
        ops.Extend(found if isinstance(it, Variable) else ops.UNIT, resource, it)
        for it in wanted or selection.variables
    )
    triple = Triple(resource, predicate, object_, place, time)
    variables = (resource, predicate, object_, place, time)
    if not resources:
        return replace(query, form="CONSTRUCT", pattern=ops.Values((), ()))
    bound = ops.Filter(ops.Union(resources), Call("BOUND", (resource,)))
    pattern = join(ops.Distinct(ops.Project(bound, (resource,))), ops.Basic((triple,)))
    return replace(
        query, form="CONSTRUCT", pattern=pattern, variables=variables, template=(Quad(triple),)
    )
