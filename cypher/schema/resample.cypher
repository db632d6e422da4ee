CYPHER 5
// Neo4j does this by itself, but only every ten seconds. It does not wait for the result.
CALL db.resampleOutdatedIndexes()
