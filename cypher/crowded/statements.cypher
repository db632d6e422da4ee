CYPHER 5
// Stands in for the first part of a statement that works on the statements of some triples.
// It finds those of one type by their starts, which each triple lists as [seconds, nanoseconds].
UNWIND $batch.triples AS triple
UNWIND triple[5] AS given
WITH triple,
     CASE WHEN given[1] IS NULL THEN given[0] ELSE datetime.fromepoch(given[0], given[1]) END AS start
CALL (start) {
  MATCH ()-[statement:`%{type}`]->()
  USING INDEX SEEK statement:`%{type}`(start)
  WHERE statement.start = start
  RETURN statement
}
WITH triple, statement SKIP 0
WITH triple, statement
WHERE statement.graph = triple[4] AND statement.rho IS NOT NULL
  AND startNode(statement).key = triple[0] AND endNode(statement).key = triple[2]
