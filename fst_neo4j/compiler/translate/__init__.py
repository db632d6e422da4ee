"""From the parse tree to the algebra. The rules of scoping and grouping are checked here."""
