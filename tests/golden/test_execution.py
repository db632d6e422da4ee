"""The Cypher in the files is what Neo4j is sent, and gives the answers worked out by hand."""

import re
from contextlib import contextmanager
from dataclasses import replace

import pytest

from fst_neo4j import Literal
from tests.golden.case_files import CASES, FOLDER
from tests.golden.snapshots import frozen_catalog


@contextmanager
def filled(open_dataset):
    with open_dataset() as db:
        db.graph("lab", crs="planar")
        db.update((FOLDER / "data.ru").read_text(encoding="utf-8"))
        yield db
        db.clear()


@pytest.fixture(scope="module")
def data(open_dataset):
    with filled(open_dataset) as db:
        yield db


def short(term):
    if isinstance(term, Literal):
        return term.lexical
    return "-" if term is None else re.split("[/#:]", term)[-1]


def statement_line(it):
    extents = (str(extent) for extent in (it.place, it.time) if extent)
    return " ".join([*map(short, it[:3]), f"{it.degree:g}", *extents])


def answer_lines(result):
    if result.form == "ASK":
        return [str(bool(result)).lower()]
    if result.form == "CONSTRUCT":
        return list(map(statement_line, result))
    return [
        " ".join(
            f"{row.degree:g}" if name == "_degree" else short(term)
            for name, term in row.terms.items()
        )
        for row in result
    ]


def stored_lines(db):
    return {
        statement_line(it) + (f" in {short(graph.name)}" if graph.name else "")
        for graph in db.graphs()
        for it in graph.statements()
    }


def assert_sent(case, sent):
    texts = [text for text, _ in sent]
    for section in case.compiled.values():
        if "CYPHER 5" in section:
            assert "\n".join(it for it in section.split("\n") if it[:2] != "//") in texts


def test_the_frozen_catalog_is_that_of_the_data(data):
    live, frozen = data._dataset.catalog(), frozen_catalog()
    assert live.types == frozen.types
    assert {
        name: replace(entry, id=short(name or "default")) for name, entry in live.graphs.items()
    } == frozen.graphs


@pytest.mark.parametrize("case", [it for it in CASES if not it.is_update], ids=str)
def test_a_query_gives_its_answer(data, sent, case):
    arranged = list if "ORDER BY" in case.request else sorted
    found = answer_lines(data.query(case.request))
    assert arranged(found) == arranged(case.sections["answer"].splitlines())
    assert_sent(case, sent)


@pytest.mark.parametrize("case", [it for it in CASES if it.is_update], ids=str)
def test_an_update_makes_its_changes(open_dataset, sent, case):
    with filled(open_dataset) as db:
        before = stored_lines(db)
        db.update(case.request)
        after = stored_lines(db)
    changes = {f"- {it}" for it in before - after} | {f"+ {it}" for it in after - before}
    assert changes == set(case.sections["answer"].splitlines())
    assert_sent(case, sent)
