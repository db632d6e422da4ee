"""The compiler is a pure function, and its plans cannot be changed."""

from dataclasses import FrozenInstanceError
from datetime import UTC, datetime

import pytest

from fst_neo4j.compiler.cypher.printer import by_name
from fst_neo4j.compiler.pipeline import compile_query
from fst_neo4j.compiler.request import Request
from tests.golden.case_files import CASES
from tests.golden.snapshots import frozen_catalog

QUERIES = [it.request for it in CASES if not it.is_update]


def statements(text, catalog, **options):
    plan = compile_query(Request(text, **options), catalog)
    return [(it.chunked.text, dict(plan.values(it.chunked))) for it in plan.fetches]


def test_a_plan_does_not_depend_on_what_was_compiled_before():
    catalog = frozen_catalog()
    forwards = [statements(it, catalog) for it in QUERIES]
    backwards = [statements(it, catalog) for it in reversed(QUERIES)]
    assert forwards == backwards[::-1]
    assert catalog == frozen_catalog()


def test_the_time_of_day_comes_with_the_request():
    query, catalog = "ASK { ?x ex:born ?d FILTER (YEAR(?d) < YEAR(NOW())) }", frozen_catalog()
    [(_, values)] = statements(query, catalog, now=datetime(1999, 1, 1, tzinfo=UTC))
    assert 1999 in values.values()
    assert not compile_query(Request(query), catalog).is_reusable


def test_a_plan_is_frozen():
    plan = compile_query(Request("ASK { ex:ann ex:knows ?x }"), frozen_catalog())
    for part, name in ((plan, "steps"), (plan.fetch, "clauses"), (plan.lookups, "names")):
        with pytest.raises(FrozenInstanceError):
            setattr(part, name, ())
    for mapping in (plan.lookups.names, plan.lookups.passed_over, plan.fetch.chunked.parameters):
        with pytest.raises(TypeError):
            mapping["more"] = None


def test_a_users_text_is_a_parameter_in_every_form_of_a_statement():
    query = "ASK { ?x ex:name ?n FILTER (?n = '$graph `) DELETE x //') }"
    fetch = compile_query(Request(query), frozen_catalog()).fetch
    for statement in (fetch.chunked, fetch.streamed, fetch.readable(by_name)):
        assert "DELETE" not in statement.text
        assert "$graph `) DELETE x //" in [it.value for it in statement.parameters.values()]
