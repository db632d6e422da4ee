"""What the logics and `why` cost, as ratios."""
