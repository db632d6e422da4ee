CYPHER 5
// One list per column; one that is absent reads as nulls. The ends are positions in `vertices`.
UNWIND $batch.vertices AS id
MATCH (vertex) WHERE elementId(vertex) = id
WITH collect(vertex) AS vertices
UNWIND $batch.rows AS i
WITH i, vertices[$batch.subjects[i]] AS subject, vertices[$batch.objects[i]] AS object,
     $batch.starts[i] AS start, $batch.ends[i] AS end, $batch.references[i] AS reference
CREATE (subject)-[statement:$($batch.types[i]) {
  rho: $batch.rhos[i],
  point: CASE WHEN $batch.xs[i] IS NOT NULL
              THEN point({x: $batch.xs[i], y: $batch.ys[i], srid: $batch.srid}) END,
  start: CASE WHEN start IS NULL OR $batch.ticks THEN start
              ELSE datetime.fromepoch(start, $batch.start_nanos[i]) END,
  end: CASE WHEN end IS NULL OR $batch.ticks THEN end
            ELSE datetime.fromepoch(end, $batch.end_nanos[i]) END,
  reference: CASE WHEN reference IS NULL OR $batch.ticks THEN reference
                  ELSE datetime.fromepoch(reference, $batch.reference_nanos[i]) END,
  place: $batch.places[i],
  time: $batch.times[i]
}]->(object)
WITH statement, $batch.extents[i] AS extent WHERE extent IS NOT NULL
SET statement += extent
