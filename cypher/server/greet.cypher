// Shows that the database answers. It names no Cypher version, so that old servers answer too.
RETURN 1
