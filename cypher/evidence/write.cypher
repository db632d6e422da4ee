CYPHER 5
// Gives each statement new claims, in the place of all that it had.
UNWIND range(0, size($batch.ids) - 1) AS i
MATCH ()-[statement]->() WHERE elementId(statement) = coalesce($batch.ids[i], %{no_scan})
WITH statement, i, $batch.lists[i] AS lists
SET statement += {rho: $batch.rhos[i], %{given_attributes}}, statement += %{given_lists}
