CYPHER 5
// A graph's blank nodes, and its triple terms that hold any, in chunks.
UNWIND ['_:', '!'] AS start
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE vertex.key STARTS WITH start AND (start = '_:' OR vertex.blanks)
WITH vertex, CASE start WHEN '!' THEN coalesce(vertex.term, vertex.key) ELSE vertex.key END AS term
WITH collect([term, vertex.mu, vertex.place, vertex.place_stated IS NOT NULL]) AS rows
UNWIND range(0, size(rows) - 1, 5000) AS first
RETURN rows[first..first + 5000]
