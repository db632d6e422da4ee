"""A malformed track is stored as it is written, like any ill-typed literal, but not in silence."""

from collections.abc import Iterable, Iterator

from fst_neo4j.errors import DataError
from fst_neo4j.literals.track_text import parse_track
from fst_neo4j.model.statements import Addition, Assertion
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.vocabulary import TRACK
from fst_neo4j.store.write.transaction import Write


def malformed_tracks(write: Write, additions: Iterable[Addition]) -> Iterator[str]:
    for graph, it in additions:
        term = it.statement.object if isinstance(it, Assertion) else None
        if isinstance(term, Literal) and term.datatype == TRACK:
            try:
                parse_track(term.lexical, write.graph(graph).effective_crs)
            except DataError as error:
                yield f"A literal was stored without a value, since {error.message}. {error.hint}"
