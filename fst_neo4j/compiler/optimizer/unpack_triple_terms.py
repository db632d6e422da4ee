"""A triple pattern's `<<( s p o )>>` becomes a constant, or a variable with a pattern of its own.

Nothing later knows a `TriplePattern` at the end of a triple, so this is never left out.
"""

from dataclasses import replace
from itertools import count
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import contains, map_children
from fst_neo4j.compiler.algebra.expressions import Call, Variable
from fst_neo4j.compiler.algebra.operators import Operator, Slot, TriplePattern
from fst_neo4j.compiler.algebra.physical import TripleParts
from fst_neo4j.model.terms import IRI, BlankNode, Term, TripleTerm


def unpack_triple_terms(pattern: Operator) -> Operator:
    if not contains(pattern, TriplePattern):
        return pattern
    numbers = count(1)

    def unpacked(node: Any) -> Any:
        terms: dict[TriplePattern, Variable] = {}

        def end(slot: Slot) -> Slot:
            if not isinstance(slot := _folded(slot), TriplePattern):
                return slot
            return terms.get(slot) or terms.setdefault(slot, Variable(f".term{next(numbers)}"))

        def with_ends(it: Any) -> Any:
            return replace(it, subject=end(it.subject), object=end(it.object))

        match node:
            case ops.Basic(triples):
                node = ops.Basic(tuple(map(with_ends, triples)))
            case ops.Path():
                node = with_ends(node)
            case TriplePattern(subject, predicate, object_):
                return Call("TRIPLE", tuple(map(unpacked, (subject, predicate, object_))))
            case _:
                return map_children(node, unpacked)
        return ops.join(node, *(TripleParts(name, it) for it, name in terms.items()))

    result: Operator = unpacked(pattern)
    return result


def _folded(slot: Slot) -> Slot:
    match slot:
        case TriplePattern(IRI() | BlankNode() as subject, IRI() as predicate, object_):
            if isinstance(object_ := _folded(object_), Term):
                return TripleTerm(subject, predicate, object_)
    return slot
