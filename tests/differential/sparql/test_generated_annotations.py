"""Generated patterns of triple terms, reifiers and annotations, against pyoxigraph."""

import random
from collections import Counter

import pyoxigraph as ox
import pytest

from tests.conformance.answers import rows_of
from tests.support.seeds import seeds
from tests.support.sparql import MISLED, WAYS, ask, load

PROLOGUE = "PREFIX : <http://example.org/>\n"
NAMES, PREDICATES = (":a", ":b", ":ab", ":r"), (":p", ":q")
LITERALS = ("1", '"a b"', '"x"@ar--rtl')
LONG = (f'"{"x" * 1100}"', f":{'n' * 1100}")
VARIABLES = ("?x", "?y", "?z", "?w")


def term(chance, depth, extra=()):
    if depth and chance.random() < 0.2:
        return f"<<( {triple(chance, depth - 1, extra)} )>>"
    return chance.choice((*NAMES, *LITERALS, *extra))


def triple(chance, depth, extra):
    subject = chance.choice((*NAMES, *(it for it in extra if it[0] != '"')))
    is_open = VARIABLES[0] in extra
    verb = chance.choice((*PREDICATES, *["?v"] * is_open))
    return f"{subject} {verb} {term(chance, depth, extra)}"


def statement(chance, extra, reifiers):
    spoken, said = triple(chance, 2, extra), triple(chance, 1, extra).split(" ", 1)[1]
    reifier = chance.choice(reifiers)
    return chance.choice(
        (
            f"{spoken} .",
            f"{spoken} {reifier} {{| {said} |}} .",
            f"<< {spoken} {reifier} >> {said} .",
            f"{chance.choice(NAMES)} :p <<( {spoken} )>> .",
        )
    )


def pattern(chance):
    def one():
        return statement(chance, VARIABLES * 5, ("", "", "~ ?r", "~ ?x"))

    first, second = one(), one()
    return chance.choice(
        (
            first,
            f"{first} {second}",
            f"{first} OPTIONAL {{ {second} }}",
            f"{first} MINUS {{ {second} }}",
            f"{first} FILTER EXISTS {{ {second} }}",
            f"{first} LATERAL {{ {second} }}",
            f"{{ {first} }} UNION {{ {second} }}",
            f"VALUES ?x {{ :a 1 UNDEF }} {first}",
            f"{first} GRAPH ?g {{ {second} }}",
        )
    )


@pytest.fixture(scope="module", params=[(), LONG], ids=["short", "long"])
def stores(request, shared_db):
    chance = random.Random(len(request.param))
    reifiers = [f"~ :r{it}" for it in range(60)] + ["~ :a", "~ :r"]
    graphs = [
        "\n".join(statement(chance, request.param, reifiers) for _ in range(40)) for _ in range(3)
    ]
    text = PROLOGUE + "{{ {} }} :g {{ {} {} }} :h {{ {} {} }}".format(*graphs, graphs[0], graphs[2])
    shared_db.clear()
    load(shared_db, text)
    plain, merged = ox.Store(), ox.Store()
    plain.load(text, ox.RdfFormat.TRIG)
    merged.load(PROLOGUE + "\n".join(graphs), ox.RdfFormat.TRIG)
    return shared_db, plain, merged


@pytest.mark.parametrize("seed", seeds(12))
def test_a_pattern_answers_as_sparql_does(stores, seed):
    database, plain, merged = stores
    chance, is_merge = random.Random(seed), seed % 3 == 2
    for _ in range(200):
        where = pattern(chance)
        columns = f"{PROLOGUE}SELECT ?x ?y ?z ?w ?v ?r ?g"
        try:
            theirs = rows_of((merged if is_merge else plain).query(f"{columns} {{ {where} }}"))
        except RuntimeError:
            continue  # It fails where a literal is bound to the subject of a triple term.
        if 0 < len(theirs) < 3000:
            break
    text = f"{columns} {'FROM :g FROM :h' * is_merge} {{ {where} }}"
    rows = ask(database, text, (*WAYS, MISLED)[seed % 4])
    mine = [{name: it for name, it in row.terms.items() if it is not None} for row in rows]
    assert theirs
    assert Counter(map(_hashable, mine)) == Counter(map(_hashable, theirs)), text


def _hashable(row):
    return frozenset(row.items())
