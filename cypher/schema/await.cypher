CYPHER 5
// So that the first query after a load already uses the new indexes.
UNWIND $names AS name
CALL db.awaitIndex(name, 3600)
