CYPHER 5
// For the statements in a page of $left that $right lacks under the same keys: is an end blank?
MATCH (from:FstVertex {graph: $left})
USING INDEX SEEK from:FstVertex(graph, key)
WHERE $first <= from.key <= $last
CALL (from) {
  UNWIND [$left, $right] AS source
  MATCH (subject:FstVertex {graph: source, key: from.key})
  USING INDEX SEEK subject:FstVertex(graph, key)
  MATCH (subject)-[it]->(object:FstVertex {graph: source}) WHERE it.rho IS NOT NULL
  WITH type(it) AS type, object.key AS key, it.place AS place, it.time AS time,
       object.kind = 'blank' OR object.blanks IS NOT NULL AS is_blank,
       max(CASE source WHEN $left THEN it.rho END) AS rho,
       max(CASE source WHEN $right THEN it.rho END) AS twin
  WHERE rho IS NOT NULL
    AND (twin IS NULL OR NOT (rho = twin OR (rho < twin AND ($partial OR (rho = 0 AND NOT $exact)))))
  RETURN is_blank
}
RETURN collect(DISTINCT from.key STARTS WITH '_:' OR is_blank)
