CYPHER 5
// The short row reads half as many properties. The clock is read after the statements, so it shows
// whether their ids still held.
UNWIND $batch.ids AS number
MATCH (subject)-[statement]->(object) WHERE id(statement) = number
WITH collect(
  CASE WHEN $batch.whole OR %{has_history}
       THEN [number, statement.graph, %{statement_row}]
       ELSE [number, subject.key, type(statement), object.key, statement.rho,
             CASE WHEN $batch.placed THEN statement.place END,
             CASE WHEN $batch.timed THEN statement.time END] END) AS rows
OPTIONAL MATCH (dataset:FstDataset {name: $batch.dataset})
OPTIONAL MATCH (clock:FstClock {dataset: $batch.dataset})
RETURN clock.tick, dataset.version, rows
