"""What every function means, in Python.

This is the reference: it folds constants, and it is what a client step runs. `lowering.native`
holds the Cypher for the cases that Cypher can do exactly.
"""

from collections.abc import Mapping

from fst_neo4j.functions import (
    aggregates,
    casts,
    comparisons,
    connectives,
    dates,
    numbers,
    space,
    strings,
    term_functions,
    time_functions,
)
from fst_neo4j.functions.library import AGGREGATES, FUNCTIONS, Environment, Function, Undefined
from fst_neo4j.model.vocabulary import STRDFS

__all__ = ["AGGREGATES", "FUNCTIONS", "Environment", "Function", "Undefined", "canonical_name"]

# Importing a module enters its functions in the table.
_MODULES = (
    aggregates,
    casts,
    comparisons,
    connectives,
    dates,
    numbers,
    space,
    strings,
    term_functions,
    time_functions,
)


def canonical_name(iri: str, prefixes: Mapping[str, str]) -> str:
    """The papers give stRDFS no IRI, so its functions go by whichever is bound to `strdfs:`."""
    namespace = prefixes.get("strdfs", STRDFS)
    return STRDFS + iri[len(namespace) :] if iri.startswith(namespace) else str(iri)
