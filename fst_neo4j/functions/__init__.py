"""What every function means, in Python.

This is the reference: it folds constants, and it is what a client step runs. Each module ends in a
table of its functions. `compiler.lowering.functions` holds the Cypher for the cases that Cypher can
do exactly.
"""

from collections.abc import Mapping

from fst_neo4j.functions import (
    aggregates,
    casts,
    comparisons,
    connectives,
    dates,
    numbers,
    strings,
    term_functions,
    time_functions,
)
from fst_neo4j.functions.library import Environment, Function, Undefined, by_name
from fst_neo4j.functions.space import geosparql, relations
from fst_neo4j.model.vocabulary import STRDFS

__all__ = ["AGGREGATES", "FUNCTIONS", "Environment", "Function", "Undefined", "canonical_name"]

FUNCTIONS = by_name(
    casts.FUNCTIONS,
    comparisons.FUNCTIONS,
    connectives.FUNCTIONS,
    dates.FUNCTIONS,
    geosparql.FUNCTIONS,
    numbers.FUNCTIONS,
    relations.FUNCTIONS,
    strings.FUNCTIONS,
    term_functions.FUNCTIONS,
    time_functions.FUNCTIONS,
)
AGGREGATES = by_name(aggregates.AGGREGATES, geosparql.AGGREGATES)
"""Each takes the values of a group as its arguments."""


def canonical_name(iri: str, prefixes: Mapping[str, str]) -> str:
    """The papers give stRDFS no IRI, so its functions go by whichever is bound to `strdfs:`."""
    namespace = prefixes.get("strdfs", STRDFS)
    return STRDFS + iri[len(namespace) :] if iri.startswith(namespace) else str(iri)
