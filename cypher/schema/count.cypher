CYPHER 5
// Answered from Neo4j's counts, without a scan.
MATCH ()-[statement:`%{type}`]->() RETURN count(statement)
