// A part of `ranked`, for a graph that is small or has no index of words yet.
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE vertex.key IS NOT NULL
WITH vertex LIMIT $most
