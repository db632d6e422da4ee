"""Awkward terms of every kind, by family."""

from fst_neo4j.model.terms import IRI, Literal, TripleTerm
from fst_neo4j.model.vocabulary import INTERVAL, QUANTITY, XSD


def typed(name, *texts):
    return [Literal(text, XSD + name) for text in texts]


def about(term, subject="a"):
    return TripleTerm(IRI("http://example.org/" + subject), IRI("http://example.org/p"), term)


FAMILIES = {
    "integers": [*typed("integer", "0", "1", "-3", "007", "+12", "100"), *typed("byte", "2")],
    "large": typed("integer", "9007199254740993", "-9223372036854775808", "9223372036854775807"),
    "huge": typed("integer", "9223372036854775808", "9223372036854775809", "-1" + "0" * 30, "5"),
    "decimals": typed("decimal", "0.1", "0.30", "-2.5", "2.5", "1.0", "0.0", "-.5", "1234.5678"),
    "wide": typed("decimal", "0.1", "0.10000000000000000001", "9007199254740992.5", "1.5"),
    "doubles": typed("double", "0.1", "-2.5e0", "1E300", "-0.0", "0", "NaN", "-INF", "1e-7", "1"),
    "floats": typed("float", "0.1", "2.5", "16777217", "INF"),
    "quantities": [
        Literal(it, QUANTITY) for it in ("1 km", "100000 cm", "2.5 m", "-3 m", "65 kg", "20 Cel")
    ],
    "masses": [Literal(it, QUANTITY) for it in ("65 kg", "0.1 kg", "0.2 kg", "70.25 kg")],
    "strings": [
        Literal(it) for it in ("", "a", "ab", "abab", "Straße İ", "😀b", "a\nb", "a.b\n", "é", "en")
    ],
    "numerals": [Literal(it) for it in ("12", " 7 ", "-0.50", "1e2", "true", "INF", "+3", "0")],
    "tagged": [
        Literal(text, language=tag)
        for text, tag in (("ab", "en"), ("b", "en"), ("ab", "de-AT"), ("", "en"), ('"@x', "fr"))
    ],
    "directed": [
        Literal.tagged(*it)
        for it in (("ab", "en--ltr"), ("b", "en--ltr"), ("ab", "en--rtl"), ("b", "en"), ("b", None))
    ],
    "directions": [Literal(it) for it in ("ltr", "rtl", "LTR", "en", "")],
    "long": [Literal("ab" * 600 + end) for end in ("", "c", "d")],
    "booleans": typed("boolean", "true", "false", "1"),
    "instants": typed(
        "dateTime",
        *("2020-01-01T00:30:00+01:00", "2019-12-31T23:30:00Z", "2019-12-31T23:30:00"),
        *("-0044-03-15T12:00:07.50-05:30", "12020-02-29T00:00:00Z", "2019-12-31T24:00:00Z"),
        "2019-12-31T23:30:00.000000001Z",
    ),
    "dates": typed("date", "2020-01-01", "2020-01-01Z", "2020-01-01+14:00", "-0073-05-09"),
    "periods": [*typed("gYear", "2020", "-0500"), *typed("gYearMonth", "2020-02")],
    "clocks": typed("time", "08:30:00", "23:59:59.5Z", "24:00:00", "01:00:00+02:00", "23:00:00Z"),
    "recurring": [*typed("gMonthDay", "--02-28", "--12-01Z"), *typed("gMonth", "--05", "--06")],
    "durations": typed(
        "dayTimeDuration", "PT0S", "PT36H", "P1DT12H", "-PT0.5S", "PT90M", "P400D", "PT0.000000001S"
    ),
    "months": typed("yearMonthDuration", "P0M", "P1M", "P1Y", "P12M", "-P1Y2M"),
    "mixed": typed("duration", "PT45M", "P1M", "P30D", "P1Y2M3DT4H", "-P1M1D"),
    "hours": [Literal(it, QUANTITY) for it in ("36 h", "1.5 d", "-0.5 s", "90 min", "0 s")],
    "intervals": [
        Literal(it, INTERVAL)
        for it in ("2020-02", "2019-12-31T23:30Z", "2020-01-31/..", "2019/2020-01-01T06:00Z", "9t")
    ],
    "remote": [
        *typed("dateTime", "-13798000000-01-01T00:00:00Z", "-13797999999-06-01T12:00:00+01:00"),
        *typed("dateTime", "-120000000-01-01T00:00:00Z", "5000000000-01-01T00:00:00Z"),
        *typed("dateTime", "1794-06-01T00:00:00Z"),
        *typed("gYear", "-4540000000"),
    ],
    "odd": [
        *typed("integer", "forty", "1.5"),
        *typed("boolean", "yes"),
        *typed("dateTime", "2021-02-30T00:00:00Z"),
        Literal("ab", "http://example.org/unknown"),
    ],
    "resources": [IRI("http://example.org/a"), IRI("http://example.org/é"), IRI(XSD + "integer")],
}
FAMILIES["triples"] = [
    *(about(it) for it in (*typed("integer", "1", "10", "9"), *typed("decimal", "1.0"))),
    *(about(FAMILIES[it][2]) for it in ("directed", "instants", "resources", "odd")),
    *(about(about(it)) for it in (*typed("double", "1"), *typed("integer", "1"))),
    about(Literal('a "b" !c')),
    about(Literal("a"), "ab"),
]
FAMILIES["quoted"] = [about(it[1]) for name, it in FAMILIES.items() if name != "triples"]
FAMILIES["exact"] = FAMILIES["integers"][:4] + FAMILIES["decimals"][:4]
FAMILIES["numbers"] = [it for name in list(FAMILIES)[:7] for it in FAMILIES[name][:2]]
FAMILIES["words"] = FAMILIES["strings"][:4] + FAMILIES["tagged"][:3]
FAMILIES["anything"] = list(dict.fromkeys(terms[1] for terms in FAMILIES.values()))

THEMES = {
    "number": (
        *("integers", "decimals", "exact", "doubles") * 2,
        *("large", "huge", "wide", "floats", "quantities", "masses", "numbers", "numerals"),
    ),
    "string": ("strings", "strings", "tagged", "words", "words", "long", "numerals", "directed"),
    "date": (*("instants", "dates") * 2, "periods", "clocks", "recurring", "intervals", "remote"),
    "length": ("durations", "durations", "months", "mixed", "hours"),
    "triple": ("triples", "triples", "quoted"),
    "any": ("anything", "anything", "anything", "booleans", "odd", "resources"),
}
