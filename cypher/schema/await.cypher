CYPHER 5
// So that the first query after a load already uses the new indexes.
CALL db.awaitIndexes(3600)
