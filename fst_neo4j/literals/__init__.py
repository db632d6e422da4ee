"""Reads terms, places, times and quantities from text, and says what a literal means."""
