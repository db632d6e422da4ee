CYPHER 5
// A page's literals whose properties may be out of date, with the types of the statements that start
// and end at each. Format 1 gave many no value, let overlapping parts of a shape cancel, and read a
// year of eight digits as a day.
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE $first <= vertex.key <= $last AND (
  vertex.kind = 'other' OR (vertex.kind = 'place' AND vertex.west IS NOT NULL)
  OR (vertex.kind = 'time' AND vertex.name =~ '[0-9]{8}.*')
)
RETURN elementId(vertex), properties(vertex),
       COLLECT { MATCH (vertex)-[it]->() WHERE it.rho IS NOT NULL RETURN DISTINCT type(it) },
       COLLECT { MATCH (vertex)<-[it]-() WHERE it.rho IS NOT NULL RETURN DISTINCT type(it) }
