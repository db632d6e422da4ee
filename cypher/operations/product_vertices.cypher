CYPHER 5
// Pairs a page of $left with a page of $right. A pair too long to be its own key has a
// provisional one, which starts with a space, until its statements are written.
WITH [side IN [$left, $right] | COLLECT {
  MATCH (vertex:FstVertex {graph: side.graph})
  USING INDEX SEEK vertex:FstVertex(graph, key)
  WHERE side.first <= vertex.key <= side.last
  RETURN {
    id: elementId(vertex), mu: vertex.mu, name: vertex.name,
    words: coalesce(vertex.words, toLower(left(vertex.name, 300))),
    text: reduce(text = coalesce(vertex.term, vertex.key), it IN $escapes | replace(text, it[0], it[1]))
  }
}] AS sides
UNWIND sides[0] AS left
UNWIND sides[1] AS right
WITH left, right, $namespace + left.text + ':' + right.text AS iri
CREATE (:FstVertex {
  graph: $graph,
  key: CASE WHEN size(iri) > $key_length THEN ' ' + left.id + ' ' + right.id ELSE iri END,
  term: CASE WHEN size(iri) > $key_length THEN iri END,
  kind: 'iri',
  name: '(' + left.name + ', ' + right.name + ')',
  words: left(left.words + '|' + right.words, 2000),
  mu: CASE WHEN left.mu < right.mu THEN left.mu ELSE right.mu END
})
