CYPHER 5
// The predicates among $keys that have a domain, range, superproperty or inverse, each with the
// last two.
UNWIND $keys AS key
MATCH (property:FstVertex {graph: $graph, key: key})-[it]->(object:FstVertex {graph: $graph})
USING INDEX SEEK property:FstVertex(graph, key)
WHERE type(it) IN [$is.subproperty, $is.domain, $is.range, $is.inverse] AND it.rho IS NOT NULL
WITH key, collect(DISTINCT CASE WHEN type(it) IN [$is.subproperty, $is.inverse] AND object.kind = 'iri'
                                THEN coalesce(object.term, object.key) END) AS supers
RETURN collect([key, supers])
