"""The note on a shared place or time variable."""

import re

import pytest

from tests.support.sparql import table

P, Q = "?a :p ?b [] ?t", "?c :q ?d [] ?t"


@pytest.fixture(scope="module")
def diary(shared_db):
    shared_db.update("""INSERT DATA {
        :a :p :x "1, 1" "2019" . :b :p :x "2, 2" "2020" .
        :c :q :x "1, 1" "2019" . :d :q :x "1, 1" . :c a :Dated .
        :c :weak :x [] "2019" . :d 0.5/:weak :x .
        GRAPH :g { :a :p :x . :c :q :x [] "2019" } }""")
    return shared_db


def notes(db, query):
    return [it for it in db.query(query).notes if "is shared" in it]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (f"{P} . {Q}", [("a",)]),
        (f"{P} . {Q} FILTER BOUND(?t)", [("a",)]),
        (f"{P} OPTIONAL {{ {Q} FILTER BOUND(?t) }} FILTER (!BOUND(?c))", [("b",)]),
        (f"{P} FILTER NOT EXISTS {{ {Q} FILTER BOUND(?t) }}", [("b",)]),
        (f"{P} MINUS {{ ?c :q ?b [] ?t }}", [("b",)]),
        (f"{P} {{ SELECT (?u AS ?t) {{ ?c :q ?d [] ?u }} }}", [("a",)]),
        (f"{P} . ?c ?any :x [] ?t FILTER (?any != :p && ?any != :weak)", [("a",)]),
    ],
)
def test_the_repair_works(diary, pattern, expected):
    query = f"SELECT ?a {{ {pattern} }}"
    [note] = notes(diary, query.replace(" :", " ex:"))
    assert re.match(r"\?[tu] is shared, but some statements of (ex)?:q have no time", note)
    old, new = (it.replace("ex:", ":") for it in re.findall("`(.*?)`", note))
    repaired = query.replace(old, new)
    assert table(diary.query(query)) != table(diary.query(repaired)) == expected
    assert notes(diary, repaired) == []


@pytest.mark.parametrize(
    ("query", "predicate"),
    [
        ("{ ?a :p ?b ?l [] . ?c :weak ?d ?l [] }", "weak have no place"),
        (f"{{ {P} . ?c :weak ?d [] ?t }} WITH <0.5>", "weak have no time"),
        (f"{{ GRAPH ?g {{ {P} . {Q} }} }}", "p have no time"),
        (f"FROM :g {{ {P} . {Q} }}", "p have no time"),
        (f"{{ {P} . ?c :weak ?d [] ?t }}", None),
        (f"{{ {P} GRAPH :g {{ {Q} }} }}", None),
        (f"{{ {P} . {Q} . ?c a :Dated }}", None),
        (f"{{ {P} . {Q} VALUES ?c {{ :c }} }}", None),
        (f"{{ {P} {{ {Q} FILTER (?t > '2000') }} }}", None),
        (f"{{ {P} {{ SELECT ?c {{ {Q} }} }} }}", None),
        (f"{{ {{ {P} }} UNION {{ {Q} }} }}", None),
        (f"{{ {P} MINUS {{ {Q} }} }}", None),
    ],
)
def test_it_appears_only_if_the_query_joins_such_statements(diary, query, predicate):
    found = notes(diary, f"SELECT * {query}")
    assert [predicate in it for it in found] == [True] * bool(predicate)


def test_constants_of_a_generic_plan(diary):
    for name in "cdcd":
        assert len(notes(diary, f"ASK {{ {P} . :{name} :q ?d [] ?t }}")) == (name == "d")


def test_a_repeated_query_looks_again_only_after_a_write(db, sent):
    db.update('INSERT DATA { :a :p :x [] "2019" . :c :q :x [] "2019" }')
    query = f"ASK {{ {P} . {Q} }}"

    def cost(text):
        for _ in range(2):
            notes(db, text)
        result = db.query(text)
        sent.clear()
        assert result.notes is not None
        return len(sent)

    assert cost(f"ASK {{ {P} . ?c :q ?d [] ?u }}") == 0
    assert (cost(query), notes(db, query)) == (1, [])
    db.update("INSERT DATA { :d :q :x }")
    assert notes(db, query)
    assert "is shared" in db.update(f"INSERT {{ ?a :met ?c }} WHERE {{ {P} . {Q} }}").notes[0]
    with db.transaction():
        db.update("DELETE DATA { :d :q :x }")
        assert not notes(db, query)
    assert not notes(db, query)
