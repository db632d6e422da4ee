"""Answers, and the forms that they can be given in."""
