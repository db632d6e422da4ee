CYPHER 5
UNWIND $batch.ids AS id
MATCH ()-[statement]->() WHERE elementId(statement) = id
DELETE statement
