CYPHER 5
// Locks the marker, and gives a row if the staged graph may still be written to.
MATCH (marker:FstStaged {graph: $graph})
SET marker.batches = coalesce(marker.batches, 0) + 1
WITH marker WHERE marker.retired IS NULL
RETURN true
