"""The predicates that also match the pairs for which a relation can be computed."""

from dataclasses import replace

from fst_neo4j.compiler.algebra.operators import Triple
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.functions import canonical_name
from fst_neo4j.geometry import topology
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.vocabulary import GEO, GEOF, STRDFS

_FUNCTIONS = {
    **{GEO + name: GEOF + name for name in topology.GEOSPARQL},
    **{f"{STRDFS}geo{name}": f"{STRDFS}sp{name}" for name in topology.STRDFS},
    **{f"{STRDFS}tim{name}": f"{STRDFS}sp{name}" for name in ("Before", "Now", "After")},
}


def marked(state: Translation, triple: Triple) -> Triple:
    """A pattern that asks for a statement's degree, place or time matches statements only."""
    degrees = (triple.subject_degree, triple.degree, triple.object_degree)
    if state.strict or not isinstance(triple.predicate, IRI) or any(degrees):
        return triple
    function = _FUNCTIONS.get(canonical_name(triple.predicate, state.prefixes))
    return replace(triple, relation=function) if function else triple
