CYPHER 5
// The statements of a triple that both $left and $right have share their merged attributes, unless
// they have sources or reifiers. Gives the element id of each that lacks them, and their text.
MATCH (from:FstVertex {graph: $graph})
USING INDEX SEEK from:FstVertex(graph, key)
WHERE $first <= from.key <= $last
CALL (from) {
  UNWIND [$graph, $left, $right] AS source
  MATCH (subject:FstVertex {graph: source, key: from.key})
  USING INDEX SEEK subject:FstVertex(graph, key)
  MATCH (subject)-[it]->(object:FstVertex {graph: source}) WHERE it.rho IS NOT NULL
  WITH source, type(it) AS type, object.key AS key,
       CASE WHEN source = $graph AND it.claim_provenances IS NULL AND it.claim_reifiers IS NULL
            THEN it END AS it
  WITH type, key, count(DISTINCT source) AS sources, collect(it) AS copies, %{merged_group} AS merged
  WHERE sources = CASE WHEN $left = $right THEN 2 ELSE 3 END
  UNWIND copies AS copy
  WITH copy, merged AS statement WHERE %{attributes_differ}
  RETURN [elementId(copy), %{attributes_text}] AS lacking
}
RETURN collect(lacking)
