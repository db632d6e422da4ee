CYPHER 5
// Locks the marker, and gives a row if the draft may still be written to.
MATCH (draft:FstDraft {graph: $graph})
SET draft.batches = coalesce(draft.batches, 0) + 1
WITH draft WHERE draft.retired IS NULL
RETURN true
