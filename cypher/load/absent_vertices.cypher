CYPHER 5
// The positions of the keys that a graph does not hold.
UNWIND range(0, size($batch.keys) - 1) AS i
OPTIONAL MATCH (vertex:FstVertex {graph: $graph, key: $batch.keys[i]})
USING INDEX SEEK vertex:FstVertex(graph, key)
WITH i WHERE vertex IS NULL
RETURN collect(i)
