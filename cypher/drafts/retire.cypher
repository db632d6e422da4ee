CYPHER 5
// Waits for a batch or a commit that is still under way. Gives no row for a published draft.
MATCH (draft:FstDraft {graph: $graph})
SET draft.retired = true
RETURN true
