CYPHER 5
// Gives their reach to at most $count of a page's statements that lack it, and says what it set.
MATCH (subject:FstVertex {graph: $graph})-[it]->(:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND it.start < it.end AND it.reach IS NULL
  AND it.rho IS NOT NULL
WITH it LIMIT $count
WITH it, %{length} AS length
WITH it, coalesce(head([reach IN $reaches WHERE length <= reach]), $reaches[-1]) AS reach
SET it.reach = reach
RETURN type(it), collect(DISTINCT reach), count(*)
