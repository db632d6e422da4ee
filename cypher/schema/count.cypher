CYPHER 5
// Answered from Neo4j's counts, without a scan.
MATCH ()-[statement:`TYPE`]->() RETURN count(statement)
