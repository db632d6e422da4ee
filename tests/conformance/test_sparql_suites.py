"""The W3C SPARQL test suites, through the public interface."""

import re
from collections import Counter

import pytest

from fst_neo4j import QueryError, QuerySyntaxError
from tests.conformance import answers
from tests.conformance.exceptions import EXCEPTIONS, REWRITTEN
from tests.conformance.manifests import CASES, ROOT, Data, path_of

MANUAL = ROOT / "docs" / "conformance.md"

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("public_data")]


class Stage:
    """A dataset that is loaded again only when a test needs other data."""

    def __init__(self, database):
        self.database, self.data = database, None
        self.client_steps = {}

    def holding(self, data):
        if data != self.data:
            self.data = None
            with self.database.transaction():
                self.database.clear()
                for name, file in (*((None, it) for it in data.default), *data.named):
                    self.database.graph(name).load(path_of(file), base=file)
            self.data = data
        return self.database

    def steps_of(self, case):
        if case not in self.client_steps:
            explanation = self.holding(case.data).explain(case.text, base=case.request, strict=True)
            self.client_steps[case] = explanation.client_steps
        return self.client_steps[case]


@pytest.fixture(scope="module")
def stage(open_dataset):
    with open_dataset() as database:
        yield Stage(database)
        database.clear()


def for_each(*parts):
    def marks(case):
        reason = EXCEPTIONS.get(case.name)
        return [pytest.mark.xfail(reason=reason, strict=True)] if reason else []

    cases = sorted((it for it in CASES if it.part in parts), key=lambda it: it.data)
    listed = [pytest.param(it, id=it.name, marks=marks(it)) for it in cases]
    return pytest.mark.parametrize("case", listed)


@for_each("query syntax", "update syntax")
def test_syntax(stage, case):
    database = stage.holding(Data())
    if "Negative" in case.type:
        run = database.update if case.part == "update syntax" else database.query
        with pytest.raises(QuerySyntaxError):
            run(case.text, base=case.request, strict=True)
        return
    for strict in (True, False):
        try:
            database.explain(case.text, base=case.request, strict=strict)
        except QueryError as error:
            assert "there is no function" in error.message


def assert_answers(case, rows):
    computed = re.findall(r"(?i)\bAS\s+[?$](\w+)", case.text) + REWRITTEN.get(case.name, [])

    def comparable(rows):
        rows = [
            {name: answers.by_value(it) if name in computed else it for name, it in row.items()}
            for row in rows
        ]
        return list({frozenset(it.items()): it for it in rows}.values()) if lax else rows

    lax = case.any_cardinality
    is_ordered = (
        bool(re.search(r"(?i)ORDER\s+BY[^}]*$", case.text)) and "CONSTRUCT" not in case.text
    )
    mine, theirs = comparable(rows), comparable(answers.expected_rows(case.result))
    assert answers.same_rows(mine, theirs, ordered=is_ordered), f"{case.text}\n{mine}\n{theirs}"


@for_each("query evaluation")
def test_query(stage, case):
    database = stage.holding(case.data)
    stage.steps_of(case)
    for strict in (True, False):
        result = database.query(case.text, base=case.request, strict=strict)
        assert_answers(case, answers.actual_rows(result))


@for_each("result formats")
def test_result_format(stage, case):
    format = answers.RESULT_FORMATS[case.result.rpartition(".")[2]]
    result = stage.holding(case.data).query(case.text, base=case.request, strict=True)
    assert_answers(case, answers.parsed(result.serialize(format), format))


@for_each("update evaluation")
def test_update(stage, case):
    database = stage.holding(case.data)
    stage.data = None
    database.update(case.text, base=case.request, strict=True)
    files = (*((None, it) for it in case.result.default), *case.result.named)
    expected = [row for name, file in files for row in answers.expected_quads(file, name)]
    stored = [
        row | {"g": graph.name}
        for graph in database.graphs()
        for row in answers.triple_rows(graph.statements())
    ]
    assert answers.same_rows(stored, expected), f"{case.text}\n{stored}\n{expected}"


def test_most_queries_are_cypher_alone(stage):
    cases = sorted((it for it in CASES if it.part == "query evaluation"), key=lambda it: it.data)
    share = sum(not stage.steps_of(case) for case in cases) / len(cases)
    stated = int(re.search(r"(\d+)% of the evaluation queries", MANUAL.read_text("utf-8"))[1])
    assert 80 <= stated <= 100 * share < stated + 3


def test_the_manual_has_the_results():
    manual = MANUAL.read_text("utf-8")
    names = {"sparql10": "SPARQL 1.0", "sparql11": "SPARQL 1.1", "sparql12": "SPARQL 1.2"}
    rows = [(f"{names[case.name[:8]]} {case.part}", case.name not in EXCEPTIONS) for case in CASES]
    counts = Counter([*rows, *(("all", passes) for _, passes in rows)])
    for part in {part for part, _ in counts}:
        passed = counts[part, True]
        assert f"| {part} | {passed + counts[part, False]} | {passed} |" in manual
    assert counts["all", True] >= 0.99 * len(CASES)
    assert all(name in manual for name in (*EXCEPTIONS, *REWRITTEN))
    assert {*EXCEPTIONS, *REWRITTEN} <= {case.name for case in CASES}
