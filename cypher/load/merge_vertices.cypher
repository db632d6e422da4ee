CYPHER 5
// A vertex takes the highest degree of its mentions, unless one was stated for it.
// Gives the element ids in order, and [position, μ] where μ was stated.
UNWIND range(0, size($records) - 1) AS i
WITH i, $records[i] AS record, $mus[i] AS mu
MERGE (vertex:FstVertex {graph: $graph, key: record.key})
WITH i, record, mu, vertex, vertex.mu AS before
FOREACH (_ IN CASE WHEN before IS NULL THEN [1] END |
  SET vertex += record, vertex.mu = mu
  FOREACH (_ IN CASE WHEN record.datatype IS NOT NULL THEN [1] END | SET vertex:FstLiteral)
  FOREACH (_ IN CASE WHEN record.zoned IS NOT NULL THEN [1] END |
    SET vertex.value = datetime(record.value))
  FOREACH (_ IN CASE WHEN record.start IS :: STRING NOT NULL THEN [1] END |
    SET vertex.start = datetime(record.start), vertex.end = datetime(record.end))
  FOREACH (p IN CASE WHEN record.point IS NOT NULL THEN [record.point] END |
    SET vertex.point = point({x: p[0], y: p[1], srid: p[2]})))
FOREACH (_ IN CASE WHEN before < mu AND vertex.mu_stated IS NULL THEN [1] END |
  SET vertex.mu = mu)
RETURN collect(elementId(vertex)), collect(CASE WHEN vertex.mu_stated THEN [i, before] END)
