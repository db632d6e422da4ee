"""The meaning of each standard function in Python, against pyoxigraph."""

from decimal import Decimal
from itertools import product

import pyoxigraph as ox
import pytest

from fst_neo4j.functions import Environment
from fst_neo4j.literals.meanings import meaning
from fst_neo4j.model.terms import Literal, ntriples
from fst_neo4j.model.vocabulary import FST
from tests.conformance.answers import XSD, by_value, rows_of
from tests.differential.sparql.samples import FAMILIES, THEMES
from tests.differential.sparql.test_generated_expressions import (
    CASTS,
    FIXED,
    SIGNATURES,
    evaluated,
    written,
)

CALLS = {("/", "number", "number")} | {it for listed in SIGNATURES.values() for it in listed}
ORDERS = ("<", ">", "<=", ">=")

# pyoxigraph has no quantities, and rewrites or refuses large numbers.
LEFT_OUT = {"large", "huge", "wide", "quantities", "masses", "numbers", "long", "periods"}
LEFT_OUT |= {"hours", "intervals", "remote", "quoted"}
# It orders more than the standard does, writes doubles without an exponent, and gives the binary
# digits of a float or a double where we give those that were written.
ALSO_LEFT_OUT = {
    XSD + "string": {"doubles", "floats"},
    XSD + "decimal": {"doubles", "floats"},
} | dict.fromkeys(ORDERS, frozenset({"tagged", "words", "odd", "resources", "directed", "triples"}))
# For these it gives an error in places where XPath or SPARQL 1.1 gives a value: NaN, a missing
# zone, 0 / -2.5, white space around a numeral, the truth of a tagged or ill-typed literal, …
PARTIAL = {*ORDERS, *CASTS, "!", "&&", "||", "/", "SUBSTR", "IRI", "HOURS", "MINUTES", "SECONDS"}
PARTIAL |= {"STRLANG", "STRLANGDIR"}
# It does not scale durations, subtract a time with a zone from one without, or cast parts away.
CALLS = {it for it in CALLS if "length" not in it[1:] or it[0] not in ("*", "/", "ABS")}
CALLS -= {("+", "length", "date"), *((it, "triple", "triple") for it in ORDERS)}
PARTIAL_FOR_TIMES = {"-", XSD + "dayTimeDuration", XSD + "yearMonthDuration"}


def samples(name, theme):
    families = set(FAMILIES) - {"anything"} if theme == "any" else set(THEMES.get(theme, ()))
    kept = sorted(families - LEFT_OUT - ALSO_LEFT_OUT.get(name, set()))
    terms = dict.fromkeys(it for family in kept for it in FAMILIES[family])
    if name in ("=", "!=", "IN"):
        # We take a missing zone for UTC, and it takes that for unequal to every zone.
        terms = [it for it in terms if getattr(meaning(it).value, "offset", 0) is not None]
    if name in ORDERS:
        # It holds NaN <= NaN to be true.
        terms = [it for it in terms if getattr(it, "lexical", "") != "NaN" or theme != "any"]
    return FIXED.get(theme) or list(terms)


@pytest.mark.parametrize("signature", sorted(CALLS), ids=lambda it: "-".join(it).rpartition("#")[2])
def test_function(signature):
    name, *themes = signature
    part = (name, *([f"v{i}"] for i in range(len(themes))))
    rows = list(product(*(samples(name, it) for it in themes)))[:: (1, 3, 17)[len(themes) - 1]]
    listed = " ".join(f"({' '.join(map(ntriples, row))})" for row in rows)
    variables = " ".join(map(written, part[1:]))
    call = written(part).replace(f"<{FST}ADJUST>", "ADJUST")
    query = f"SELECT * {{ VALUES ({variables}) {{ {listed} }} BIND ({call} AS ?r) }}"
    is_partial = name in PARTIAL or (name in PARTIAL_FOR_TIMES and "number" not in themes)
    compared = [it for it in rows_of(ox.Store().query(query)) if "r" in it or not is_partial]
    assert compared
    for row in compared:
        assert by_value(evaluated(part, row, Environment(strict=True))) == by_value(row.get("r")), (
            row
        )


@pytest.mark.parametrize("datatype", ["double", "float"])
@pytest.mark.parametrize("written_as", ["0.1", "-2.5e0", "1e-7", "-0.0", "1", "NaN", "-INF"])
def test_a_cast_to_decimal_gives_the_written_digits(written_as, datatype):
    cast = XSD + "decimal", Literal(written_as, XSD + datatype)
    found, number = evaluated(cast, {}, Environment(strict=True)), Decimal(written_as)
    assert by_value(found) == ((XSD + "decimal", number) if number.is_finite() else None)
