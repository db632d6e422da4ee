CYPHER 5
// The IRIs that are in none of their graphs, each with IRIs that are: its neighbours in the index,
// and the first few thousand, which for most graphs is all. Among very many graphs, the first do.
UNWIND $sought AS sought
WITH sought WHERE NOT EXISTS {
  MATCH (vertex:FstVertex {key: sought.key}) WHERE vertex.graph IN sought.graphs
}
WITH sought LIMIT 5
RETURN sought.name, COLLECT {
  UNWIND sought.graphs AS graph
  UNWIND ['A', left(sought.key, abs(size(sought.key) - 4)), left(sought.key, size(sought.key) - 1),
          sought.key] AS from
  CALL (graph, from) {
    MATCH (vertex:FstVertex {graph: graph}) WHERE vertex.key >= from AND vertex.kind = 'iri'
    RETURN vertex.key AS key LIMIT 2000
  }
  WITH key LIMIT 30000
  RETURN DISTINCT key
}
