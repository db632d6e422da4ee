"""The W3C tests that do not pass, and why. One that starts to pass fails the build."""

EXCEPTIONS = {}

# Columns in which the expected file has rewritten a number of the data (0E1 as 0.0). They are
# compared by value, as computed columns are.
REWRITTEN = {"sparql11/cast/cast-decimal": ["v"], "sparql11/csv-tsv-res/tsv03": ["o"]}
