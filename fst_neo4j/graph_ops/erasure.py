"""Takes claims out of a graph, with what their reifiers said and whatever rested on them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence

from fst_neo4j.literals.inheritance import following
from fst_neo4j.model.evidence import Evidence
from fst_neo4j.model.statements import Assertion
from fst_neo4j.model.terms import Term, TripleTerm
from fst_neo4j.model.vocabulary import REIFIES
from fst_neo4j.schema.keys import decode, key, key_of
from fst_neo4j.store.pages import chunks
from fst_neo4j.store.stored_claims import StoredClaims
from fst_neo4j.store.stored_labels import Triple, label_predicates
from fst_neo4j.store.write.batch_insert import keyed
from fst_neo4j.store.write.label_changes import LabelChanges, follow_labels
from fst_neo4j.store.write.pooling import STATEMENTS_PER_STEP, Held, Pooler
from fst_neo4j.store.write.relabelling import Relabeller
from fst_neo4j.store.write.staging import StagedGraph
from fst_neo4j.store.write.transaction import Write

Use = tuple[str, Triple]
"""A reifier's key, and the triple of a claim that has it."""


def uses_among(staged: StagedGraph, triples: Iterable[Triple]) -> set[Use]:
    found: set[Use] = set()
    for some in chunks(list(set(triples))):
        [(rows,)] = staged.read("evidence/reifiers_of", batch={"triples": list(map(list, some))})
        found.update((key_of(it), some[i]) for i, reifiers in rows for it in reifiers if it)
    return found


class Erasure:
    """It keeps the entry of `staged` up to date. Recording that is left to the caller."""

    def __init__(self, write: Write, staged: StagedGraph) -> None:
        self._write, self._staged, self._pooler = write, staged, Pooler(write.catalog)
        self.changed: Counter[str] = Counter()
        self.removed: Counter[str] = Counter()
        """The statements, by type."""
        self.claims_removed = self.vertices_removed = self.vertices_changed = self.relabelled = 0
        self._dropped: list[Use] = []
        self._placed_ends: set[str] = set()
        self._labels = LabelChanges()
        self._listing_marks: set[Triple] = set()

    def revise(self, ids: list[str], claims_of: Callable[[Assertion], Sequence[Evidence]]) -> None:
        """A statement that is given no claim is deleted. `forget_reifiers` has to follow."""
        staged = self._staged
        stored = StoredClaims(staged.reader, self._write.catalog, staged.entry)
        labelling = label_predicates(staged.entry)
        for some in chunks(ids, STATEMENTS_PER_STEP):
            changed, gone, ends = [], [], set[str]()
            for element, it in zip(some, stored.statements(some), strict=True):
                if (claims := tuple(claims_of(it))) == it.claims:
                    continue
                subject, type_name, object_ = triple = self._triple(*it.statement[:3])
                erased = set(it.claims).difference(claims)
                self.claims_removed += len(erased)
                self._dropped += ((key(claim.reifier), triple) for claim in erased if claim.reifier)
                (self.changed if claims else self.removed)[type_name] += 1
                if it.statement.predicate in labelling:
                    self._labels.subjects.add(subject)
                if "; " in getattr(it, "inherited", ""):
                    self._listing_marks.add(triple)
                if claims:
                    changed.append(Held(element, staged.entry.id, type_name, claims))
                    continue
                gone.append(element)
                ends |= {subject, object_}
                self._labels.thinned.add(it.statement.predicate)
                if it.statement.place:
                    self._placed_ends.add(object_)
            self._pooler.store(staged.run, changed)
            if gone:
                staged.run("labels/delete", batch={"ids": gone})
                self._remove_bare(ends)
        self._pooler.cover(staged)

    def forget_reifiers(self, dropped: Iterable[Use] = ()) -> None:
        """Erase the statements about each reifier that has lost its last claim.

        One that has another claim only stops reifying the triples where it has none.
        """
        self._dropped += dropped
        while self._dropped:
            some = self._dropped[-STATEMENTS_PER_STEP:]
            del self._dropped[-STATEMENTS_PER_STEP:]
            self.revise(self._unwanted(set(some)), lambda _: ())

    def _unwanted(self, dropped: set[Use]) -> list[str]:
        keys = list({reifier for reifier, _ in dropped})
        [(rows,)] = self._staged.read("evidence/about", batch={"keys": keys})
        reifying = self._write.catalog.types.get(REIFIES)
        about: dict[str, dict[str, Triple | None]] = defaultdict(dict)
        for reifier, element, type_name, object_ in rows:
            about[reifier][element] = None
            if type_name == reifying and isinstance(term := decode(object_), TripleTerm):
                about[reifier][element] = self._triple(term.subject, term.predicate, term.object)
        triples = [triple for reifier, triple in dropped if reifier in about]
        triples += (it for own in about.values() for it in own.values() if it)
        uses = uses_among(self._staged, triples)
        in_use, unused = {reifier for reifier, _ in uses}, dropped - uses
        return [
            element
            for reifier, own in about.items()
            for element, triple in own.items()
            if reifier not in in_use or (reifier, triple) in unused
        ]

    def renew_marks(self) -> None:
        """If claims went from all of a triple's statements, its marks must not list them."""
        if triples := sorted(self._listing_marks):
            relabeller = Relabeller(self._write, self._staged)
            relabeller.rewrite(triples, following, relabeller.stored.extents_for(triples))

    def finish(self) -> None:
        """Let places and labels follow."""
        staged = self._staged
        for keys in chunks(sorted(self._placed_ends)):
            batch = {"keys": keys, "thinned": True}
            self.vertices_changed += staged.run("load/derive_places", batch=batch)[0][0]
        if self._labels.subjects or self._labels.thinned:
            relabeller = follow_labels(self._write, staged, self._labels)
            self.relabelled = relabeller.statements_changed
            # The place that a label gave has kept its resource until now.
            unplaced = self._remove_bare(self._labels.subjects)
            self.vertices_changed += max(relabeller.vertices_changed - unplaced, 0)
        self._write.outdate(staged.entry, self.changed + self.removed)

    def _remove_bare(self, keys: Iterable[str]) -> int:
        vertices = [(self._staged.entry.id, it) for it in sorted(keys)]
        removed: int = sum(
            self._staged.run("update/delete_bare_vertices", batch=keyed(some))[0][0]
            for some in chunks(vertices)
        )
        self.vertices_removed += removed
        return removed

    def _triple(self, subject: Term, predicate: str, object_: Term) -> Triple:
        return key(subject), self._write.catalog.types.get(predicate, ""), key(object_)
