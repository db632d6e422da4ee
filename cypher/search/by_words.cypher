// A part of `ranked`. The longest word is likely to be the rarest.
MATCH (vertex:FstVertex)
USING TEXT INDEX vertex:FstVertex(words)
WHERE vertex.words CONTAINS $longest
WITH vertex WHERE vertex.graph = $graph
