"""Queries and updates."""

from fst_neo4j.api.scope import Scope


class Asking(Scope):
    pass
