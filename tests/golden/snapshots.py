"""Compiles the cases without a server. Run as a module, it rewrites their files."""

import json

from fst_neo4j import IRI
from fst_neo4j.compiler.algebra.forms import Modify
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.fetches import DatasetName
from fst_neo4j.compiler.lowering.core.client_steps import Step
from fst_neo4j.compiler.optimizer.materialize_volatile import materialize_volatile
from fst_neo4j.compiler.optimizer.passes import optimize
from fst_neo4j.compiler.request import Request
from fst_neo4j.schema.catalog import Catalog, GraphEntry
from fst_neo4j.schema.profiles import PredicateProfile
from tests.golden.case_files import CASES, FOLDER


def frozen_catalog():
    """The catalog that `data.ru` gives, with the graphs' short names for their random ids."""
    stored = json.loads((FOLDER / "catalog.json").read_text(encoding="utf-8"))
    entries = [
        GraphEntry(
            IRI(it["name"]) if it["name"] else None,
            it["id"],
            it["crs"],
            it["axis"],
            {iri: PredicateProfile.from_json(facts) for iri, facts in it["predicates"].items()},
            it["vertex_shapes"],
        )
        for it in stored["graphs"]
    ]
    return Catalog("frozen", {it.name: it for it in entries}, {}, stored["types"])


def snapshot(case, catalog):
    request, notation = Request(case.request, None, None, False, None), Notation(catalog.prefixes)
    algebra = request.translated(catalog)
    if case.is_update:
        sections = {"algebra": "\n".join(map(notation.operation, algebra.operations))}
        [operation] = algebra.operations
        query = operation.where if isinstance(operation, Modify) else None
    else:
        sections, query = {"algebra": notation.query(algebra)}, algebra
    if query is None:
        return sections
    plan, pattern = request.plan(query, catalog, case.is_update), optimize(query.pattern)
    sections["plan"] = "\n".join(
        notation._lines(materialize_volatile(pattern) if plan.steps else pattern, "", "")
    )
    for number, step in enumerate(plan.steps, start=1):
        sections[f"step {number}"] = f"// {step.description}\n{_cypher(step.fetch)}"
    return sections | {"cypher": _cypher(plan.fetch)}


def _cypher(fetch):
    """The statement as it is sent, with the values that are known before it runs."""
    values = [
        f"// {name} = {json.dumps(value, ensure_ascii=False, sort_keys=True)}"
        for name, value in fetch.chunked.parameters.items()
        if value is not DatasetName and not isinstance(value, Step)
    ]
    return "\n".join([fetch.chunked.text, *values])


if __name__ == "__main__":
    for each in CASES:
        each.rewrite(snapshot(each, frozen_catalog()))
