CYPHER 5
// Copies the vertices of $source for which "$other has it too" is in $shared. Of two degrees the
// higher or the lower is taken, stated if it was; of two stated places, that of $source,
// unless only that one comes from a label.
// staging/copy_vertices says why the key goes through `replace`.
MATCH (vertex:FstVertex {graph: $source})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE $first <= vertex.key <= $last
OPTIONAL MATCH (twin:FstVertex {graph: $other, key: vertex.key})
USING INDEX SEEK twin:FstVertex(graph, key)
WITH vertex, twin WHERE (twin IS NOT NULL) IN $shared
WITH vertex, twin, twin.mu > vertex.mu OR (twin.mu = vertex.mu AND twin.mu_stated IS NOT NULL) AS above
WITH CASE WHEN above = $higher THEN twin ELSE vertex END AS graded,
     CASE WHEN twin.place_stated AND vertex.place_stated IS NULL THEN twin
          WHEN twin.place_stated AND twin.inherited IS NULL AND vertex.inherited IS NOT NULL THEN twin
          ELSE vertex END AS placed
CREATE (copy:$([label IN labels(placed) WHERE label STARTS WITH 'Fst']))
SET copy = placed {
  .*, graph: $graph, key: replace(placed.key, 'a', 'a'), mu: graded.mu, mu_stated: graded.mu_stated
}
