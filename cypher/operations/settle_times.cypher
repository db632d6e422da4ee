CYPHER 5
// `$shared` has the text and reach of the intersection of each list of times.
MATCH (subject:FstVertex {graph: $graph})-[it]->()
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND it.times IS NOT NULL
CALL (it) {
  WITH $shared[reduce(label = '', text IN it.times | label + text + ';')] AS time
  SET it += {time: time[0], reach: time[1], times: null}
}
IN TRANSACTIONS OF 5000 ROWS
