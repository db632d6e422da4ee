"""What every lowering rule works with: its context, the clauses so far, and their rows."""
