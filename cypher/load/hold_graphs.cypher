CYPHER 5
// As `staging/hold`, for several graphs. Gives how many may still be written to.
// The markers have no index, so they are read once and put in order.
MATCH (marker:FstStaged) WHERE marker.graph IN $batch.graphs
WITH marker ORDER BY marker.graph
SET marker.batches = coalesce(marker.batches, 0) + 1
WITH marker WHERE marker.retired IS NULL
RETURN count(marker)
