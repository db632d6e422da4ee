CYPHER 5
// IRIs to complete a name with. The key of an IRI is the IRI itself.
UNWIND $graphs AS graph
CALL (graph) {
  MATCH (vertex:FstVertex {graph: graph})
  USING INDEX SEEK vertex:FstVertex(graph, key)
  WHERE vertex.key STARTS WITH $start AND vertex.term IS NULL
  RETURN vertex.key AS iri LIMIT $count
}
WITH DISTINCT iri ORDER BY iri LIMIT $count
RETURN collect(iri)
