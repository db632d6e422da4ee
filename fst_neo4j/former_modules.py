"""Keeps pickles loading that name a class or function by a module that it has since left."""

import sys
from types import ModuleType

from fst_neo4j.api.graph import Matches
from fst_neo4j.compiler.lowering.values.number_values import rational_term
from fst_neo4j.engine.explanation import CypherStatement, Explanation
from fst_neo4j.engine.subgraphs import Match
from fst_neo4j.engine.updates import UpdateReport
from fst_neo4j.graph_ops.construction import Changes
from fst_neo4j.literals.meanings import from_python

# A pickled row also names the functions that decode its columns.
_FORMER: dict[str, dict[str, object]] = {
    "api.explanation": {"CypherStatement": CypherStatement, "Explanation": Explanation},
    "api.matches": {"Match": Match, "Matches": Matches},
    "api.updating": {"UpdateReport": UpdateReport},
    "lowering": {},
    "lowering.numbers": {"_rational_term": rational_term},
    "model.values": {"from_python": from_python},
    "store.operations": {},
    "store.operations.construction": {"Changes": Changes},
}


def install() -> None:
    for path, names in _FORMER.items():
        module = ModuleType(f"{__package__}.{path}")
        vars(module).update(names)
        sys.modules[module.__name__] = module
