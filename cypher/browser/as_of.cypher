CYPHER 5
// The statements of a graph that hold on a day in UTC, and those with no time.
// :param {dataset: 'default', graph: 'people', day: '2018-06-01'}
MATCH (graph:FstGraph {dataset: $dataset})
WHERE graph.name IN [$graph, 'urn:fst:graph:' + $graph]
WITH graph, datetime({date: date($day), timezone: 'Z'}) AS midnight
MATCH (subject:FstVertex {graph: graph.id})-[statement]->(object:FstVertex)
WHERE subject.key IS NOT NULL AND statement.rho > 0
  AND (statement.time IS NULL
       OR statement.start < midnight + duration('P1D') AND statement.end >= midnight)
RETURN subject, statement, object
LIMIT 300
