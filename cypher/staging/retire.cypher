CYPHER 5
// Waits for a batch or a commit that is still under way, and for another collector's step.
// Gives those of the graphs that are still marked: a published staged graph is not.
MATCH (marker:FstStaged) WHERE marker.graph IN $batch.graphs
WITH marker ORDER BY marker.graph
SET marker.retired = true, marker.swept = CASE WHEN $whole THEN timestamp() END
RETURN collect(marker.graph)
