"""How a request would be answered."""

from dataclasses import dataclass
from typing import Any

from fst_neo4j.compiler.algebra.forms import Modify, Update
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.cypher.printer import by_name, literal
from fst_neo4j.compiler.cypher.tree import Parameter
from fst_neo4j.compiler.fetches import StepResult
from fst_neo4j.compiler.pipeline import plan_query, to_algebra
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.compiler.request import Request
from fst_neo4j.compiler.standard_sparql import standard_sparql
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

    def __str__(self) -> str:
        sections = {
            "Algebra": self.algebra,
            "Cypher": "\n\n".join(map(_with_settings, self.cypher)),
            "Client steps": "\n".join(f"{i}. {it}" for i, it in enumerate(self.client_steps, 1)),
        }
        indented = {
            title: "  " + text.replace("\n", "\n  ") for title, text in sections.items() if text
        }
        return "\n\n".join(f"{title}\n{text}" for title, text in indented.items())


def explain(request: Request, catalog: Catalog, *, inline: bool) -> Explanation:
    algebra = to_algebra(request, catalog)
    if isinstance(algebra, Update):
        return _of_update(algebra, request, catalog, inline)
    plan = plan_query(algebra, request, catalog)
    return Explanation(
        Notation(catalog.prefixes).query(algebra),
        _statements(plan, inline),
        [step.description for step in plan.steps],
        standard_sparql(algebra),
    )


def _of_update(update: Update, request: Request, catalog: Catalog, inline: bool) -> Explanation:
    """Each WHERE is planned for the data as it is now, before any of the operations."""
    statements: list[CypherStatement] = []
    steps: list[str] = []
    for operation in update.operations:
        if isinstance(operation, Modify):
            if operation.where:
                plan = plan_query(operation.where, request, catalog, safe_mode=True)
                statements += _statements(plan, inline)
                steps += [step.description for step in plan.steps]
                steps.append("Fills the templates: Cypher cannot read a new term's value")
            writes = ["update/delete_statements"] * bool(operation.delete)
            writes += ["load/create_vertices", "load/create_statements"] * bool(operation.insert)
            statements += [CypherStatement(fixed(name).strip()) for name in writes]
    algebra = "\n".join(map(Notation(catalog.prefixes).operation, update.operations))
    return Explanation(algebra, statements, steps)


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
