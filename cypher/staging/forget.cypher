CYPHER 5
MATCH (marker:FstStaged {graph: $graph, retired: true})
DELETE marker
