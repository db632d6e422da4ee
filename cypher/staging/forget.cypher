CYPHER 5
MATCH (marker:FstStaged {retired: true}) WHERE marker.graph IN $batch.graphs
DELETE marker
