CYPHER 5
UNWIND $batch.ids AS id
MATCH (vertex) WHERE elementId(vertex) = id
RETURN collect([id, vertex.key])
