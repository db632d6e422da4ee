"""Functions on places."""

from fst_neo4j.functions.table import declare

declare("WITHIN", 2, 2, extension=True)
declare("DISTANCE", 2, 2, extension=True)
declare("PLACE", 1, 1, extension=True)
declare("ALTITUDE", 1, 1, extension=True)
