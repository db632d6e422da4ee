CYPHER 5
// For the vertices in a page of $left that $right lacks under the same key: are they blank?
// $exact also compares the places that were not stated, and degrees of 0.
MATCH (vertex:FstVertex {graph: $left})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE $first <= vertex.key <= $last
OPTIONAL MATCH (twin:FstVertex {graph: $right, key: vertex.key})
USING INDEX SEEK twin:FstVertex(graph, key)
WITH vertex, twin
WHERE twin IS NULL
   OR NOT (vertex.mu = twin.mu OR (vertex.mu < twin.mu AND ($partial OR (vertex.mu = 0 AND NOT $exact))))
   OR (($exact OR vertex.place_stated) AND vertex.kind <> 'place'
       AND coalesce(vertex.place, '') <> coalesce(twin.place, ''))
RETURN collect(DISTINCT vertex.kind = 'blank' OR vertex.blanks IS NOT NULL)
