CYPHER 5
// `$texts` has each time's text by its two ends. One without a text is open at both ends: no time.
MATCH (subject:FstVertex {graph: $graph})-[it]->()
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND it.start IS NOT NULL AND it.time IS NULL
CALL (it) {
  WITH $texts[toString(it.start) + '/' + toString(it.end)] AS text
  SET it += CASE WHEN text IS NULL THEN {start: null, end: null} ELSE {time: text} END
}
IN TRANSACTIONS OF 10000 ROWS
