"""The Cypher tree and its printer: the only code that makes the text of a query."""
