CYPHER 5
// It frees their locks at once. One that has begun to commit is left to finish.
TERMINATE TRANSACTIONS $ids
