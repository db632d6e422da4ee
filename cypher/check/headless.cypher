CYPHER 5
RETURN EXISTS { MATCH (:FstGraph {dataset: $dataset}) }
   AND NOT EXISTS { MATCH (:FstDataset {name: $dataset}) }
