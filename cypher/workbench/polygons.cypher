CYPHER 5
// The polygons of vertices and statements, for a base map: the largest first.
UNWIND $graphs AS graph
MATCH (vertex:FstVertex {graph: graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE vertex.key IS NOT NULL
UNWIND [vertex] + [(vertex)-[statement]->() WHERE statement.west IS NOT NULL | statement] AS it
WITH it WHERE it.west IS NOT NULL AND left(it.place, 12) CONTAINS 'POLYGON'
  AND size(it.place) <= $longest
WITH DISTINCT it.place AS place, (it.east - it.west) * (it.north - it.south) AS area
RETURN place ORDER BY area DESC LIMIT $count
