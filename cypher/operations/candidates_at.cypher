CYPHER 5
// The statements that fit a pattern with one known end, in chunks. `$anchors` has, for the key of
// each such end, the types that leave it and those that reach it.
UNWIND $anchors AS anchor
MATCH (vertex:FstVertex {graph: $graph, key: anchor[0]})-[it]-(:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE it.rho > 0 AND ((startNode(it) = vertex AND type(it) IN anchor[1])
                      OR (endNode(it) = vertex AND type(it) IN anchor[2]))
WITH collect(DISTINCT it) AS statements
UNWIND range(0, size(statements) - 1, 5000) AS first
RETURN [it IN statements[first..first + 5000] |
        [startNode(it).key, type(it),
         CASE endNode(it).kind WHEN 'triple' THEN coalesce(endNode(it).term, endNode(it).key)
              ELSE endNode(it).key END,
         it.rho, it.place, it.time]]
