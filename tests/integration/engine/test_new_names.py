"""A text that comes again with other names is not compiled again, and is still answered right."""

import pytest

from fst_neo4j import IRI, QuerySyntaxError
from fst_neo4j.compiler import request

EX = "http://example.org/"
LONG = "n" * 1200
NEXT = {"a": "b", "b": "c", "c": "d", "d": "e-1", "e-1": LONG, LONG: "7", "7": "a"}


@pytest.fixture(scope="module")
def ring(open_dataset):
    with open_dataset() as db:
        triples = (f"ex:{a} ex:next ex:{b} ; ex:is '{EX}{a}' ." for a, b in NEXT.items())
        db.update(f"INSERT DATA {{ {' '.join(triples)} }}")
        yield db
        db.clear()


def names(result):
    return sorted(row["x"].removeprefix(EX) for row in result)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("SELECT ?x { ex:NAME ex:next ?x }", lambda it: [NEXT[it]]),
        (f"SELECT ?x {{ <{EX}NAME> ex:next/ex:next ?x }}", lambda it: [NEXT[NEXT[it]]]),
        ("SELECT ?x { ?y ex:next ex:NAME ; ex:next ?x }", lambda it: [it]),
        ("SELECT ?x { ex:NAME ex:next ex:c . ex:a ex:next ?x }", lambda it: ["b"] * (it == "b")),
        ("SELECT ?x { ex:NAME ex:next? ?x }", lambda it: sorted([it, NEXT[it]])),
        ("SELECT ?x { ex:NAME ex:next ?y BIND (ex:NAME AS ?x) }", lambda it: [it]),
        (f"SELECT ?x {{ ex:a ex:next ?y . ?x ex:is '{EX}NAME' }}", lambda it: [it]),
        ("SELECT ?x { ex:NAME ex:next ?x FILTER (MD5(STR(?x)) != '') }", lambda it: [NEXT[it]]),
    ],
)
def test_each_name_gets_its_own_answer(ring, query, expected):
    for name in NEXT:
        assert names(ring.query(query.replace("NAME", name))) == expected(name)


def test_a_parameter_gets_its_own_answer_wherever_it_stands(ring):
    for name, following in NEXT.items():
        start = {"s": IRI(EX + name)}
        assert names(ring.query("SELECT ?x { ?s ex:next ?x }", start)) == [following]
        assert names(ring.query("SELECT (?s AS ?x) { ?s ex:next ?y }", start)) == [name]


def test_another_predicate_in_the_same_structure_is_another_query(ring):
    for name in "abcd":
        assert names(ring.query(f"SELECT ?x {{ ex:{name} ex:next ?x }}")) == [NEXT[name]]
        assert names(ring.query(f"SELECT ?x {{ ex:{name} ex:is ?x }}")) == [name]


def test_a_template_keeps_the_name(ring):
    for name in "abcd":
        [statement] = ring.query(f"CONSTRUCT WHERE {{ ex:{name} ex:next ?x }}")
        assert (statement.subject, statement.object) == (EX + name, EX + NEXT[name])


def test_notes_and_errors_speak_of_the_users_text(ring):
    for name in ("nobody", "nothing", "nowhere"):
        [note] = ring.query(f"ASK {{ ex:{name} ex:next ?x }}").notes
        assert note.startswith(f"ex:{name} occurs nowhere")
        with pytest.raises(QuerySyntaxError) as raised:
            ring.query(f"ASK {{ ex:{name} unknown:next ?x }}")
        assert raised.value.position.column == len(f"ASK {{ ex:{name} u")


def test_a_write_is_seen(db):
    db.update("INSERT DATA { ex:a ex:next ex:b }")
    for name in "bcd":
        assert not db.query(f"SELECT ?x {{ ex:{name} ex:later ?x }}")
    db.update("INSERT DATA { ex:e ex:later ex:f }")
    assert names(db.query("SELECT ?x { ex:e ex:later ?x }")) == ["f"]


def test_the_third_name_is_not_compiled(ring, monkeypatch):
    query = "SELECT ?x { ex:%s ex:next ?x } LIMIT 7"
    ring.query(query % "a")
    ring.query(query % "b")
    monkeypatch.delattr(request, "parse")
    assert names(ring.query(query % "c")) == ["d"]
