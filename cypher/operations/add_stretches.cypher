CYPHER 5
// Each stretch is [a statement's element id, start, end]. It copies the statement for that time, which
// is named afterwards, and gives the position and element id of each copy.
UNWIND range(0, size($batch.stretches) - 1) AS i
WITH i, $batch.stretches[i] AS stretch
MATCH (subject)-[statement]->(object) WHERE elementId(statement) = coalesce(stretch[0], %{no_scan})
WITH i, subject, statement, object,
     [it IN stretch[1..] | CASE WHEN it IS :: STRING NOT NULL THEN datetime(it) ELSE it END] AS ends
CREATE (subject)-[copy:$(type(statement))]->(object)
SET copy = statement {.*, start: ends[0], end: ends[1], time: null, reach: null, inherited: null}
RETURN collect([i, elementId(copy)])
