"""Compiles a query into the statements that answer it."""

from collections.abc import Mapping
from dataclasses import dataclass

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import calls, walk
from fst_neo4j.compiler.algebra.forms import Query, Sources
from fst_neo4j.compiler.algebra.size_limits import check_calls, check_pattern
from fst_neo4j.compiler.cypher.build import TRUE
from fst_neo4j.compiler.cypher.tree import Name
from fst_neo4j.compiler.fetches import Fetch
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.client_steps import Step
from fst_neo4j.compiler.lowering.core.context import Compilation, Context, Rules
from fst_neo4j.compiler.lowering.dispatch import lower
from fst_neo4j.compiler.lowering.functions.rule_table import RULES
from fst_neo4j.compiler.lowering.late_binding import _BLANK, _lower_blank
from fst_neo4j.compiler.lowering.values.facets import Decoder
from fst_neo4j.compiler.optimizer.materialize_volatile import materialize_volatile
from fst_neo4j.compiler.optimizer.passes import optimize
from fst_neo4j.compiler.plan_limits import check_statements
from fst_neo4j.functions import Environment
from fst_neo4j.model.degrees import SMALLEST
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.vocabulary import BASE
from fst_neo4j.schema.catalog import Catalog, GraphEntry


@dataclass(frozen=True)
class Plan:
    """The rows of `fetch` have a column for each of the query's variables, then the degree."""

    query: Query
    steps: tuple[Step, ...]
    fetch: Fetch
    decoders: tuple[Decoder, ...]
    compilation: Compilation
    missing_graphs: tuple[IRI, ...]
    reusable: bool
    """Whether it is right for a later run, as long as the catalog stays the same."""


def plan_query(
    query: Query,
    catalog: Catalog,
    default: IRI | None,
    *,
    strict: bool = False,
    safe_mode: bool = False,
) -> Plan:
    """`default` is the graph to read where the query has no FROM."""
    sources = query.sources or Sources((default,), None)
    check_pattern(query.pattern)
    pattern = optimize(query.pattern)
    check_calls(pattern)
    plan = _plan(query, pattern, catalog, sources, strict, safe_mode)
    if plan.steps and (materialized := materialize_volatile(pattern)) != pattern:
        plan = _plan(query, materialized, catalog, sources, strict, safe_mode)
    check_statements([*(step.fetch for step in plan.steps), plan.fetch])
    return plan


def _plan(
    query: Query,
    pattern: ops.Operator,
    catalog: Catalog,
    sources: Sources,
    strict: bool,
    safe_mode: bool,
) -> Plan:
    default = tuple(catalog.graphs[name] for name in sources.default if name in catalog.graphs)
    named = {
        name: entry
        for name, entry in catalog.graphs.items()
        if name is not None and (sources.named is None or name in sources.named)
    }
    parts = list(walk(pattern))
    visited = [it.graph for it in parts if isinstance(it, ops.InGraph)]
    read = _graphs_read(parts, default, named)
    compilation = Compilation(
        catalog,
        named,
        Environment(frozenset(it.crs for it in read if it.crs), query.base or BASE, strict),
        frozenset(it.axis for it in read if it.axis),
        query.threshold is not None,
        query.as_of,
        safe_mode,
        lower,
        RULES | Rules(forms={_BLANK: _lower_blank}),
    )
    if query.as_of:
        compilation.check_axis(query.as_of)
    threshold = 1.0 if query.threshold is None else max(query.threshold, SMALLEST)
    block = Block()
    solutions = Context(compilation, compilation.active(default), threshold).lower(pattern, block)

    exports = [solutions[variable].exported() for variable in query.variables]
    columns = [
        (it, Name(variable.name))
        for (it, _), variable in zip(exports, query.variables, strict=True)
    ]
    if compilation.graded:
        columns.append((solutions.degree, Name("degree")))
    wanted = [*sources.default, *(sources.named or ())] if query.sources else []
    return Plan(
        query,
        tuple(compilation.steps),
        Fetch(tuple(block.clauses), tuple(columns) or ((TRUE, Name("found")),)),
        tuple(decoder for _, decoder in exports),
        compilation,
        tuple(
            dict.fromkeys(
                it for it in wanted + visited if isinstance(it, IRI) and it not in catalog.graphs
            )
        ),
        reusable=not calls(pattern, {"NOW"}),
    )


def _graphs_read(
    parts: list[object], default: tuple[GraphEntry, ...], named: Mapping[IRI, GraphEntry]
) -> list[GraphEntry]:
    """Those in which some triple or path is matched. They settle the query's CRS and time axis."""
    scopes = [it for it in parts if isinstance(it, ops.InGraph)]
    read = [
        entry
        for scope in scopes
        for name, entry in named.items()
        if scope.graph == name or not isinstance(scope.graph, IRI)
    ]
    inside = {id(it) for scope in scopes for it in walk(scope.operand)}
    reads_default = any(
        isinstance(it, ops.Triple | ops.Path) and id(it) not in inside for it in parts
    )
    return [*read, *default] if reads_default or not scopes else read
