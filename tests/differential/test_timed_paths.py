"""Paths with a time or a variable step, against a listing of all routes over sets of ticks."""

from random import Random

import pytest

from fst_neo4j.literals.time_text import as_time
from tests.support.seeds import seeds
from tests.support.sparql import WAYS, ask
from tests.support.store import put, said

ALWAYS = frozenset(range(-1, 11))
PATHS = {
    "ex:p/ex:q": lambda step: then(step("p"), step("q")),
    "ex:p+": lambda step: repeated(step("p")),
    "(ex:p|^ex:q)+": lambda step: repeated(step("p") | back(step("q"))),
    "ex:q/ex:p*": lambda step: step("q") | then(step("q"), repeated(step("p"))),
    "(ex:p/ex:q)+|^ex:q": lambda step: repeated(then(step("p"), step("q"))) | back(step("q")),
    "ex:p+/?e": lambda step: then(repeated(step("p")), step("?e")),
}


def then(first, second):
    return {
        (s, o, min(a, b), early & late)
        for s, via, a, early in first
        for middle, o, b, late in second
        if via == middle and early & late
    }


def back(routes):
    return {(o, s, *rest) for s, o, *rest in routes}


def repeated(routes):
    longer = routes | then(routes, routes)
    return routes if longer == routes else repeated(longer)


def strongest(pairs):
    return dict(sorted(pairs, key=lambda it: it[1]))


def ticks(time):
    return ALWAYS if time is None else frozenset(range(time.start, time.end + 1))


@pytest.mark.parametrize("seed", seeds(2))
def test_a_path_holds_when_all_its_steps_do(db, seed):
    random, given = Random(seed), []
    for _ in range(14):
        start, degree = random.randrange(5), random.choice([0.3, 0.6, 1])
        time = random.choice([None, *[f"{start}t/{start + random.randrange(6)}t"] * 3])
        given.append(
            said(
                random.choice("abcd"), random.choice("pq"), random.choice("abcd"), degree, time=time
            )
        )
    put(db.graph(), *given)

    def routes(path):
        for variable in "pq" if "?e" in path else [None]:

            def step(name, variable=variable):
                name = variable if name == "?e" else name
                found = (it.statement for it in given if it.statement.predicate[-1] == name)
                return {(it.subject, it.object, it.degree, ticks(it.time)) for it in found}

            for s, o, degree, time in PATHS[path](step):
                yield (s, o, variable), degree, time

    def ends(row):
        return row["s"], row["o"], row["e"] and row["e"][-1]

    for path in PATHS:
        anchor = random.choice(
            ["", "VALUES ?s { ex:a }", "VALUES ?o { ex:b }", "VALUES (?s ?o) { (ex:a ex:b) }"]
        )
        found = [
            it
            for it in routes(path)
            if ("ex:a" not in anchor or it[0][0][-1] == "a")
            and ("ex:b" not in anchor or it[0][1][-1] == "b")
        ]
        rho, way = random.choice(["", "?r/"]), random.choice(WAYS)
        query = f"SELECT ?s ?o ?e ?t ?r {{ {anchor} ?s {rho}({path}) ?o [] %s }} WITH 0"
        rows = ask(db, query % "?t", way)
        expected = strongest(((key, time), degree) for key, degree, time in found)
        assert {(ends(it), ticks(it["t"])): it.degree for it in rows} == expected, query
        assert len(rows) == len(expected)
        assert not rho or all(float(it["r"]) == it.degree for it in rows)
        covering = strongest((key, degree) for key, degree, time in found if time >= {3, 4})
        assert {ends(it): it.degree for it in ask(db, query % '"[3t, 4t]"', way)} == covering, query
        if not anchor:
            matches = db.graph().select(f"?s {rho}({path}) ?o [] ?t")
            for match in matches:
                key = ends({"e": None, **match.bindings}), ticks(as_time(match.bindings.get("t")))
                assert expected[key] == match.degree == min(it.degree for it in match.statements)
                assert ALWAYS.intersection(*(ticks(it.time) for it in match.statements)) == key[1]
            assert bool(matches) == any(s != o for (s, o, _), _ in expected)
