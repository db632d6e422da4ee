CYPHER 5
// A page's literals that were stored without a value, with the types of the statements that start
// and end at each.
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE $first <= vertex.key <= $last AND vertex.kind = 'other'
RETURN elementId(vertex), properties(vertex),
       COLLECT { MATCH (vertex)-[it]->() WHERE it.rho IS NOT NULL RETURN DISTINCT type(it) },
       COLLECT { MATCH (vertex)<-[it]-() WHERE it.rho IS NOT NULL RETURN DISTINCT type(it) }
