"""How a request would be answered."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fst_neo4j.compiler.cypher.printer import literal
from fst_neo4j.compiler.lowering.core.client_steps import Step
from fst_neo4j.compiler.pipeline import Plan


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

    def _for_browser(self) -> str:
        """With a command that sets its parameters, ready to paste into Neo4j Browser."""
        setting = f":param {literal(self.parameters)};\n" if self.parameters else ""
        return f"{setting}{self};"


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
            "Cypher": "\n\n".join(statement._for_browser() for statement in self.cypher),
            "Client steps": "\n".join(f"{i}. {it}" for i, it in enumerate(self.client_steps, 1)),
        }
        indented = {
            title: "  " + text.replace("\n", "\n  ") for title, text in sections.items() if text
        }
        return "\n\n".join(f"{title}\n{text}" for title, text in indented.items())


def statements_of(plan: Plan) -> list[CypherStatement]:
    statements = [fetch.plain for fetch in (*(step.fetch for step in plan.steps), plan.fetch)]
    return [
        CypherStatement(
            it.text,
            {
                name: None if isinstance(value, Step) else value
                for name, value in it.parameters.items()
            },
        )
        for it in statements
    ]


def steps_of(plans: Sequence[Plan]) -> list[str]:
    return [step.description for plan in plans for step in plan.steps]
