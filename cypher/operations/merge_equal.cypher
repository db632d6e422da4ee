CYPHER 5
// Of a staged graph's statements with one identity, one stays. If they are $derived, it has the
// higher degree and the merged attributes. Otherwise their claims are pooled: it gives the element
// ids of each group that Python has to pool, and leaves different marks for the labels to merge.
MATCH (subject:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last
CALL (subject) {
  MATCH (subject)-[it]->(object:FstVertex {graph: $graph}) WHERE it.rho IS NOT NULL AND it.given IS NULL
  WITH type(it) AS type, object, it.place AS place, it.start AS start, it.end AS end,
       split(it.time, ' ~ ')[1] AS blur,
       CASE WHEN NOT $derived THEN it.inherited END AS inherited,
       collect(it) AS group, max(it.rho) AS rho, %{merged_group} AS merged
  WHERE size(group) > 1
  RETURN group, rho, merged,
         CASE WHEN NOT ($derived OR %{is_trivial_group}) THEN [it IN group | elementId(it)] END AS ids
}
CALL (group, rho, merged, ids) {
  WITH group[0] AS kept, ids WHERE ids IS NULL
  SET kept.rho = rho, kept += merged
  FOREACH (other IN group[1..] | DELETE other)
}
IN TRANSACTIONS OF 2000 ROWS
RETURN collect(ids)
