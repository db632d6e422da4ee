"""Compiles the cases without a server. Run as a module, it rewrites their files."""

import json

from fst_neo4j.compiler.algebra.forms import Modify
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.fetches import DatasetName, StepResult
from fst_neo4j.compiler.pipeline import plan_query, to_algebra
from fst_neo4j.compiler.request import Request
from fst_neo4j.schema.catalog_codec import decode_catalog
from tests.golden.case_files import CASES, FOLDER


def frozen_catalog():
    """The catalog that `data.ru` gives, with the graphs' short names for their random ids."""
    stored = json.loads((FOLDER / "catalog.json").read_text(encoding="utf-8"))
    graphs = [it | {"predicates": json.dumps(it["predicates"])} for it in stored["graphs"]]
    return decode_catalog({"version": "frozen", "types": json.dumps(stored["types"])}, graphs)


def snapshot(case, catalog):
    request, notation = Request(case.request), Notation(catalog.prefixes)
    algebra = to_algebra(request, catalog)
    if case.is_update:
        [operation] = algebra.operations
        sections = {"algebra": notation.operation(operation)}
        query = operation.where if isinstance(operation, Modify) else None
    else:
        sections, query = {"algebra": notation.query(algebra)}, algebra
    if query is None:
        return sections
    plan = plan_query(query, request, catalog, safe_mode=case.is_update)
    sections["plan"] = notation.pattern(plan.pattern)
    for number, step in enumerate(plan.steps, start=1):
        sections[f"step {number}"] = f"// {step.description}\n{_cypher(plan, step.fetch)}"
    return sections | {"cypher": _cypher(plan, plan.fetch)}


def _cypher(plan, fetch):
    """The statement as it is sent, with the values that are known before it runs."""
    values = [
        f"// {name} = {json.dumps(value, ensure_ascii=False, sort_keys=True)}"
        for name, value in plan.values(fetch.chunked)
        if not isinstance(value, DatasetName | StepResult)
    ]
    return "\n".join([fetch.chunked.text, *values])


if __name__ == "__main__":
    for each in CASES:
        each.rewrite(snapshot(each, frozen_catalog()))
