"""Chooses the order and the method of each join, by the costs that the statistics predict."""
