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
WITH job, type, count, drawn,
     CASE WHEN count < job.tiny THEN 0 ELSE job.rows + $rows * sqrt(count) END
       / toFloat(size(drawn)) AS share
RETURN collect([
  job.graph, type, count,
  [it IN drawn | elementId(startNode(it))], [it IN drawn | elementId(endNode(it))],
  [it IN drawn WHERE rand() < share |
    [it.rho, CASE WHEN it.time IS NOT NULL THEN coalesce(%{length}, $open) END]
    + [value IN [it.start, coalesce(endNode(it).start, endNode(it).value)] |
       CASE WHEN NOT value IS :: ZONED DATETIME THEN value
            WHEN abs(value.year) < $remote THEN value.epochSeconds END]
    + [point IN [it.point, startNode(it).point, endNode(it).point] |
       CASE WHEN point IS NOT NULL THEN [point.x, point.y] END]]
])
