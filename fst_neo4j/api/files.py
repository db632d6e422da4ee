"""Loading and exporting."""

from fst_neo4j.api.scope import Scope


class Files(Scope):
    pass
