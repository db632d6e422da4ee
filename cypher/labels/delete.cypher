CYPHER 5
UNWIND $batch.ids AS id
MATCH ()-[statement]->() WHERE elementId(statement) = coalesce(id, %{no_scan})
DELETE statement
