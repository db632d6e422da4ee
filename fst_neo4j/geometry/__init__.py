"""Relations and measures of places and times. Pure: it knows neither queries nor Neo4j."""
