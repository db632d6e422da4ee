CYPHER 5
// A vertex's degree and place, and how many of its statements are stronger than $cap.
MATCH (vertex:FstVertex {graph: $graph, key: $key})
USING INDEX SEEK vertex:FstVertex(graph, key)
RETURN vertex.mu, vertex.place,
       CASE WHEN $cap < vertex.mu THEN COUNT {
         MATCH (vertex)-[statement]-(:FstVertex {graph: $graph}) WHERE statement.rho > $cap
         RETURN DISTINCT statement
       } ELSE 0 END
