CYPHER 5
UNWIND $batch.words AS pair
MATCH (vertex) WHERE elementId(vertex) = pair[0]
SET vertex.words = pair[1]
