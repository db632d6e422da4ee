CYPHER 5
// The statements of a graph that have $degree or more.
// :param {dataset: 'default', graph: 'people', degree: 0.9}
MATCH (graph:FstGraph {dataset: $dataset})
WHERE graph.name IN [$graph, 'urn:fst:graph:' + $graph]
MATCH (subject:FstVertex {graph: graph.id})-[statement]->(object:FstVertex)
WHERE subject.key IS NOT NULL AND statement.rho >= $degree
RETURN subject, statement, object
LIMIT 300
