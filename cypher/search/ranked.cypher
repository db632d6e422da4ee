CYPHER 5
// The vertices whose name or label has all of $words, best first, as [key, label].
// The first slot is `by_words` or `by_keys`, and the second the types of the labels' predicates.
%{candidates}
WITH vertex WHERE all(word IN $words WHERE vertex.words CONTAINS word)
WITH vertex, ' ' + replace(vertex.words, '|', ' ') + ' ' AS spaced
WITH vertex, CASE
  WHEN replace(spaced, ' ', '') = $joined THEN 0
  WHEN '|' + vertex.words + '|' CONTAINS '|' + $phrase + '|' THEN 1
  WHEN spaced CONTAINS ' ' + $phrase + ' ' THEN 2
  WHEN all(word IN $words WHERE spaced CONTAINS ' ' + word + ' ') THEN 3
  WHEN all(word IN $words WHERE spaced CONTAINS ' ' + word) THEN 4
  ELSE 5
END AS rank
WHERE rank <= $worst
WITH vertex, rank, COLLECT {
  MATCH (vertex)<-[statement:%{types}]-(owner:FstVertex) WHERE statement.rho > 0
  RETURN DISTINCT owner.key ORDER BY owner.key LIMIT $count
} AS owners
// A table makes a name of a label's text. That vertex comes after those which it labels.
UNWIND [it IN owners | [it, 1]] +
  CASE vertex.kind WHEN 'iri' THEN [[vertex.key, 2 * sign(size(owners))]] ELSE [] END AS found
WITH found[0] AS key, min([
  rank,
  CASE WHEN toLower(replace(vertex.name, '_', ' ')) = $typed THEN 0 ELSE 1 END,
  size(vertex.words),
  found[1],
  CASE found[1] WHEN 1 THEN left(vertex.name, 300) ELSE '' END
]) AS merit
ORDER BY merit[..4], key LIMIT $count
RETURN collect([key, merit[4]])
