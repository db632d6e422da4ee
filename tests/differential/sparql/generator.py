"""Random datasets and queries over them, in standard SPARQL or with LATERAL.

Literals are in the forms that pyoxigraph keeps, and order is only asked of terms for which the
standard defines it, so that both engines must give the same rows.
"""

import random
from dataclasses import dataclass
from itertools import count

PROLOGUE = "PREFIX : <http://example.org/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n"
DEGREES = (0.3, 0.6, 1.0)
GRAPHS = (":g1", ":g2")
LONG = "x" * 1200
RESOURCES = (":a", ":b", ":c", ":d")
INTEGERS = ("0", "1", "2", "3", "-4")
MIXED = (
    *("1", "2", "2.5", "-0.25", '"1.5"^^xsd:double', "true", ":a", ":b"),
    *('"ab"', '""', '"ab"@en', '"b"@de', '"x"^^:unknown', '"2020-01-02T03:04:05Z"^^xsd:dateTime'),
)
OBJECTS = {":p": RESOURCES, ":q": RESOURCES, ":n": INTEGERS, ":m": MIXED}
VARIABLES = {"resource": ("?a", "?b", "?c"), "integer": ("?i", "?j"), "mixed": ("?m", "?w")}
SORTS = {":p": "resource", ":q": "resource", ":n": "integer", ":m": "mixed"}
CONSTANTS = {"resource": RESOURCES, "integer": INTEGERS, "mixed": MIXED}


def dataset(seed):
    """Statements as (graph, triple, degree, year). Some triples have several."""
    chance, statements = random.Random(seed), []
    extra = {":m": (f'"{LONG}1"', f'"{LONG}2"'), ":p": (f":{LONG}",)} if seed % 2 else {}
    for graph in (None, *GRAPHS):
        nodes = ("_:only",) if graph is None else ()
        for predicate, objects in OBJECTS.items():
            objects = (*objects, *extra.get(predicate, ()), *nodes * (predicate == ":q"))
            for _ in range(chance.randint(4, 8) if graph is None else chance.randint(0, 4)):
                subject = chance.choice((*RESOURCES, *nodes, *extra.get(":p", ())))
                triple = f"{subject} {predicate} {chance.choice(objects)}"
                for year in (None, 2001, 2002)[: chance.choice((1, 1, 1, 3)) if seed % 3 else 1]:
                    statements.append((graph, triple, chance.choice((*DEGREES, 1.0, 1.0)), year))
    return statements


@dataclass(frozen=True)
class Pattern:
    text: str
    variables: frozenset = frozenset()


class Query:
    """`is_monotone` says that more triples can only give more rows."""

    def __init__(self, seed, *, graded=False, lateral=False):
        self._chance, self._graded, self._numbers = random.Random(seed), graded, count()
        self.has_lateral, self._injected = lateral, frozenset()
        self.is_monotone = True
        self.sources = self._pick(*[()] * 6, (":g1",), GRAPHS, GRAPHS)
        self.named = self._pick(GRAPHS, GRAPHS[1:]) if self.sources else GRAPHS
        self._projection, self._rest, _ = self._select(self._pick(1, 2, 2, 3), in_exists=False)
        while lateral and "LATERAL" not in self._rest:
            self.is_monotone = True
            self._projection, self._rest, _ = self._select(self._pick(1, 2, 2, 3), in_exists=False)

    def text(self, *, with_sources=True):
        clauses = [f"FROM {it}" for it in self.sources] + [f"FROM NAMED {it}" for it in self.named]
        sources = " ".join(clauses) if self.sources and with_sources else ""
        return f"{PROLOGUE}SELECT {self._projection} {sources} {self._rest}"

    def _pick(self, *choices):
        return self._chance.choice(choices)

    def _often(self, probability):
        return self._chance.random() < probability

    def _some(self, variables, least=1):
        variables = sorted(variables) or ["?a"]
        return self._chance.sample(variables, self._chance.randint(least, min(3, len(variables))))

    def _variable(self, sort, among=()):
        among = {*among, *self._injected} if among != () else among
        fitting = sorted(it for it in among if sort == "mixed" or _sort_of(it) == sort)
        return self._pick(*(fitting if fitting and self._often(0.9) else VARIABLES[sort]))

    def _triple(self):
        predicate = self._pick(":p", ":p", ":q", ":q", ":n", ":n", ":m", ":m", "?p", "path")
        sort = SORTS.get(predicate, "mixed")
        if predicate == "path":
            # No two alternatives share a pair of ends, which pyoxigraph would give only once.
            sort = "resource"
            predicate = self._pick(
                ":p/:q", "^:p", ":missing|:q", "!(:n|:m)", ":missing", ":p+", "^:q/:p"
            )
        subject = self._variable("resource") if self._often(0.85) else self._pick(*RESOURCES, "[]")
        object_ = self._variable(sort) if self._often(0.85) else self._pick(*CONSTANTS[sort])
        parts = (subject, predicate, object_)
        return Pattern(" ".join(parts) + " .", frozenset(it for it in parts if it[0] == "?"))

    def _group(self, depth, in_exists):
        parts, variables, filters = [], frozenset(), []
        for index in range(self._pick(1, 2, 2, 3) if depth else self._pick(1, 1, 2)):
            is_plain = self._often(0.3 if index else 0.75) or not depth
            part = self._triple() if is_plain else self._element(depth - 1, variables, in_exists)
            parts.append(part.text)
            variables |= part.variables
        if self._often(0.3):
            filters.append(f"FILTER ({self._condition(depth, variables)})")
        return Pattern(f"{{ {' '.join(parts + filters)} }}", variables)

    def _element(self, depth, before, in_exists):
        # What EXISTS does to the other forms, the standard leaves open.
        forms = ["OPTIONAL", "OPTIONAL", "UNION", "GRAPH", "", *["LATERAL"] * 6 * self.has_lateral]
        form = self._pick(*forms, *["MINUS", "BIND", "BIND", "VALUES", "SELECT"] * (not in_exists))
        if form == "LATERAL":
            return self._right_side(depth, before, in_exists)
        if form == "VALUES":
            return self._values()
        if form == "SELECT":
            projection, rest, variables = self._select(depth, in_exists)
            return Pattern(f"{{ SELECT {projection} {rest} }}", variables)
        if form == "BIND":
            sort = self._pick(*VARIABLES)
            variable = self._new(sort, before)
            return Pattern(f"BIND ({self._value(sort, before)} AS {variable})", {variable})
        inner = self._group(depth, in_exists)
        if form == "UNION":
            other = self._group(depth, in_exists)
            return Pattern(f"{inner.text} UNION {other.text}", inner.variables | other.variables)
        if form == "GRAPH":
            name = self._pick("?g", "?g", *GRAPHS)
            return Pattern(f"GRAPH {name} {inner.text}", inner.variables | {name} - set(GRAPHS))
        self.is_monotone &= not form
        return Pattern(f"{form} {inner.text}", frozenset() if form == "MINUS" else inner.variables)

    def _right_side(self, depth, before, in_exists):
        around = self._injected
        self._injected |= before
        if in_exists or self._often(0.5):
            inner = self._group(max(depth, self._pick(0, 1)), in_exists)
        else:
            projection, rest, variables = self._select(depth, in_exists)
            inner = Pattern(f"{{ SELECT {projection} {rest} }}", variables)
        self._injected = around
        return Pattern(f"LATERAL {inner.text}", inner.variables)

    def _new(self, sort, taken):
        free = [it for it in VARIABLES[sort] if it not in {*taken, *self._injected}]
        return self._pick(*free, f"{VARIABLES[sort][0]}{next(self._numbers)}")

    def _values(self):
        variables = self._some(("?a", "?b", "?i", "?m"))
        variables = [
            self._new(_sort_of(it), VARIABLES[_sort_of(it)]) if it in self._injected else it
            for it in variables
        ]
        rows = (
            " ".join(
                "UNDEF" if self._often(0.25) else self._pick(*CONSTANTS[_sort_of(it)])
                for it in variables
            )
            for _ in range(self._pick(0, 1, 1, 2, 3, 3, 4))
        )
        text = f"VALUES ({' '.join(variables)}) {{ {' '.join(f'({it})' for it in rows)} }}"
        return Pattern(text, frozenset(variables))

    def _value(self, sort, variables, depth=1):
        if not depth or self._often(0.3):
            is_constant = self._often(0.25)
            return self._pick(*CONSTANTS[sort]) if is_constant else self._variable(sort, variables)
        a, b = (self._value(sort, variables, depth - 1) for _ in "ab")
        forms = [f"COALESCE({a}, {b})", f"IF({self._condition(0, variables)}, {a}, {b})"]
        resource = self._variable("resource", variables)
        forms += {
            "resource": [f"IRI(STR({a}))", f'IRI(REPLACE(STR({a}), "b$", "c"))'],
            "integer": [f"({a} + {b})", f"({a} * {b})", f"STRLEN(STR({resource}))", f"ABS({a})"],
            "mixed": [f"({a} + 1)", f"UCASE({a})", f"MD5(STR({resource}))", f"DATATYPE({a})"],
        }[sort]
        return self._pick(*forms)

    def _condition(self, depth, variables):
        if depth and self._often(0.35):
            self.is_monotone = False
            return f"{self._pick('', 'NOT ')}EXISTS {self._group(depth - 1, True).text}"
        if depth and self._often(0.3):
            a, b = (self._condition(depth - 1, variables) for _ in "ab")
            return self._pick(f"({a} || {b})", f"({a} && {b})", f"!({a})")
        sort = self._pick(*sorted(map(_sort_of, variables)), "resource")
        a, b = self._variable(sort, variables), self._value(sort, variables, min(depth, 1))
        forms = [f"BOUND({a})", f"!BOUND({a})", f"{a} != {b}", f"{a} = {b}", f"!sameTerm({a}, {b})"]
        forms += {
            "resource": [f"isIRI({a})", f"{a} NOT IN (:a, {b})", f'SHA1(STR({a})) > "6"'],
            "integer": [f"{a} < {b}", f"{a} >= {b}", f"{a} / 2 > 0.5", a],
            "mixed": [f"{a} < 2", f"isLiteral({a})", f'REGEX({a}, "(a|b)+$")', f"{a} IN (1, :a)"],
        }[sort]
        return self._pick(*forms)

    def _select(self, depth, in_exists):
        where = self._group(depth, in_exists)
        if self._often(0.3):
            return self._grouped(where)
        if self._often(0.3) and where.variables:
            return self._pick("*", "DISTINCT *"), where.text, where.variables
        columns, rest = self._some({*where.variables, *self._injected}), where.text
        if not self._graded and "mixed" not in map(_sort_of, columns) and self._often(0.5):
            keys = " ".join(self._pick(it, f"DESC({it})") for it in columns)
            rest += f" ORDER BY {keys} LIMIT {self._pick(1, 3, 5)} OFFSET {self._pick(0, 0, 1)}"
        return self._pick("", "DISTINCT ") + " ".join(columns), rest, frozenset(columns)

    def _grouped(self, where):
        self.is_monotone = False
        keys = self._some({*where.variables, *self._injected}, least=0)
        columns = {it: it for it in keys}
        for _ in range(self._pick(1, 2)):
            sort, aggregate = self._aggregate(where.variables)
            name = self._new(sort, {*where.variables, *columns})
            columns[name] = f"({aggregate} AS {name})"
        rest = where.text + (f" GROUP BY {' '.join(keys)}" if keys else "")
        rest += self._pick("", "", "", " HAVING (COUNT(*) > 1)")
        return " ".join(columns.values()), rest, frozenset(columns)

    def _aggregate(self, variables):
        distinct, extreme = self._pick("", "", "DISTINCT "), self._pick("MIN", "MAX")
        resource, integer, mixed = (self._value(it, variables) for it in VARIABLES)
        return self._pick(
            ("integer", "COUNT(*)"),
            # Where an expression fails, pyoxigraph's COUNT does too, against the standard.
            ("integer", f"COUNT({distinct}{self._variable('mixed', variables)})"),
            ("integer", f"SUM({distinct}{integer})"),
            ("mixed", f"SUM({distinct}{mixed})"),
            ("mixed", f"AVG({distinct}{integer})"),
            ("integer", f"{extreme}({integer})"),
            ("resource", f"{extreme}({resource})"),
            ("integer", f'STRLEN(GROUP_CONCAT({distinct}STR({resource}); SEPARATOR="--"))'),
            ("mixed", f"isNumeric(SAMPLE({integer}))"),
        )


def _sort_of(variable):
    return {"i": "integer", "j": "integer", "m": "mixed", "w": "mixed"}.get(variable[1], "resource")
