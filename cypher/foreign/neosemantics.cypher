// What neosemantics notes about an import: its settings, its prefixes and its renamed terms.
MATCH (node:_GraphConfig) RETURN 'settings' AS kind, properties(node) AS content
UNION ALL
MATCH (node:_NsPrefDef) RETURN 'prefixes' AS kind, properties(node) AS content
UNION ALL
MATCH (term:_MapDef)-[:_IN]->(space:_MapNs)
RETURN 'term' AS kind, {name: term._key, iri: space._ns + term._local} AS content
