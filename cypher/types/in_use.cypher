CYPHER 5
// As `types/every`, but it misses the types that no relationship has any longer.
CALL db.relationshipTypes() YIELD relationshipType AS it
RETURN count(it), count($batch.wanted[it])
