"""The Cypher for blurs: their radii, the margins of comparisons, and the degrees from both."""
