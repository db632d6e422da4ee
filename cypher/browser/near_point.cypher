CYPHER 5
// The statements of a graph that lie at a point within $km, the nearest first.
// :param {dataset: 'default', graph: 'people', latitude: 22.5, longitude: 83.4, km: 2}
MATCH (graph:FstGraph {dataset: $dataset})
WHERE graph.name IN [$graph, 'urn:fst:graph:' + $graph]
// A planar graph is in kilometres. Otherwise Neo4j gives metres on a larger sphere than ours.
WITH graph,
     point({x: $longitude, y: $latitude,
            srid: CASE graph.crs WHEN 'planar' THEN 7203 ELSE 4326 END}) AS centre,
     CASE graph.crs WHEN 'planar' THEN 1.0 ELSE 6371.0088 / 6378140 END AS unit
MATCH (subject:FstVertex {graph: graph.id})-[statement]->(object:FstVertex)
WHERE subject.key IS NOT NULL AND statement.rho > 0 AND statement.west IS NULL
WITH subject, statement, object, point.distance(statement.point, centre) * unit AS km
WHERE km <= $km
RETURN subject, statement, object, km
ORDER BY km LIMIT 300
