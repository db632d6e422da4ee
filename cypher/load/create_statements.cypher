CYPHER 5
// One list per column; one that is absent reads as nulls. The ends are positions in `vertices`.
UNWIND $batch.vertices AS id
MATCH (vertex) WHERE elementId(vertex) = id
WITH collect(vertex) AS vertices
UNWIND $batch.rows AS i
WITH i, vertices[$batch.subjects[i]] AS subject, vertices[$batch.objects[i]] AS object
CREATE (subject)-[statement:$($batch.types[i]) {
graph: coalesce($batch.graphs[i], $graph),
%{given_properties},
%{given_attributes}
}]->(object)
WITH statement, $batch.extents[i] AS extent, $batch.lists[i] AS lists
WHERE extent IS NOT NULL OR lists IS NOT NULL
SET statement += coalesce(extent, {}), statement += CASE WHEN lists IS NULL THEN {} ELSE %{given_lists} END
