CYPHER 5
// As `staging/hold`, for several graphs. Gives how many may still be written to.
MATCH (marker:FstStaged) WHERE marker.graph IN $batch.graphs
SET marker.batches = coalesce(marker.batches, 0) + 1
WITH marker WHERE marker.retired IS NULL
RETURN count(marker)
