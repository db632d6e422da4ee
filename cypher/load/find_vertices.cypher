CYPHER 5
// A vertex takes the highest degree of its mentions, unless one was stated for it.
// Gives the positions found, their element ids, [position, μ] where μ was stated, and how many
// were raised.
UNWIND range(0, size($batch.keys) - 1) AS i
MATCH (vertex:FstVertex {graph: coalesce($batch.graphs[i], $graph), key: $batch.keys[i]})
USING INDEX SEEK vertex:FstVertex(graph, key)
WITH i, vertex, vertex.mu AS mu, vertex.mu_stated AS stated
WITH i, vertex, mu, stated, CASE WHEN mu < $batch.mus[i] AND stated IS NULL THEN [1] END AS raised
FOREACH (_ IN raised | SET vertex.mu = $batch.mus[i])
RETURN collect(i), collect(elementId(vertex)), collect(CASE WHEN stated THEN [i, mu] END),
       count(raised)
