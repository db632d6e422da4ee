CYPHER 5
// Says that a commit is over, unless the next has been announced. The first SET takes the lock.
// A dataset that holds nothing leaves no clock behind. The caller knows that: a seek for its node
// would wait for the writer that is making it anew, which may be waiting for this.
MATCH (clock:FstClock {dataset: $dataset})
SET clock.dataset = $dataset
WITH clock WHERE clock.tick = $tick
SET clock.tick = $tick + 1
WITH clock WHERE $empty
DELETE clock
