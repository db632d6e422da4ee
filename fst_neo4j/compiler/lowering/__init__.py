"""From the algebra to a Cypher tree. `dispatch.lower_query` is the way in."""
