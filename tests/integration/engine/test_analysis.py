"""`explain` with `analyze`, and what is said of a plan that looks at every pair."""

import io
from itertools import product

import pytest

from fst_neo4j import QueryTimeout

COUNT = 3000
EVENTS = [(number, number % 100, number * 7 % 5000) for number in range(COUNT)]
PAIRS = "?a ex:measured ?m [] ?t . ?b ex:measured ?n [] ?u"
NEARBY = f"SELECT ?a ?b {{ {PAIRS} FILTER (?m >= 98 && ?u > ?t && ?u - ?t <= 3) }}"
EVERY_PAIR = f"SELECT (COUNT(*) AS ?pairs) {{ {PAIRS} . ?c ex:measured ?k FILTER (?m * ?n != ?k) }}"


@pytest.fixture(scope="module")
def events(open_dataset):
    lines = [f"e{number},measured,{size},{tick}t" for number, size, tick in EVENTS]
    with open_dataset() as db:
        text = "\n".join(["subject,predicate,object,time", *lines])
        db.load(io.BytesIO(text.encode()), format="csv")
        yield db
        db.clear()


def figures(explanation, start):
    return next(it for it in explanation.operators if it.operator.startswith(start))


def test_each_operator_has_its_rows_and_an_estimate_near_them(events):
    strong = [it for it in EVENTS if it[1] >= 98]
    pairs = sum(0 < b[2] - a[2] <= 3 for a, b in product(strong, EVENTS))
    explanation = events.explain(NEARBY, analyze=True)
    assert figures(explanation, "π").rows == pairs == len(list(events.query(NEARBY)))
    assert figures(explanation, "σ ?m ≥ 98").rows == len(strong)
    assert pairs <= figures(explanation, "⋈ seek ?u").rows < 4 * pairs
    for it in explanation.operators:
        assert it.rows is None or (it.rows / 4 < it.estimated_rows < it.rows * 4 and it.seconds > 0)
    assert all(word in str(explanation) for word in ("estimated", "actual", " ms"))
    assert not explanation.warnings


def test_without_analyze_the_plan_is_shown_and_not_run(events):
    explanation = events.explain(EVERY_PAIR, timeout=20)
    assert explanation.operators == ()
    assert "⋈" in explanation.plan
    assert "every pair" in explanation.warnings[0]
    assert "every pair" in str(explanation)


@pytest.mark.parametrize("ask", ["query", "explain"])
def test_a_timeout_says_that_every_pair_was_to_be_examined(events, ask):
    options = {"analyze": True} if ask == "explain" else {}
    with pytest.raises(QueryTimeout, match="every pair"):
        getattr(events, ask)(EVERY_PAIR, timeout=0.7, **options)


def test_under_a_limit_the_counting_stops(events):
    explanation = events.explain(f"SELECT * {{ {PAIRS} }} LIMIT 5", analyze=True, timeout=60)
    assert explanation.operators[0].rows == 5
    assert "≥ 100,000" in explanation.plan


def test_client_steps_and_inner_patterns_are_measured(events):
    text = """SELECT ?a { ?a ex:measured 7 FILTER (MD5(STR(?a)) != "")
        FILTER EXISTS { ?a ex:measured ?any } }"""
    explanation = events.explain(text, analyze=True)
    assert explanation.client_steps[0].endswith(" ms)")
    step = float(explanation.client_steps[0].split("(")[-1].removesuffix(" ms)").replace(",", ""))
    assert explanation.operators[0].seconds * 1000 >= step - 0.1
    assert figures(explanation, "(?a ex:measured ?any").rows == COUNT // 100


def test_analyzing_an_update_changes_nothing(events):
    explanation = events.explain("DELETE WHERE { ?a ex:measured 7 }", analyze=True)
    assert explanation.operators[0].rows == COUNT // 100
    assert len(events.graph()) == COUNT
