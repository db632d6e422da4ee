CYPHER 5
// What occurs under each relationship type in some pages: the catalog's profiles, from the data.
UNWIND $batch.pages AS page
WITH page.graph AS graph, page.first AS first, page.last AS last
CALL (graph, first, last) {
  MATCH (subject:FstVertex {graph: graph})
  USING INDEX SEEK subject:FstVertex(graph, key)
  WHERE first <= subject.key <= last
  RETURN subject
}
CALL (graph, subject) {
  MATCH (subject)-[it]->(object:FstVertex {graph: graph}) WHERE 0 <= it.rho <= 1
  RETURN it, object
}
WITH graph, type(it) AS type,
     collect(DISTINCT subject) AS subjects, collect(DISTINCT object) AS objects,
     min(it.rho) AS weakest, collect(DISTINCT it.rho)[..$listed + 1] AS degrees,
     collect(DISTINCT toIntegerOrNull(it.reach)) AS reaches, {
       placed: count(it.place) > 0, shapes: count(it.west) > 0, timed: count(it.time) > 0,
       unplaced: count(it.place) < count(*), untimed: count(it.time) < count(*),
       blurs: collect(DISTINCT split(toString(it.place), ' ~ ')[1])
              + collect(DISTINCT split(toString(it.time), ' ~ ')[1]),
       repeats: count(*) > count(DISTINCT [subject, object]),
       sourced: count(it.claim_provenances) > 0,
       typed_provenances: count(CASE WHEN any(
         term IN it.claim_provenances
         WHERE term STARTS WITH '!' OR (term STARTS WITH '"' AND NOT term ENDS WITH '"')
       ) THEN 1 END) > 0
     } AS flags
CALL (subjects, objects) {
  WITH [it IN objects WHERE it.kind = 'triple'] AS triples
  WITH [it IN triples WHERE it.nested IS NOT NULL | {kind: 'triple'}] + [it IN triples | {
    kind: it.inner_kind, name: it.inner_name, excess: it.inner_excess, west: it.inner_west,
    remote: it.inner_remote, dimension: it.inner_dimension, start: it.inner_start,
    place: it.inner_place, time: it.inner_time
  }] AS inner
  UNWIND [0, 1, 2] AS side
  UNWIND [subjects, objects, inner][side] AS vertex
  WITH side, vertex,
       CASE WHEN vertex.kind IN ['integer', 'decimal'] THEN split(toString(vertex.name), '.') END AS parts
  WITH side, {
    kinds: collect(DISTINCT vertex.kind),
    digits: coalesce(max(size(ltrim(parts[0], '+-0'))), 0),
    scale: coalesce(max(size(rtrim(parts[1], '0'))), 0),
    wide: count(vertex.excess) > 0,
    long: count(vertex.term) > 0,
    shapes: count(CASE WHEN vertex.kind = 'place' THEN vertex.west END) > 0,
    blurs: collect(DISTINCT split(toString(
      CASE vertex.kind WHEN 'place' THEN vertex.place WHEN 'time' THEN vertex.time END), ' ~ ')[1]),
    remote: count(vertex.remote) > 0,
    dimensions: collect(DISTINCT CASE
      WHEN vertex.kind <> 'time' THEN toStringOrNull(vertex.dimension)
      WHEN vertex.start IS :: INTEGER THEN 'ticks' ELSE 'dates' END)
  } AS terms ORDER BY side
  RETURN collect(terms) AS sides
}
RETURN collect([graph, type, weakest, degrees, reaches, flags, sides])
