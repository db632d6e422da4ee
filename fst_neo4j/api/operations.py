"""The operations that build or change whole graphs."""

from fst_neo4j.api.scope import Scope


class Operations(Scope):
    pass
