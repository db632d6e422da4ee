"""An annotation pattern matches the claims of statements, as well as the stored reifiers.

A claim's `fst:` properties are no stored triples. This finds the patterns that ask for them, and
makes them patterns for claims. Right answers depend on it, so it is never left out.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain, count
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
    as_quoted,
    is_claim_property,
    reifiers_in,
    triples_in,
)
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model.terms import IRI, TRUE, TripleTerm
from fst_neo4j.model.vocabulary import CLAIM_PLACE, CLAIM_TIME, REIFIES
from fst_neo4j.schema.catalog import Catalog

_Known = Mapping[Slot, TriplePattern | None]
"""The reifiers that are bound around a pattern, each with its triple if that is bound too."""


def expand_annotations(pattern: Operator, catalog: Catalog) -> Operator:
    if not (reifiers := reifiers_in(triples := triples_in(pattern))):
        return pattern
    read = {it.subject for it in triples if it.subject in reifiers and _may_read(it)}
    expanded: Operator = _Expansion(read, catalog).of(pattern, {})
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


@dataclass(frozen=True)
class _Annotation:
    """With `is_stored`, a join can start from the reifier, and reach the triple by its term."""

    reifying: Triple
    quoted: TriplePattern
    twin: Triple | None
    """The annotated triple, if the pattern asserts it."""

    def claims(self, asked: list[Triple], *, is_stored: bool) -> Operator:
        """The claims that have these `fst:` properties."""
        says: Any = tuple((it.predicate, it.object) for it in asked)
        is_written = not asked or any(isinstance(it.predicate, Variable) for it in asked)
        own = self.twin or replace(_triple(self.quoted), statement=self.reifying.statement)
        # In the triple's own slots, the planner can seek a place or a time.
        variables = {name: it for name, it in says if isinstance(it, Variable)}
        matched = replace(
            own,
            place=variables.get(CLAIM_PLACE) if own.place is None else own.place,
            time=variables.get(CLAIM_TIME) if own.time is None else own.time,
            claim=ClaimPattern(self.reifying.subject, says, is_written),
            relation=None,
        )
        return Basic((matched, self.reifying) if is_stored else (matched,))

    def every(self, mark: Variable, *, is_stored: bool) -> Operator:
        """The claims, and the stored reifiers that are none."""
        claim = ClaimPattern(self.reifying.subject, is_written=True)
        unseen = replace(_triple(self.quoted), claim=claim, crisp=True)
        is_no_claim = Call("!", (Exists(Basic((unseen,))),))
        claims, stored = self.claims([], is_stored=False), Basic((self.reifying,))
        bare = Basic((self.twin,) if self.twin else ())
        if not is_stored:
            return ops.Union((claims, ops.Filter(ops.join(bare, stored), is_no_claim)))
        either = ops.join(ops.Union((ops.Extend(claims, mark, TRUE), bare)), stored)
        return ops.Filter(either, Call("||", (Call("BOUND", (mark,)), is_no_claim)))


class _Expansion:
    def __init__(self, read: set[Slot], catalog: Catalog) -> None:
        self._read, self._catalog, self._numbers = read, catalog, count(1)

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
        replaced: dict[Triple, list[Operator]] = defaultdict(list)
        for it in triples:
            if it.predicate == REIFIES:
                self._annotation(it, triples, replaced)
        for part in operands:
            if not isinstance(part, Basic):
                yield self.of(part, known)
                continue
            for it in part.triples:
                if replaced.get(it):
                    yield replaced[it].pop(0)
                elif it.subject in known and _may_read(it):
                    yield self._reading(it, known[it.subject])
                else:
                    yield Basic((it,))
        # One triple may have several annotations.
        yield from chain.from_iterable(replaced.values())

    def _annotation(
        self, reifying: Triple, triples: list[Triple], replaced: dict[Triple, list[Operator]]
    ) -> None:
        """Notes what takes the places of its triples."""
        reifier, term = reifying.subject, reifying.object
        twin = next((it for it in triples if as_quoted(it) == term), None)
        if not (twin or reifier in self._read):
            return
        about = [it for it in triples if it.subject == reifier]
        asked = [it for it in about if is_claim_property(it.predicate)]
        listing = [it for it in about if isinstance(it.predicate, Variable)][:1]
        quoted = self._parts_of(term)
        annotation = _Annotation(replace(reifying, object=quoted), quoted, twin)
        is_stored = any(self._is_of_blanks(it.predicate) for it in about if it not in asked)
        if asked:
            found = annotation.claims(asked, is_stored=is_stored)
        else:
            found = annotation.every(self._fresh("is"), is_stored=is_stored)
        if listing:
            own = annotation.claims([*asked, *listing], is_stored=is_stored)
            found = ops.Union((own, ops.join(found, Basic(tuple(listing)))))
        if not isinstance(term, TriplePattern | TripleTerm):
            whole = Call("TRIPLE", (quoted.subject, quoted.predicate, quoted.object))
            is_it = ops.Filter(found, Call("SAMETERM", (whole, term)))
            found = ops.Extend(found, term, whole) if isinstance(term, Variable) else is_it
        first, *others = filter(None, (twin, reifying, *asked, *listing))
        replaced[first].append(found)
        for it in others:
            replaced[it].append(ops.UNIT)

    def _is_of_blanks(self, predicate: object) -> bool:
        """A blank reifier with other properties has its `rdf:reifies` stored. An IRI may not."""
        if not isinstance(predicate, IRI) or predicate == REIFIES:
            return False
        profiles = (it.predicates.get(predicate) for it in self._catalog.graphs.values())
        return all(Kind.IRI not in it.subjects.kinds for it in profiles if it)

    def _fresh(self, part: str) -> Variable:
        return Variable(f".claim{next(self._numbers)}{part}")

    def _parts_of(self, term: Slot | None) -> TriplePattern:
        if isinstance(term, TriplePattern | TripleTerm):
            return TriplePattern(term.subject, term.predicate, term.object)
        return TriplePattern(*map(self._fresh, "spo"))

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
