CYPHER 5
MATCH (marker:FstDraft {graph: $graph, retired: true})
DELETE marker
