CYPHER 5
// The clock is read after the statements, so it shows whether their ids still held.
UNWIND $batch.ids AS number
MATCH (subject)-[statement]->(object) WHERE id(statement) = number
WITH collect([number, statement.graph, %{statement_row}]) AS rows
OPTIONAL MATCH (dataset:FstDataset {name: $batch.dataset})
OPTIONAL MATCH (clock:FstClock {dataset: $batch.dataset})
RETURN clock.tick, dataset.version, rows
