"""Functions on places. Importing the modules enters them in the table."""

from fst_neo4j.functions.space import geosparql, relations

__all__ = ["geosparql", "relations"]
