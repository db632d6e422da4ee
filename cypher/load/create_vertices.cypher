CYPHER 5
// Gives the element ids in order. The dataset's lock keeps others from creating the same.
UNWIND range(0, size($batch.records) - 1) AS i
WITH i, $batch.records[i] AS record
CREATE (vertex:$(
  CASE WHEN record.kind IN ['iri', 'blank'] THEN ['FstVertex'] ELSE ['FstVertex', 'FstLiteral'] END
))
SET vertex += record {
  .*,
  graph: coalesce($batch.graphs[i], $graph),
  mu: $batch.mus[i],
  value: CASE WHEN record.zoned IS NULL THEN record.value ELSE datetime(record.value) END,
  start: CASE WHEN record.start IS :: STRING NOT NULL THEN datetime(record.start) ELSE record.start END,
  end: CASE WHEN record.end IS :: STRING NOT NULL THEN datetime(record.end) ELSE record.end END,
  point: CASE WHEN record.point IS NOT NULL
              THEN point({x: record.point[0], y: record.point[1], srid: record.point[2]}) END
}
RETURN collect(elementId(vertex))
