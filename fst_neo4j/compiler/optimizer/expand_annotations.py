"""An annotation pattern matches the claims of statements, as well as the stored reifiers.

A claim's `fst:` properties are no stored triples. This finds the patterns that ask for them, and
makes them patterns for claims. Right answers depend on it, so it is never left out.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import map_children
from fst_neo4j.compiler.algebra.expressions import Call, Exists, Variable
from fst_neo4j.compiler.algebra.operators import (
    Basic,
    ClaimPattern,
    Operator,
    Slot,
    Triple,
    TriplePattern,
)
from fst_neo4j.compiler.algebra.reifier_patterns import (
    is_annotated_by,
    is_claim_property,
    reifiers_in,
    triples_in,
)
from fst_neo4j.model.terms import TripleTerm
from fst_neo4j.model.vocabulary import CLAIM_PLACE, CLAIM_TIME, REIFIES

_Known = Mapping[Slot, TriplePattern | None]
"""The reifiers that are bound around a pattern, each with its triple if that is bound too."""


def expand_annotations(pattern: Operator) -> Operator:
    if not (reifiers := reifiers_in(triples := triples_in(pattern))):
        return pattern
    read = {it.subject for it in triples if it.subject in reifiers and _may_read(it)}
    expanded: Operator = _Expansion(read).of(pattern, {})
    return expanded


def _may_read(triple: Triple) -> bool:
    return is_claim_property(triple.predicate) or isinstance(triple.predicate, Variable)


def _bound_by(operator: Operator) -> dict[Slot, TriplePattern | None]:
    match operator:
        case Basic(triples):
            return {
                it.subject: it.object if isinstance(it.object, TriplePattern) else None
                for it in triples
                if it.predicate == REIFIES
            }
        case ops.Join(operands):
            return {key: it for operand in operands for key, it in _bound_by(operand).items()}
        case ops.LeftJoin(left, right) | ops.Lateral(left, right):
            return dict.fromkeys(_bound_by(right)) | _bound_by(left)
        case ops.Filter(operand) | ops.Extend(operand) | ops.Minus(operand):
            return _bound_by(operand)
        case ops.Project(operand, variables):
            return {it: None for it in _bound_by(operand) if it in variables}
    return dict.fromkeys(reifiers_in(triples_in(operator)))


class _Expansion:
    def __init__(self, read: set[Slot]) -> None:
        self._read, self._numbers = read, count(1)

    def of(self, node: Any, known: _Known) -> Any:
        match node:
            case Basic() | ops.Join():
                return ops.join(*self._group(node, {**known, **_bound_by(node)}))
            case ops.LeftJoin(left) | ops.Lateral(left) | ops.Minus(left) | ops.Unary(left):
                if isinstance(node, ops.Project):
                    known = {it: None for it in known if it in node.variables}
                inner = {**known, **_bound_by(left)}
                return map_children(node, lambda it: self.of(it, known if it is left else inner))
        return map_children(node, lambda it: self.of(it, known))

    def _group(self, node: Basic | ops.Join, known: _Known) -> Iterator[Operator]:
        operands = node.operands if isinstance(node, ops.Join) else (node,)
        triples = [it for part in operands if isinstance(part, Basic) for it in part.triples]
        replaced: dict[Triple, list[Operator]] = {}
        for it in triples:
            if it.predicate == REIFIES:
                self._annotation(it, triples, replaced)
        for part in operands:
            if not isinstance(part, Basic):
                yield self.of(part, known)
                continue
            for it in part.triples:
                if it in replaced:
                    yield from replaced[it]
                    replaced[it] = []
                elif it.subject in known and _may_read(it):
                    yield self._reading(it, known[it.subject])
                else:
                    yield Basic((it,))

    def _annotation(
        self, reifying: Triple, triples: list[Triple], replaced: dict[Triple, list[Operator]]
    ) -> None:
        """Notes what takes the places of its triples."""
        reifier = reifying.subject
        about = [it for it in triples if it.subject == reifier and it.predicate != REIFIES]
        asked = [it for it in about if is_claim_property(it.predicate)]
        twin = next((it for it in triples if is_annotated_by(it, reifying)), None)
        if not (twin or reifier in self._read):
            return
        term = reifying.object
        quoted = self._parts_of(term)
        stored = replace(reifying, object=quoted)
        says = tuple((it.predicate, it.object) for it in asked if is_claim_property(it.predicate))
        claim = ClaimPattern(reifier, says, is_written=not asked)
        matched = twin or replace(_triple(quoted), statement=reifying.statement)
        found: Operator = Basic((_with_claim(matched, claim),))
        # A reifier with other properties has a stored triple, by which a join can start from it.
        if not all(map(_may_read, about)):
            found = ops.join(found, Basic((replace(stored, crisp=True),)))
        if not asked:
            is_claim = Exists(Basic((replace(_triple(quoted), claim=claim, crisp=True),)))
            others = Basic((twin, stored) if twin else (stored,))
            found = ops.Union((found, ops.Filter(others, Call("!", (is_claim,)))))
        if not isinstance(term, TriplePattern | TripleTerm):
            whole = Call("TRIPLE", (quoted.subject, quoted.predicate, quoted.object))
            is_it = ops.Filter(found, Call("SAMETERM", (whole, term)))
            found = ops.Extend(found, term, whole) if isinstance(term, Variable) else is_it
        for it in (reifying, *asked):
            replaced.setdefault(it, [])
        replaced.setdefault(twin or reifying, []).append(found)

    def _parts_of(self, term: Slot | None) -> TriplePattern:
        if isinstance(term, TriplePattern | TripleTerm):
            return TriplePattern(term.subject, term.predicate, term.object)
        number = next(self._numbers)
        return TriplePattern(*(Variable(f".claim{number}{it}") for it in "spo"))

    def _reading(self, triple: Triple, quoted: TriplePattern | None) -> Operator:
        """A property of a reifier that another pattern matches, and gives its degree."""
        assert isinstance(triple.predicate, Variable) or is_claim_property(triple.predicate)
        is_any = isinstance(triple.predicate, Variable)
        claim = ClaimPattern(
            triple.subject, ((triple.predicate, triple.object),), is_written=is_any
        )
        claims = Basic((replace(_triple(self._parts_of(quoted)), claim=claim, crisp=True),))
        return ops.Union((claims, Basic((triple,)))) if is_any else claims


def _triple(quoted: TriplePattern) -> Triple:
    return Triple(quoted.subject, quoted.predicate, quoted.object)


def _with_claim(triple: Triple, claim: ClaimPattern) -> Triple:
    """In its own slots, the planner can seek a place or a time."""
    asked = {name: it for name, it in claim.says if isinstance(it, Variable)}
    place = asked.get(CLAIM_PLACE) if triple.place is None else triple.place  # type: ignore[call-overload]
    time = asked.get(CLAIM_TIME) if triple.time is None else triple.time  # type: ignore[call-overload]
    return replace(triple, place=place, time=time, claim=claim, relation=None)
