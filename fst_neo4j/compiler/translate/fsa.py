"""FSA-SPARQL's pairs (paper 4): `s p (o ?d)` binds the degree to which a triple holds."""

from fst_neo4j.compiler.algebra.expressions import Call, Exists, Variable
from fst_neo4j.compiler.algebra.operators import Basic, Filter, Operator, Slot, Triple, Union
from fst_neo4j.compiler.syntax.parse_tree import Node, children, kind, wrong
from fst_neo4j.compiler.translate.fsa_aggregates import weighing
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.errors import DataError
from fst_neo4j.model.degrees import as_degree
from fst_neo4j.model.terms import IRI, Literal
from fst_neo4j.model.vocabulary import FUZZY, LATTICE, RDF, RDFS

NAMESPACES = (FUZZY, LATTICE)
TRUTH = IRI(FUZZY + "truth")
UNREAD_PAIR = "list"
"""It names the cells of a list that would be a pair if the query mentioned `f:`."""
_ITEM = IRI(FUZZY + "item")
_TYPE = IRI(FUZZY + "type")
_ON_PROPERTY = IRI(FUZZY + "onProperty")
# The helper node of these points at the object with the standard predicate, and not with f:item.
_STANDARD = {
    _TYPE: IRI(RDF + "type"),
    IRI(FUZZY + "subClassOf"): IRI(RDFS + "subClassOf"),
    IRI(FUZZY + "subPropertyOf"): IRI(RDFS + "subPropertyOf"),
}


def has_pairs(state: Translation) -> bool:
    """Whether the request declares or uses one of the two namespaces."""
    if state.strict:
        return False
    written = (
        state.prefixes.get(token.partition(":")[0], "") if token.type == "PNAME" else token[1:]
        for token in state.tokens
        if token.type in ("PNAME", "IRIREF")
    )
    return any(it.startswith(NAMESPACES) for it in (*state.declared, *written))


def is_like_a_pair(state: Translation, node: Node, predicate: object) -> bool:
    """Whether it ends in a degree. After `f:type` and its like, any number is meant as one."""
    items = children(node) if kind(node) in ("collection", "pair") and not state.strict else []
    if len(items) not in (2, 3) or kind(items[-1]) not in ("VAR", "NUMBER", "SIGNED_NUMBER"):
        return False
    if kind(items[-1]) == "VAR" or kind(node) == "pair" or predicate in _STANDARD:
        return True
    return " " not in str(items[-1]) and 0 <= float(str(items[-1])) <= 1


def refuse_in_template(state: Translation, node: Node, predicate: object) -> None:
    """It would be written as a list, which no pair matches."""
    if is_like_a_pair(state, node, predicate) and (kind(node) == "pair" or predicate in _STANDARD):
        raise wrong(
            node,
            "a template cannot hold a pair",
            "Put the degree before the predicate, as in ?film 0.7/rdf:type ex:Thriller.",
        )


def pair(
    state: Translation, node: Node, subject: Slot, predicate: IRI | Variable, items: list[Slot]
) -> Operator:
    """A constant degree matches by value, whatever the datatype of the stored one."""
    *terms, degree = items
    if isinstance(degree, Variable):
        return weighing(state, _pair(state, node, subject, predicate, items), degree)
    if isinstance(degree, Literal):
        try:
            as_degree(degree.lexical)
        except DataError as error:
            raise wrong(children(node)[-1], error.message, error.hint) from None
    stored = state.fresh("degree")
    any_degree = _pair(state, node, subject, predicate, [*terms, stored])
    return weighing(state, Filter(any_degree, Call("=", (stored, degree))), stored)


def _pair(
    state: Translation, node: Node, subject: Slot, predicate: IRI | Variable, items: list[Slot]
) -> Operator:
    """The union of the paper's encoding and of a stored statement's own degree."""
    *described, object_, degree = items
    standard = _STANDARD.get(predicate) if isinstance(predicate, IRI) else None
    helper = state.fresh("helper")
    encoding = [
        Triple(subject, predicate, helper),
        Triple(helper, standard or _ITEM, object_),
        Triple(helper, TRUTH, degree),
    ]
    if described:
        if predicate != _TYPE:
            raise wrong(
                node, "only f:type takes (property class ?degree)", "Write (object ?degree)."
            )
        return Basic((*encoding, Triple(helper, _ON_PROPERTY, described[0])))
    stored = Triple(subject, standard or predicate, object_, degree=degree, crisp=True)
    no_helpers = tuple(
        Call("!", (Exists(Basic((Triple(end, TRUTH, state.fresh("truth"), crisp=True),))),))
        for end in (subject, object_)
    )
    return Union((Basic(tuple(encoding)), Filter(Basic((stored,)), Call("&&", no_helpers))))
