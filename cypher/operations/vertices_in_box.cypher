CYPHER 5
// The keys of a page's vertices whose place lies in a box, by place. A geometry literal's `place`
// is its value, and not a place of the vertex.
MATCH (vertex:FstVertex {graph: $graph})
USING INDEX SEEK vertex:FstVertex(graph, key)
WHERE $first <= vertex.key <= $last AND vertex.kind <> 'place'
  AND $box[0] <= coalesce(vertex.west, vertex.point.x) AND coalesce(vertex.east, vertex.point.x) <= $box[2]
  AND $box[1] <= coalesce(vertex.south, vertex.point.y) AND coalesce(vertex.north, vertex.point.y) <= $box[3]
WITH vertex.place AS place, collect(vertex.key) AS keys
RETURN collect([place, keys])
