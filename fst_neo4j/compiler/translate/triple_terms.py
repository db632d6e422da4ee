"""Triple terms where nothing is matched: in an expression, and in VALUES."""

from fst_neo4j.compiler.algebra.expressions import Call, Expression
from fst_neo4j.compiler.syntax.parse_tree import Node, children, kind, position, wrong
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.model.terms import IRI, Term, TripleTerm

QUOTING = ("triple_term", "reified")
_NAMES = ("IRIREF", "PNAME", "NAME", "VAR")


def computed(state: Translation, node: Node) -> Expression:
    if kind(node) not in QUOTING:
        return state.slot(node)
    return Call("TRIPLE", tuple(computed(state, it) for it in _parts(node)), position(node))


def listed(state: Translation, node: Node) -> Term:
    if kind(node) == "VAR":
        raise wrong(node, "VALUES cannot hold a variable", "Build the triple term with BIND.")
    if kind(node) not in QUOTING:
        return state.term(node)
    subject, predicate, object_ = (listed(state, it) for it in _parts(node))
    assert isinstance(subject, IRI) and isinstance(predicate, IRI)
    return TripleTerm(subject, predicate, object_)


def _parts(node: Node) -> list[Node]:
    if kind(node) == "reified":
        raise wrong(
            node, "<< … >> can only stand in a pattern", "Write <<( … )>> for a triple term."
        )
    parts = children(node)
    for part in parts:
        if kind(part) in ("BLANK", "anonymous"):
            raise wrong(part, "a blank node cannot stand here", "Use a variable or an IRI.")
    if kind(parts[0]) not in _NAMES:
        raise wrong(parts[0], "this cannot be the subject of a triple term", "Use an IRI.")
    return parts
