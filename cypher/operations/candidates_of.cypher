CYPHER 5
// The statements of $types in a page, in chunks.
MATCH (subject:FstVertex {graph: $graph})-[it]->(:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND type(it) IN $types AND it.rho > 0
WITH collect(it) AS statements
UNWIND range(0, size(statements) - 1, 5000) AS first
RETURN [it IN statements[first..first + 5000] |
        [startNode(it).key, type(it),
         CASE endNode(it).kind WHEN 'triple' THEN coalesce(endNode(it).term, endNode(it).key)
              ELSE endNode(it).key END,
         it.rho, it.place, it.time]]
