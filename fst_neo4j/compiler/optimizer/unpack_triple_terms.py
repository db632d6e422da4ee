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

    def named(node: Any, names: dict[TriplePattern, Variable]) -> Any:
        if not isinstance(node, TriplePattern):
            return map_children(node, lambda it: named(it, names))
        if not isinstance(folded := _folded(node), TriplePattern):
            return folded
        return names.get(node) or names.setdefault(node, Variable(f".term{next(numbers)}"))

    def unpacked(node: Any) -> Any:
        ends: dict[TriplePattern, Variable] = {}
        values: dict[TriplePattern, Variable] = {}

        def plain(it: Any) -> Any:
            it = replace(it, subject=named(it.subject, ends), object=named(it.object, ends))
            return named(it, values)

        match node:
            case ops.Basic(triples):
                node = ops.Basic(tuple(map(plain, triples)))
            case ops.Path():
                node = plain(node)
            case TriplePattern(subject, predicate, object_):
                return Call("TRIPLE", tuple(map(unpacked, (subject, predicate, object_))))
            case _:
                return map_children(node, unpacked)
        node = ops.join(node, *(TripleParts(name, it) for it, name in ends.items()))
        # What a claim says is no vertex, so it can only be cut apart once it is there.
        for it, name in values.items():
            node = ops.Lateral(node, TripleParts(name, it))
        return node

    result: Operator = unpacked(pattern)
    return result


def _folded(slot: Slot) -> Slot:
    match slot:
        case TriplePattern(IRI() | BlankNode() as subject, IRI() as predicate, object_):
            if isinstance(object_ := _folded(object_), Term):
                return TripleTerm(subject, predicate, object_)
    return slot
