CYPHER 5
// Counts and samples the statements of some graphs, by type. One pass either goes `through` the
// graph's vertices or through the types that are filled in. It holds a share `rate` of what it
// counts, and reads properties only for the samples that it then draws from those.
UNWIND $batch.jobs AS job
CALL (job) {
  WITH job.rate AS rate, job.graph AS graph
  CALL (graph) {
    MATCH (subject:FstVertex {graph: CASE $through WHEN 'vertices' THEN graph END})-[it]->()
    USING INDEX SEEK subject:FstVertex(graph, key)
    WHERE subject.key IS NOT NULL
    RETURN it
    UNION ALL
    MATCH ()-[it:`%{type}`]->() WHERE $through = 'types' AND startNode(it).graph = graph
    RETURN it
  }
  WITH type(it) AS type, count(*) AS count, collect(CASE WHEN rate = 1.0 OR rand() < rate THEN it END) AS held
  WHERE job.types[type]
  RETURN type, count, held
}
// Samples of some times the root of the count repeat an end equally often at every size.
WITH job, type, count, held, (job.rows + $ends * sqrt(count)) / size(held) AS share
WITH job, type, count, [it IN held WHERE rand() < share] AS drawn
CALL (drawn) {
  UNWIND drawn AS it
  UNWIND [0, 1] AS side
  WITH side, CASE side WHEN 0 THEN startNode(it) ELSE endNode(it) END AS vertex, count(*) AS hits
  ORDER BY hits DESC
  WITH side, hits, collect(vertex) AS vertices
  RETURN collect([side, hits, size(vertices),
                  [vertex IN vertices[..$common] WHERE hits > 2 | vertex.key]]) AS repeats
}
CALL (job, count, drawn) {
  WITH CASE WHEN count < job.tiny THEN 0 ELSE job.rows + $rows * sqrt(count) END
       / toFloat(size(drawn)) AS share
  UNWIND [it IN drawn WHERE rand() < share] AS it
  WITH it, it.point AS point, it.start AS start, startNode(it).point AS from, endNode(it) AS object
  WITH it, point, start, from, object.point AS to, coalesce(object.start, object.value) AS value
  RETURN [
    collect(it.rho), collect(CASE WHEN start IS NOT NULL THEN coalesce(%{length}, $open) END),
    collect(CASE WHEN start IS :: INTEGER THEN start
                 WHEN abs(start.year) < $remote THEN start.epochSeconds END),
    collect(CASE WHEN value IS :: INTEGER | FLOAT THEN value
                 WHEN NOT value IS :: ZONED DATETIME THEN null
                 WHEN abs(value.year) < $remote THEN value.epochSeconds END),
    collect(point.x), collect(point.y), collect(from.x), collect(from.y), collect(to.x), collect(to.y)
  ] AS columns
}
RETURN collect([job.graph, type, count, repeats, columns])
