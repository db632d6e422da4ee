CYPHER 5
// The open transactions, this one included.
SHOW TRANSACTIONS YIELD transactionId
