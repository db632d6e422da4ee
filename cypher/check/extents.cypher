CYPHER 5
// The distinct places and times of a page's statements, in chunks, each as [name, value] pairs,
// with how many statements have it and one of their triples.
MATCH (subject:FstVertex {graph: $graph})-[it]->(object:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND it.rho IS NOT NULL
UNWIND $groups AS names
WITH [name IN names WHERE it[name] IS NOT NULL | [name, it[name]]] AS pairs,
     [subject.key, type(it), object.key] AS triple
WHERE pairs <> []
WITH pairs, count(*) AS count, min(triple) AS triple
WITH collect([
  [pair IN pairs | [pair[0], CASE
    WHEN pair[1] IS :: POINT THEN [pair[1].x, pair[1].y, pair[1].srid]
    WHEN pair[1] IS :: ZONED DATETIME THEN {instant: toString(pair[1])}
    ELSE pair[1] END]],
  count, triple
]) AS rows
UNWIND range(0, size(rows) - 1, 5000) AS first
RETURN rows[first..first + 5000]
