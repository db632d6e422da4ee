"""Makes statements and claims from the templates of CONSTRUCT, INSERT and DELETE."""
