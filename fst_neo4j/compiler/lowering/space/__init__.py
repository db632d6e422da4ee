"""Places in queries: arguments, bounding boxes, spatial joins and relation predicates."""
