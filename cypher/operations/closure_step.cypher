CYPHER 5
// Applies every rule once to a page of a staged graph, and counts the statements that it added or
// raised. `$is` has the relationship types of the vocabulary, `$types` those of predicates by
// key, and `$described` the position in `$properties` of each type whose predicate has a schema.
// What holds in several places at once lists them as `places`, to be intersected afterwards.
// So it lists `times` if one is blurred: that by its text, and a sharp one as `start|end`.
// A statement that is marked as `given` stays as it is, and what is derived stands beside it.
WITH [key IN $properties | COLLECT {
  MATCH (property:FstVertex {graph: $graph, key: key})-[it]->(target)
  USING INDEX SEEK property:FstVertex(graph, key)
  WHERE type(it) IN [$is.subproperty, $is.domain, $is.range, $is.inverse]
  RETURN {rule: type(it), target: target, premises: [it]} AS schema
  UNION
  // A blank superproperty is no statement's predicate, but passes on its domain and range.
  MATCH (property:FstVertex {graph: $graph, key: key})-[up]->(above)-[it]->(target)
  USING INDEX SEEK property:FstVertex(graph, key)
  WHERE coalesce(type(up) = $is.subproperty AND above.kind = 'blank', false)
    AND type(it) IN [$is.domain, $is.range]
  RETURN {rule: type(it), target: target, premises: [up, it]} AS schema
}] AS schemas
MATCH (subject:FstVertex {graph: $graph})
USING INDEX SEEK subject:FstVertex(graph, key)
WHERE $first <= subject.key <= $last AND NOT subject:FstLiteral
CALL (subject, schemas) {
  CALL (subject, schemas) {
    // Subclasses and subproperties are transitive, and members belong to the superclasses.
    MATCH (subject)-[lower]->(middle) WHERE $chains[type(lower)] IS NOT NULL
    MATCH (middle)-[upper]->(object) WHERE type(upper) = $chains[type(lower)]
    RETURN type(lower) AS type, object, [lower, upper] AS premises, 1.0 AS truth
    UNION ALL
    // A superproperty holds too, and the subject belongs to the domain.
    MATCH (subject)-[it]->(end)
    UNWIND schemas[$described[type(it)]] AS schema
    WITH it, end, schema, schema.target AS target WHERE schema.rule IN [$is.subproperty, $is.domain]
    RETURN CASE schema.rule WHEN $is.domain THEN $is.type ELSE $types[target.key] END AS type,
           CASE schema.rule WHEN $is.domain THEN target ELSE end END AS object,
           [it] + schema.premises AS premises, 1.0 AS truth
    UNION ALL
    // The object belongs to the range, and an inverse leads back.
    MATCH (subject)<-[it]-(start)
    UNWIND schemas[$described[type(it)]] AS schema
    WITH it, start, schema, schema.target AS target WHERE schema.rule IN [$is.range, $is.inverse]
    RETURN CASE schema.rule WHEN $is.range THEN $is.type ELSE $types[target.key] END AS type,
           CASE schema.rule WHEN $is.range THEN target ELSE start END AS object,
           [it] + schema.premises AS premises, 1.0 AS truth
    UNION ALL
    // Equivalents are below each other, and inverses are each other's.
    MATCH (subject)-[it]-(other) WHERE $mutual <> {} AND $mutual[type(it)] IS NOT NULL
    RETURN $mutual[type(it)] AS type, other AS object, [it] AS premises, 1.0 AS truth
    UNION ALL
    // FSA-SPARQL's helper node stands for a statement whose degree is its f:truth.
    MATCH (subject)-[link]->(helper)
    WHERE $is.truth <> '' AND coalesce(link IS NOT NULL AND NOT helper:FstLiteral, false)
    WITH link, helper SKIP 0
    MATCH (helper)-[graded]->(number)
    WHERE coalesce(type(graded) = $is.truth AND 0 <= number.value <= 1
                   AND number.kind IN ['integer', 'decimal', 'float', 'double'], false)
    MATCH (helper)-[it]->(object) WHERE type(it) = coalesce($encoded[type(link)], $is.item)
    RETURN coalesce($encoded[type(link)], type(link)) AS type, object, [link, graded, it] AS premises,
           round(toFloat(CASE number.kind WHEN 'float' THEN number.name ELSE number.value END), 12) AS truth
  }
  WITH type, object, premises, truth, [it IN premises WHERE it.place IS NOT NULL] AS placed,
       reduce(latest = null, it IN premises |
         CASE WHEN it.start > latest THEN it.start ELSE coalesce(latest, it.start) END) AS start,
       reduce(earliest = null, it IN premises |
         CASE WHEN it.end < earliest THEN it.end ELSE coalesce(earliest, it.end) END) AS end
  WHERE type IS NOT NULL AND coalesce(start <= end, true)
    AND all(a IN placed WHERE all(b IN placed
      WHERE coalesce(a.west, a.point.x) <= coalesce(b.east, b.point.x)
        AND coalesce(a.south, a.point.y) <= coalesce(b.north, b.point.y)))
  RETURN type, object, start, end, placed[0] AS located, null AS stored,
         CASE size(placed)
           WHEN 0 THEN []
           WHEN 1 THEN coalesce(placed[0].places, [placed[0].place])
           ELSE COLLECT {
             UNWIND placed AS it
             UNWIND coalesce(it.places, [it.place]) AS place
             RETURN DISTINCT place ORDER BY place
           } END AS places,
         CASE WHEN any(it IN premises WHERE it.times IS NOT NULL OR it.time CONTAINS ' ~ ') THEN COLLECT {
           UNWIND [it IN premises WHERE it.start IS NOT NULL] AS it
           UNWIND coalesce(it.times, [CASE WHEN it.time CONTAINS ' ~ ' THEN it.time
                                           ELSE toString(it.start) + '|' + toString(it.end) END]) AS time
           RETURN DISTINCT time ORDER BY time
         } END AS times,
         reduce(lowest = truth, it IN premises |
           CASE WHEN it.rho < lowest THEN it.rho ELSE lowest END) AS rho,
         reduce(a = null, b IN premises | %{merged_pair}) AS attributes
  UNION ALL
  MATCH (subject)-[it]->(object) WHERE it.given IS NULL
  RETURN type(it) AS type, object, it.start AS start, it.end AS end, null AS located, it AS stored,
         coalesce(it.places, [place IN [it.place] WHERE place IS NOT NULL]) AS places,
         coalesce(it.times, CASE WHEN it.time CONTAINS ' ~ ' THEN [it.time] END) AS times,
         it.rho AS rho, it AS attributes
}
WITH subject, type, object, start, end, places, times, rho, stored, located, attributes AS it
WITH subject, type, object, start, end, places, times, max(rho) AS rho, %{merged_group} AS merged,
     collect(stored)[0] AS stored, collect(located)[0] AS located
WHERE stored IS NULL OR rho > stored.rho
   OR any(it IN keys(merged) WHERE coalesce(merged[it] <> stored[it], merged[it] IS NOT NULL))
CALL (subject, type, object, start, end, places, times, rho, merged, stored, located) {
  SET stored.rho = rho, stored += merged
  FOREACH (_ IN CASE WHEN stored IS NULL THEN [1] END |
    CREATE (subject)-[derived:$(type) {
      graph: $graph, rho: rho, start: start, end: end, times: times,
      places: CASE WHEN size(places) > 1 THEN places END,
      place: located.place, point: located.point, low: located.low, high: located.high,
      west: located.west, south: located.south, east: located.east, north: located.north
    }]->(object)
    SET derived += merged)
}
IN TRANSACTIONS OF 5000 ROWS
RETURN count(*)
