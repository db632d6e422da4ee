CYPHER 5
// Waits for a batch or a commit that is still under way. Gives no row for a published staged graph.
MATCH (marker:FstStaged {graph: $graph})
SET marker.retired = true
RETURN true
