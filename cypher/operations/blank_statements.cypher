CYPHER 5
// The statements that have a blank end, or a triple term with a blank node, in chunks.
UNWIND ['_:', '!'] AS start
MATCH (vertex:FstVertex {graph: $graph})-[it]-(:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE vertex.key STARTS WITH start AND (start = '_:' OR vertex.blanks) AND it.rho IS NOT NULL
WITH collect(DISTINCT it) AS statements
UNWIND range(0, size(statements) - 1, 5000) AS first
RETURN [it IN statements[first..first + 5000] |
        [startNode(it).key, type(it),
         CASE endNode(it).kind WHEN 'triple' THEN coalesce(endNode(it).term, endNode(it).key)
              ELSE endNode(it).key END,
         it.rho, it.place, it.time]]
