CYPHER 5
// The open transactions that this user may see, oldest first.
SHOW TRANSACTIONS
YIELD database, transactionId, metaData, username, elapsedTime, startTime, status, activeLockCount
RETURN database, transactionId,
       CASE WHEN metaData.fst IS :: STRING NOT NULL THEN metaData ELSE {} END, username,
       elapsedTime.milliseconds AS milliseconds, datetime(startTime).epochSeconds, status,
       activeLockCount
ORDER BY milliseconds DESC
