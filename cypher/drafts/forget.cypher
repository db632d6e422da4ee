CYPHER 5
MATCH (draft:FstDraft {graph: $graph, retired: true})
DELETE draft
