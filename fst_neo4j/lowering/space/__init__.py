"""Places in queries: arguments, the boxes that narrow them, joins, and relation predicates."""
