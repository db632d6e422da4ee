"""What Cypher computes, against the meaning that `functions` gives in Python."""

import random

import pytest

from fst_neo4j.functions import AGGREGATES, FUNCTIONS, Environment
from fst_neo4j.model.terms import FALSE, TRUE, Literal, ntriples
from fst_neo4j.model.vocabulary import FST, XSD
from tests.differential.sparql.ordering import sort_key
from tests.differential.sparql.samples import FAMILIES, THEMES
from tests.support.seeds import seeds
from tests.support.sparql import ask, load

SEEDS = seeds(25)
SIGNS = ("=", "!=", "<", ">", "<=", ">=")
CASTS = tuple(XSD + it for it in ("integer", "decimal", "double", "float", "string", "boolean"))
PATTERNS = ("^a", "b$", "a.b", "[a-c]{2}", "^.b", "A|é", r"\w\s", r"^\d+$", "(ab)+c", "[^a]", "ß")


def each(names, *themes):
    return [(name, *themes) for name in (names.split() if isinstance(names, str) else names)]


# For the theme of a result, the functions that give one and the themes of their arguments.
SIGNATURES = {
    "number": [
        *each("+ - * + - *", "number", "number"),
        *each(("unary -", "unary +", "ABS", "CEIL", "FLOOR", "ROUND", *CASTS[:4]), "number"),
        *each("YEAR MONTH DAY HOURS MINUTES SECONDS", "date"),
        ("STRLEN", "string"),
        ("*", "number", "length"),
    ],
    "string": [
        *each("UCASE LCASE LANG LANGDIR ENCODE_FOR_URI", "string"),
        *each("STRBEFORE STRAFTER CONCAT STRLANG", "string", "string"),
        *each(("STR", XSD + "string"), "number"),
        ("STRLANGDIR", "string", "string", "direction"),
        ("SUBSTR", "string", "number"),
        ("SUBSTR", "string", "number", "number"),
        ("REPLACE", "string", "pattern", "string"),
        ("STR", "any"),
        ("TZ", "date"),
        ("STR", "date"),
        ("STR", "length"),
    ],
    "date": [
        *each((XSD + it for it in ("date", "dateTime", "time", "gYear", "gYearMonth")), "date"),
        *each("+ - + - + - ADJUST", "date", "length"),
        ("+", "length", "date"),
    ],
    "length": [
        *each("- - -", "date", "date"),
        *each("+ -", "length", "length"),
        *each("* /", "length", "number"),
        *each(("unary -", "ABS", XSD + "dayTimeDuration", XSD + "yearMonthDuration"), "length"),
        ("TIMEZONE", "date"),
    ],
    "triple": [("TRIPLE", "name", "name", it) for it in THEMES]
    + [("TRIPLE", "any", "name", "name")],
    "any": [
        *each("ISTRIPLE HASLANG HASLANGDIR", "any"),
        *each("HASLANG HASLANGDIR DATATYPE", "string"),
        *each("SUBJECT PREDICATE OBJECT OBJECT OBJECT", "triple"),
        *each("ISIRI ISBLANK ISLITERAL ISNUMERIC DATATYPE IRI !", "any"),
        *each("STRSTARTS STRENDS CONTAINS LANGMATCHES", "string", "string"),
        *each(CASTS, "any"),
        *each("REGEX REGEX", "string", "pattern"),
        ("REGEX", "string", "pattern", "flags"),
        *each("&& || STRDT", "any", "any"),
        *((it, theme, theme) for it in (*SIGNS, "SAMETERM", "IN") for theme in THEMES),
    ],
}
FIXED = {"pattern": [Literal(it) for it in PATTERNS], "flags": [Literal(it) for it in "ismqx"]}
FIXED |= {"name": FAMILIES["resources"][:2], "direction": FAMILIES["directions"]}


@pytest.fixture(scope="module")
def database(shared_db):
    lines = (
        f"<urn:s{index}> <urn:{name}> {ntriples(term)} ;"
        f" <urn:in:{name}> <<( <urn:a> <urn:p> {ntriples(term)} )>> ."
        for name, terms in FAMILIES.items()
        for index, term in enumerate(terms)
    )
    load(shared_db, "\n".join(lines))
    return shared_db


def source(chance, variable, theme):
    """A pattern that binds the variable to the terms of one family, in one of several ways."""
    family = chance.choice(THEMES[theme if chance.random() < 0.85 else "any"])
    stored = f"[] <urn:{family}> {variable} ."
    listed = f"VALUES {variable} {{ {' '.join(map(ntriples, FAMILIES[family]))} }}"
    inside = f"[] <urn:in:{family}> <<( [] <urn:p> {variable} )>> ."
    return chance.choice((stored, stored, stored, listed, inside, f"{{ {stored} }} UNION {{ }}"))


def expression(chance, theme, variables, depth):
    """A term, a variable's name, or a tuple of a function and its arguments."""
    if theme in FIXED:
        return chance.choice(FIXED[theme])
    if not depth:
        fitting = [name for name, its in variables.items() if theme in (its, "any")]
        if fitting and chance.random() < 0.8:
            return [chance.choice(fitting)]
        return chance.choice(FAMILIES[chance.choice(THEMES[theme])])
    usable = [it for it in SIGNATURES[theme] if {*it[1:]} & {*variables.values(), "any"}]
    choices = [*usable, ("IF", "any", theme, theme), ("COALESCE", theme, theme)]
    name, *themes = chance.choice(choices)
    return name, *(expression(chance, it, variables, chance.randrange(depth)) for it in themes)


def written(part):
    if not isinstance(part, tuple):
        return f"?{part[0]}" if isinstance(part, list) else ntriples(part)
    name, *arguments = part[0].removeprefix("unary "), *map(written, part[1:])
    if name == "IN":
        return f"({arguments[0]} IN ({arguments[1]}))"
    name = FST + name if name in FUNCTIONS and FUNCTIONS[name].extension else name
    if name[0].isalpha():
        return f"{f'<{name}>' if ':' in name else name}({', '.join(arguments)})"
    return f"({f' {name} '.join(arguments)})" if arguments[1:] else f"({name}({arguments[0]}))"


def evaluated(part, row, environment):
    if not isinstance(part, tuple):
        return row[part[0]] if isinstance(part, list) else part
    name, *values = part[0], *(evaluated(it, row, environment) for it in part[1:])
    truths = [FUNCTIONS["EBV"].evaluate([it], environment) for it in values]
    if name == "COALESCE":
        return next((it for it in values if it is not None), None)
    if name == "IF":
        return {TRUE: values[1], FALSE: values[2]}.get(truths[0])
    if name == "!":
        return {TRUE: FALSE, FALSE: TRUE}.get(truths[0])
    if name in ("&&", "||"):
        decisive = FALSE if name == "&&" else TRUE
        return decisive if decisive in truths else None if None in truths else truths[0]
    return FUNCTIONS["=" if name == "IN" else name].evaluate(values, environment)


@pytest.mark.parametrize("seed", SEEDS)
def test_expressions(database, seed):
    chance, environment = random.Random(seed), Environment(strict=seed % 5 == 0)
    first = chance.choice(("number", "number", "string", "date") * 2 + ("length", "triple", "any"))
    variables = {"x": first, "y": chance.choice((first, first, *THEMES))}
    where = " ".join(source(chance, f"?{name}", theme) for name, theme in variables.items())
    parts = [
        expression(chance, chance.choice((first, first, "any", "string")), variables, depth)
        for depth in (1, 1, 1, 2, 2, 3)
    ]
    if first == "date":
        parts += [expression(chance, it, variables, 2) for it in ("length", "length", "number")]
    if first in ("number", "length"):
        # Cypher goes on with an exact quotient and Python with its 18 places, so it comes last.
        parts.append(("/", ["x"], expression(chance, first, variables, chance.randrange(2))))
    columns = " ".join(f"({written(it)} AS ?r{i})" for i, it in enumerate(parts))
    text = f"SELECT ?x ?y {columns} {{ {where} }}"
    rows = ask(database, text, "optimised", strict=environment.strict)
    assert rows
    for row in (it.terms for it in rows):
        for index, part in enumerate(parts):
            mine, meant = row[f"r{index}"], evaluated(part, row, environment)
            assert mine == meant, f"{written(part)}: x={row['x']} y={row['y']}: {mine} or {meant}"


@pytest.mark.parametrize("seed", SEEDS)
def test_aggregates_and_order(database, seed):
    chance, environment = random.Random(seed), Environment()
    theme = chance.choice(("number", "number", *THEMES))
    value = expression(chance, theme, {"x": theme}, chance.choice((0, 0, 1)))
    where = f"{{ {source(chance, '?x', theme)} VALUES ?y {{ 1 2 }} BIND({written(value)} AS ?v) }}"
    members = [it.terms["v"] for it in ask(database, f"SELECT ?v {where} ORDER BY ?v", "optimised")]
    keys = [() if it is None else sort_key(it, environment) for it in members]
    if ("quantities" in where or "ucum" in where) and isinstance(value, tuple):
        return  # Its numbers may remember several units, which the answer does not show.
    assert keys == sorted(keys), f"{where}: {list(map(str, members))}"

    distinct = chance.choice(("", "DISTINCT"))
    names = ("COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE")
    columns = " ".join(f"({it}({distinct} ?v) AS ?{it})" for it in names)
    [row] = (it.terms for it in ask(database, f"SELECT {columns} {where}", "optimised"))
    members = list(dict.fromkeys(members)) if distinct else members
    bound = [it for it in members if it is not None]
    assert row["COUNT"].lexical == str(len(bound)), where
    assert row["SAMPLE"] in (bound or [None]), where
    for name, index in (("MIN", 0), ("MAX", -1)):
        found = row[name] and sort_key(row[name], environment)
        assert found == (None if None in members else keys[index]), f"{name} {where}"
    for name in ("SUM", "AVG"):
        meant = AGGREGATES[name].evaluate(members, environment)
        assert roughly(row[name]) == roughly(meant), f"{name} {distinct} {where}: {row[name]}"


def roughly(term):
    """A sum of floats depends on the order of its terms."""
    is_inexact = term and term.datatype in (XSD + "float", XSD + "double")
    return (term.datatype, f"{float(term.lexical) + 0:.4g}") if is_inexact else term
