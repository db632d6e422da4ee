"""What the readers and writers of a dataset tell each other through Neo4j."""
