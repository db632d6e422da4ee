"""From a request's text to a parse tree whose nodes know their place in it."""
