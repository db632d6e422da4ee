"""Warns of the helper nodes of FSA-SPARQL's encoding (paper 4) that have no usable degree."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from fst_neo4j.errors import quoted
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.report import counted
from fst_neo4j.literals.meanings import NUMBERS, meaning
from fst_neo4j.model.terms import IRI, ntriples
from fst_neo4j.model.vocabulary import FUZZY

_TRUTH = FUZZY + "truth"
_LEADING_TO_ONE = {FUZZY + name for name in ("type", "subClassOf", "subPropertyOf")}
_LEAVING_ONE = {FUZZY + name for name in ("item", "onProperty")}
# So that memory stays bounded.
_REMEMBERED = 1_000_000


def has_helpers(predicates: Collection[str]) -> bool:
    return any(it in predicates for it in (_TRUTH, *_LEADING_TO_ONE, *_LEAVING_ONE))


def checking_helpers(quads: Iterable[Any], name: str, load: LoadContext) -> Iterator[Any]:
    """Passes the quads on."""
    lacking: dict[Any, str | None] = {}
    """For each helper node, a clue to where it is. None once it has a truth."""
    wrong, example = 0, None
    for quad in quads:
        graph, subject, predicate, object_ = quad
        if predicate == _TRUTH:
            if len(lacking) < _REMEMBERED or (graph, subject) in lacking:
                lacking[graph, subject] = None
            kind, value = meaning(object_)
            if kind not in NUMBERS or not 0 <= value <= 1:
                wrong, example = wrong + 1, example or getattr(object_, "lexical", object_)
        elif len(lacking) < _REMEMBERED:
            if predicate in _LEADING_TO_ONE:
                lacking.setdefault((graph, object_), _clue(object_, "of", subject))
            elif predicate in _LEAVING_ONE:
                lacking.setdefault((graph, subject), _clue(subject, "for", object_))
        yield quad
    if wrong:
        load.warn(
            f"{name} has {counted(wrong, 'f:truth value')}, such as {quoted(example)}, that a "
            "degree cannot be. Give each helper node a number from 0 to 1."
        )
    if clues := list(filter(None, lacking.values())):
        load.warn(
            f"{name} has {counted(len(clues), 'helper node')} with no f:truth, such as {clues[0]}. "
            "No pair matches such a node. Give it its degree."
        )


def _clue(helper: Any, word: str, other: Any) -> str:
    if isinstance(helper, IRI):
        return quoted(helper, 200)
    return f"the one {word} {quoted(ntriples(other), 200)}"
