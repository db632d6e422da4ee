CYPHER 5
CREATE CONSTRAINT fst_clock_dataset IF NOT EXISTS
FOR (clock:FstClock) REQUIRE clock.dataset IS UNIQUE
