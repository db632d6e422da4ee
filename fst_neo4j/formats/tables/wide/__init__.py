"""Wide tables, which have a subject in each row and a predicate in each header."""
