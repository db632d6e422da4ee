"""A prefixed name with signs that need escapes gets a hint, whose spellings work."""

import re

import pytest

from fst_neo4j import FstError

NAMES = [
    *("Andrew_Miller_(actor)", "Live_(1999)", "St._Louis_(a,_b)", "Paris,_Texas", "O'Neil"),
    *("Rock_'n'_Roll", "AC/DC", "9/11", "Washington,_D.C.", "Yahoo!", "C++", "AT&T", "C#"),
    *("What?", "A–B", "100%", "-ism", "a=b", "M*A*S*H", "Apple_Inc.", "Zoë_(São_Paulo)"),
]


@pytest.fixture(scope="module")
def graph(shared_db):
    with shared_db.transaction():
        for name in NAMES:
            shared_db.graph().add(name, "p", name)
    return shared_db.graph()


def hint_for(run, text):
    with pytest.raises(FstError) as raised:
        run(text)
    return raised.value.hint or ""


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("form", ["ASK { %s ?p ?o }", "ASK {\n  ?s ex:p %s .\n  ?s ?q ?o }"])
def test_each_spelling_in_the_hint_works(graph, form, name):
    hint = hint_for(graph.query, form % f"ex:{name}")
    found = re.match(rf"If ex:{re.escape(name)} is one name, write (.*) \(`fst-neo4j find`", hint)
    assert found, hint
    assert all(graph.query(form % spelling) for spelling in found[1].split(" or "))


@pytest.mark.parametrize(
    "query",
    [
        "ASK { ?s ?p ?o FILTER(?s = ex:Live_(1999)) }",
        "ASK { VALUES ?s {ex:Live_(1999)} }",
        "ASK { ?s ex:p ex:Live_(1999). }",
        "PREFIX y: <http://example.org/> DESCRIBE y:Live_(1999)",
    ],
)
def test_wherever_the_name_stands(graph, query):
    assert "<http://example.org/Live_(1999)>" in hint_for(graph.query, query)


def test_in_updates_and_patterns(graph):
    assert r"ex:AC\/DC" in hint_for(graph.update, "INSERT DATA { ex:AC/DC ex:p 1 }")
    assert hint_for(graph.select, "ex:A_(b) ?p ?o").count(r"ex:A_\(b\)") == 1


@pytest.mark.parametrize(
    "query",
    [
        "ASK { ?s ex:p/ex:q }",
        "ASK { ?s ex:p+ }",
        "ASK { ?s ex:p ex:a,ex:b ?x ?y ?z }",
        "ASK { ?s ex:p ex:a. FILTR(?s) }",
        "ASK { FILTER(ex:f(1)) }",
        "ASK { FILTER(xsd:integer(?x ?y)) }",
    ],
)
def test_other_mistakes_get_no_such_hint(graph, query):
    assert "one name" not in hint_for(graph.query, query)
