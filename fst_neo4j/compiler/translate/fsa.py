"""FSA-SPARQL's pairs (paper 4): `s p (o ?d)` binds the degree to which a triple holds."""

from fst_neo4j.compiler.algebra.expressions import Call, Exists, Variable
from fst_neo4j.compiler.algebra.operators import Basic, Filter, Operator, Slot, Triple, Union
from fst_neo4j.compiler.syntax.parse_tree import Node, wrong
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.vocabulary import FUZZY, LATTICE, RDF, RDFS

NAMESPACES = (FUZZY, LATTICE)
TRUTH = IRI(FUZZY + "truth")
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


def pair(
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
