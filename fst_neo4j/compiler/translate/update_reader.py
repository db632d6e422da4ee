"""The operations of SPARQL Update."""

from dataclasses import replace

from lark import Tree

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import in_scope, mentioned, walk
from fst_neo4j.compiler.algebra.forms import (
    Clear,
    Create,
    Load,
    Modify,
    Operation,
    Quad,
    Query,
    Sources,
    Transfer,
)
from fst_neo4j.compiler.algebra.operators import Operator
from fst_neo4j.compiler.algebra.reifier_patterns import (
    asks_for_degrees,
    is_claim_property,
    reifiers_in,
    triples_in,
)
from fst_neo4j.compiler.syntax.parse_tree import Branch, Node, child, children, keyword, kind, wrong
from fst_neo4j.compiler.translate import furql
from fst_neo4j.compiler.translate.query_reader import (
    query_over,
    read_logic,
    read_template,
    template_as_pattern,
)
from fst_neo4j.compiler.translate.select_reader import SelectReader
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.model.terms import IRI, BlankNode, Literal, TripleTerm


def translate_operation(state: Translation, node: Node) -> Operation:
    furql.check_definitions(state)
    state.graded = False
    read_logic(state, node)
    state.begin_blank_scope()
    silent = child(node, "silent") is not None
    parts = [part for part in children(node) if kind(part) != "silent"]
    match kind(node):
        case "insert_data":
            return Modify((), _data(state, parts[0]))
        case "delete_data":
            return Modify(_deletable(parts[0], _data(state, parts[0])), ())
        case "delete_where":
            quads = _deletable(parts[0], _quads(state, parts[0]), allow_degree_variables=True)
            return Modify(quads, (), _where(state, node, template_as_pattern(state, quads), quads))
        case "modify":
            return _modify(state, node)
        case "load":
            return Load(state.iri(parts[0]), _graph(state, parts[1]) if parts[1:] else None, silent)
        case "clear":
            target = (
                keyword(parts[1]) if kind(parts[1]) == "graph_set" else state.graph_name(parts[1])
            )
            return Clear(target, keyword(parts[0]) == "DROP", silent)
        case "create":
            return Create(state.graph_name(parts[0]), silent)
    return Transfer(keyword(parts[0]), _graph(state, parts[1]), _graph(state, parts[2]), silent)


def _graph(state: Translation, node: Node) -> IRI | None:
    return None if kind(node) == "default" else state.graph_name(node)


def _modify(state: Translation, node: Node) -> Modify:
    named = child(node, "with_graph")
    graph = state.graph_name(children(named)[0]) if named else None
    delete, insert = (
        tuple(
            replace(quad, graph=quad.graph or graph)
            for clause in children(node, name)
            for quad in _quads(state, children(clause)[0])
        )
        for name in ("delete", "insert")
    )
    if clause := child(node, "delete"):
        _deletable(clause, delete)
    pattern = SelectReader(state).patterns.group(children(node, "group")[0])
    where = _where(state, node, pattern, delete + insert)
    _keep_claims(node, delete, pattern)
    if graph and not where.sources:
        where = replace(where, sources=Sources((graph,), None))
    return Modify(delete, insert, where)


def _where(state: Translation, node: Node, pattern: Operator, quads: tuple[Quad, ...]) -> Query:
    pattern = SelectReader(state).patterns.filtered(pattern, children(node, "modifiers")[0])
    scope = in_scope(pattern)
    state.graded |= asks_for_degrees(pattern)
    variables = tuple(variable for variable in mentioned(quads) if variable in scope)
    query = query_over(state, node, child(node, "usings") or Tree("usings", []))
    return replace(query, pattern=ops.Project(pattern, variables), variables=variables)


def _quads(state: Translation, node: Node) -> tuple[Quad, ...]:
    quads = [Quad(triple) for triple in read_template(state, node)]
    for block in children(node, "graph_template"):
        name, template = children(block)
        graph = SelectReader(state).patterns.graph(name)
        quads += [Quad(triple, graph) for triple in read_template(state, template)]
    return tuple(quads)


def _data(state: Translation, node: Node) -> tuple[Quad, ...]:
    assert isinstance(node, Tree)
    block: Branch = node
    for token in block.scan_values(lambda it: kind(it) in ("VAR", "BLANK")):
        if token.type == "VAR" and token[1:] not in state.params:
            raise wrong(token, "a data block cannot hold a variable", "Use the form with WHERE.")
        if token.type == "BLANK":
            scope = state.blank_scopes.setdefault(token[2:], state.blank_scope)
            if scope != state.blank_scope:
                raise wrong(token, f"{token} is used in two operations", "Merge them into one.")
    quads = _quads(state, node)
    for triple in (it for it in walk(quads) if isinstance(it, ops.Triple | ops.TriplePattern)):
        if isinstance(triple.subject, ops.TriplePattern | TripleTerm):
            hint = "To speak of a triple, write << … >> without the round brackets."
            raise wrong(node, "a triple term can only be an object", hint)
        if isinstance(triple.subject, Literal) or not isinstance(triple.predicate, IRI):
            raise wrong(
                node, "a literal can only be an object", "In params, pass a name as an IRI."
            )
    return quads


def _keep_claims(node: Node, deleted: tuple[Quad, ...], pattern: Operator = ops.UNIT) -> None:
    """Deleting an annotated triple would take the claims of all the other sources with it."""
    reifiers = reifiers_in(triples_in((deleted, pattern)))
    if any(
        is_claim_property(it.predicate) and it.subject in reifiers for it in triples_in(deleted)
    ):
        raise wrong(
            node,
            "DELETE cannot remove a claim's fst: properties",
            "`retract` erases the claims of a source, and a later claim of degree 0 withdraws one. "
            "To delete the whole statement, leave its annotation out of the template.",
        )


def _deletable(
    node: Node, quads: tuple[Quad, ...], *, allow_degree_variables: bool = False
) -> tuple[Quad, ...]:
    _keep_claims(node, quads)
    for triple in (quad.triple for quad in quads):
        # A blank node that came as a parameter names a stored one, and may be deleted.
        for end in walk((triple.subject, triple.object)):
            if isinstance(end, BlankNode) and end.label.startswith(".r"):
                hint = "Name the reifier, as in ?s ?p ?o ~ ?r {| … |}."
                raise wrong(node, "DELETE cannot hold a blank reifier", hint)
            if isinstance(end, BlankNode) and end.label[0] == ".":
                raise wrong(node, "DELETE cannot hold a blank node", "Match it with a variable.")
        degrees = (triple.subject_degree, triple.degree, triple.object_degree)
        if any(isinstance(it, Literal) or (it and not allow_degree_variables) for it in degrees):
            raise wrong(
                node,
                "DELETE takes no degree",
                "Select by degree in WHERE instead, as in ?r/ex:p with FILTER (?r < 0.5).",
            )
    return quads
