"""Selection, projection and joins: the operations that match a pattern."""

from fst_neo4j.api.scope import Scope


class Matching(Scope):
    pass
