"""A statement's claims on their way into the lists that `storage` describes."""

import base64
import hashlib
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from fst_neo4j.errors import LimitError, quoted
from fst_neo4j.model import evidence
from fst_neo4j.model.calendar import SECOND
from fst_neo4j.model.evidence import Evidence, degree_of, earliest, is_single_and_plain
from fst_neo4j.model.terms import Term
from fst_neo4j.schema.keys import encode
from fst_neo4j.schema.storage import OPEN_DATES, OPEN_TICK, Columns

ANY_SOURCE = "********"
"""Stands for the hashes of more provenances than an index entry should hold."""
_MOST_HASHES = 1000


def fitted(claims: Sequence[Evidence]) -> tuple[Evidence, ...] | None:
    """Pooled claims as a statement can hold them. None if they are too many."""
    if len(claims) > evidence.MOST_CLAIMS:
        claims = evidence.thinned(claims)
    return tuple(claims) if len(claims) <= evidence.MOST_CLAIMS else None


def too_many_claims(triple: Iterable[object]) -> LimitError:
    return LimitError(
        f"the statement {' '.join(map(quoted, triple))} would rest on more than "
        f"{evidence.MOST_CLAIMS:,} claims",
        hint="Give the claims times of their own, which makes them separate statements, "
        "or retract some sources.",
    )


def encode_lists(claims: Sequence[Evidence]) -> list[Any] | None:
    """What the fragment `given_lists` reads, of pooled claims."""
    if is_single_and_plain(claims):
        return None
    degrees, references, provenances, reifiers = zip(*claims, strict=True)
    sources = _encoded(provenances)
    lists = [list(map(float, degrees)), sources, _encoded(reifiers), sources and hashes(sources)]
    if not (dated := next(filter(None, references), None)):
        return lists
    if dated.ticks:
        return [*lists, [it.start if it else -OPEN_TICK for it in references]]
    instants = [it.start if it else OPEN_DATES[0] for it in references]
    return [*lists, [it // SECOND for it in instants], [it % SECOND * 1000 for it in instants]]


def encode_claims(each: Sequence[Sequence[Evidence]]) -> Columns:
    """The columns for the pooled claims of some statements, which may be on different axes."""
    references = [(it.start or 0, it.ticks) if it else None for it in map(earliest, each)]
    return {
        "rhos": [float(degree_of(it)) for it in each],
        "references": [it and (it[0] if it[1] else it[0] // SECOND) for it in references],
        "reference_nanos": [it and (None if it[1] else it[0] % SECOND * 1000) for it in references],
        "lists": list(map(encode_lists, each)),
    }


def hashes(provenances: Iterable[str]) -> str:
    """The property `claim_sources`, from the list of provenances."""
    distinct = dict.fromkeys(filter(None, provenances))
    return " ".join(map(source_hash, distinct)) if len(distinct) <= _MOST_HASHES else ANY_SOURCE


@lru_cache(maxsize=4096)
def source_hash(encoded: str) -> str:
    digest = hashlib.sha256(encoded.encode(errors="surrogatepass")).digest()
    return base64.b32encode(digest[:5]).decode().lower()


def _encoded(terms: Sequence[Term | None]) -> list[str] | None:
    texts = ["" if it is None else encode(it) for it in terms]
    return texts if any(texts) else None
