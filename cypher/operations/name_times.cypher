CYPHER 5
// `$named` has each time's text and reach by its two ends. One that is not there is open at both
// ends, which is no time. Gives the reaches that it set under each type.
MATCH (subject:FstVertex {graph: $graph})-[it]->()
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND it.start IS NOT NULL AND it.time IS NULL
CALL (it) {
  WITH $named[toString(it.start) + '/' + toString(it.end)] AS named
  SET it += CASE WHEN named IS NULL THEN {start: null, end: null, reach: null}
                 ELSE {time: named[0], reach: named[1]} END
  RETURN type(it) AS type, named[1] AS reach
}
IN TRANSACTIONS OF 10000 ROWS
RETURN type, collect(DISTINCT reach)
