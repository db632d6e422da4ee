CYPHER 5
// Gives their graph and reach to at most $count of a page's statements that lack them.
// Says which reaches it set.
MATCH (subject:FstVertex {graph: $graph})-[it]->(:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND it.graph IS NULL AND it.rho IS NOT NULL
WITH it LIMIT $count
WITH it, %{length} AS length
WITH it, CASE WHEN it.start < it.end
              THEN coalesce(head([reach IN $reaches WHERE length <= reach]), $reaches[-1]) END AS reach
SET it.graph = $graph, it.reach = reach
RETURN type(it), collect(DISTINCT reach), count(*)
