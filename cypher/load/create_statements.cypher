CYPHER 5
// One list per column. Instants come as ISO text, and ticks as integers.
UNWIND range(0, size($types) - 1) AS i
MATCH (subject) WHERE elementId(subject) = $vertices[$subjects[i]]
MATCH (object) WHERE elementId(object) = $vertices[$objects[i]]
WITH subject, object, i, $extents[i] AS extent,
     [instant IN [$starts[i], $ends[i], $references[i]] |
      CASE WHEN instant IS :: STRING THEN datetime(instant) ELSE instant END] AS instants
CREATE (subject)-[statement:$($types[i]) {
  rho: $rhos[i],
  point: point({x: $xs[i], y: $ys[i], srid: $srid}),
  start: instants[0],
  end: instants[1],
  reference: instants[2],
  place: $places[i],
  time: $times[i]
}]->(object)
FOREACH (_ IN CASE WHEN extent IS NOT NULL THEN [1] END | SET statement += extent)
