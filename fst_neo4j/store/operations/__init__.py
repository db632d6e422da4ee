"""The graph algebra, as fixed Cypher statements that build a draft or change a graph."""
