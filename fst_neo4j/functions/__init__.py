"""What every function means, in Python.

This is the reference: it folds constants, and it is what a client step runs. Each module ends in a
table of its functions. `compiler.lowering.functions` holds the Cypher for the cases that Cypher can
do exactly.
"""

from collections.abc import Mapping

from fst_neo4j.functions import (
    aggregates,
    amounts,
    arithmetic,
    blur_functions,
    casts,
    comparisons,
    connectives,
    mathematics,
    strings,
    term_functions,
    track_functions,
)
from fst_neo4j.functions.library import Environment, Function, Undefined, by_name
from fst_neo4j.functions.space import geosparql, relations
from fst_neo4j.functions.time import dates, interval_functions, time_functions
from fst_neo4j.model.vocabulary import FST, STRDFS

__all__ = [
    "AGGREGATES",
    "BY_IRI",
    "FUNCTIONS",
    "Environment",
    "Function",
    "Undefined",
    "canonical_name",
]

FUNCTIONS = by_name(
    amounts.FUNCTIONS,
    arithmetic.FUNCTIONS,
    blur_functions.FUNCTIONS,
    casts.FUNCTIONS,
    comparisons.FUNCTIONS,
    connectives.FUNCTIONS,
    dates.FUNCTIONS,
    geosparql.FUNCTIONS,
    interval_functions.FUNCTIONS,
    mathematics.FUNCTIONS,
    relations.FUNCTIONS,
    strings.FUNCTIONS,
    term_functions.FUNCTIONS,
    time_functions.FUNCTIONS,
    track_functions.FUNCTIONS,
)
AGGREGATES = by_name(aggregates.AGGREGATES, geosparql.AGGREGATES, track_functions.AGGREGATES)
"""Each takes the values of a group as its arguments."""

# These change how the query is read, and are not only called.
_NO_IRI = ("CERTAINLY", "DEGREE", "TIME")
BY_IRI = {
    FST + name.lower(): name
    for name, function in (*FUNCTIONS.items(), *AGGREGATES.items())
    if function.extension and ":" not in name and name not in _NO_IRI
}


def canonical_name(iri: str, prefixes: Mapping[str, str]) -> str:
    """The name in the tables. A function with a bare word of ours also has an `fst:` IRI.

    The papers give stRDFS no IRI, so its functions go by whichever is bound to `strdfs:`.
    """
    if iri.startswith(FST):
        return BY_IRI.get(iri.lower(), str(iri))
    namespace = prefixes.get("strdfs", STRDFS)
    return STRDFS + iri[len(namespace) :] if iri.startswith(namespace) else str(iri)
