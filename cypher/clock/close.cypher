CYPHER 5
// Says that a commit is over, unless the next has been announced. The first SET takes the lock.
// A dataset that holds nothing leaves no clock behind.
MATCH (clock:FstClock {dataset: $dataset})
SET clock.dataset = $dataset
WITH clock WHERE clock.tick = $tick
SET clock.tick = $tick + 1
WITH clock WHERE NOT EXISTS { (:FstDataset {name: $dataset}) }
DELETE clock
