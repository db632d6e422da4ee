"""From the algebra to a Cypher tree. `plans.plan_query` is the way in."""
