"""How a request would be answered."""

from dataclasses import dataclass, field, replace
from typing import Any

from fst_neo4j.compiler.algebra.forms import Modify, Query
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.all_pairs import all_pairs
from fst_neo4j.compiler.cypher.printer import by_name, literal
from fst_neo4j.compiler.cypher.tree import Parameter
from fst_neo4j.compiler.fetches import StepResult
from fst_neo4j.compiler.pipeline import plan_query, to_algebra
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.compiler.request import Request
from fst_neo4j.compiler.standard_sparql import standard_sparql
from fst_neo4j.engine.analyzing import OperatorAnalysis, analyze, milliseconds
from fst_neo4j.engine.attempts import Attempt
from fst_neo4j.engine.templates.carried_claims import for_where
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.store.fixed_cypher import fixed


class CypherStatement(str):
    """The text of a statement, with its `parameters`."""

    parameters: dict[str, Any]

    def __new__(cls, text: str, parameters: dict[str, Any] | None = None) -> "CypherStatement":
        statement = super().__new__(cls, text)
        statement.parameters = parameters or {}
        return statement

    @property
    def text(self) -> str:
        return str(self)


@dataclass(frozen=True)
class Explanation:
    algebra: str
    cypher: list[CypherStatement]
    """In the order that they run. A parameter `$stepN` is filled by the Nth client step."""
    client_steps: list[str]
    """What runs in Python, and why."""
    standard_sparql: str | None = None
    """For FSA-SPARQL, the same query for any engine that holds the paper's encoding."""
    plan: str = field(default="", compare=False)
    """The operators as they will run. After an analysis, it has their rows and times."""
    warnings: tuple[str, ...] = field(default=(), compare=False)
    """Where the plan has to look at every pair."""
    operators: tuple[OperatorAnalysis, ...] = field(default=(), compare=False)
    """After an analysis, the lines of `plan` as figures."""

    def __str__(self) -> str:
        sections = {
            "Algebra": self.algebra,
            "Plan": self.plan,
            "Warnings": "\n".join(self.warnings),
            "Cypher": "\n\n".join(map(_with_settings, self.cypher)),
            "Client steps": "\n".join(f"{i}. {it}" for i, it in enumerate(self.client_steps, 1)),
        }
        indented = {
            title: "  " + text.replace("\n", "\n  ") for title, text in sections.items() if text
        }
        return "\n\n".join(f"{title}\n{text}" for title, text in indented.items())


def explain(
    request: Request, catalog: Catalog, *, inline: bool, attempt: Attempt | None = None
) -> Explanation:
    """With an attempt, each pattern is also run and analyzed. Nothing is ever written."""
    algebra, notation = to_algebra(request, catalog), Notation(catalog.prefixes)

    def of_query(query: Query, request: Request, *, safe_mode: bool) -> Explanation:
        safe_mode = safe_mode or bool(attempt and attempt.safe_mode)
        plan = plan_query(query, request, catalog, safe_mode=safe_mode, is_probed=bool(attempt))
        return _of_plan(plan, inline, attempt)

    if isinstance(algebra, Query):
        found = of_query(algebra, request, safe_mode=False)
        return replace(
            found, algebra=notation.query(algebra), standard_sparql=standard_sparql(algebra)
        )
    # Each WHERE is planned for the data as it is now, before any of the operations.
    parts = []
    for operation in algebra.operations:
        if isinstance(operation, Modify):
            parts += (
                [of_query(operation.where, for_where(request, operation), safe_mode=True)]
                if operation.where
                else []
            )
            parts.append(_of_writes(operation))
    return Explanation(
        "\n".join(map(notation.operation, algebra.operations)),
        [it for part in parts for it in part.cypher],
        [it for part in parts for it in part.client_steps],
        plan="\n".join(part.plan for part in parts if part.plan),
        warnings=tuple(it for part in parts for it in part.warnings),
        operators=tuple(it for part in parts for it in part.operators),
    )


def _of_plan(plan: Plan, inline: bool, attempt: Attempt | None) -> Explanation:
    steps = [step.description for step in plan.steps]
    shown = Notation(plan.catalog.prefixes, is_plan=True).pattern(plan.pattern)
    found = Explanation(
        "", _statements(plan, inline), steps, plan=shown, warnings=tuple(all_pairs(plan))
    )
    if not attempt:
        return found
    analysis = analyze(plan, attempt)
    times = map(milliseconds, analysis.step_seconds)
    timed = [f"{step} ({time})" for step, time in zip(steps, times, strict=True)]
    return replace(found, client_steps=timed, plan=analysis.table, operators=analysis.operators)


def _of_writes(operation: Modify) -> Explanation:
    writes = ["update/delete_statements"] * bool(operation.delete)
    writes += ["load/create_vertices", "load/create_statements"] * bool(operation.insert)
    steps = ["Fills the templates: Cypher cannot read a new term's value"] * bool(operation.where)
    return Explanation("", [CypherStatement(fixed(name).strip()) for name in writes], steps)


def _statements(plan: Plan, inline: bool) -> list[CypherStatement]:
    printed = (fetch.readable(_by_value if inline else by_name) for fetch in plan.fetches)
    return [
        CypherStatement(it.text, {name: _known(value) for name, value in plan.values(it)})
        for it in printed
    ]


def _known(value: Any) -> Any:
    return None if isinstance(value, StepResult) else value


def _by_value(name: str, parameter: Parameter) -> str:
    """For Neo4j Browser, which shows no rows for a script that first sets parameters."""
    value = _known(parameter.value)
    return by_name(name, parameter) if value is None else literal(value)


def _with_settings(statement: CypherStatement) -> str:
    """After the command that sets its parameters in Neo4j Browser."""
    setting = f":param {literal(statement.parameters)};\n" if statement.parameters else ""
    return f"{setting}{statement};"
