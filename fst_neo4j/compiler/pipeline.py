"""The way from a request to a plan. Nothing here reads the database, the clock or a cache."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from fst_neo4j.compiler.algebra.forms import Query, Update
from fst_neo4j.compiler.algebra.size_limits import check_calls, check_pattern
from fst_neo4j.compiler.derivations import with_derivations
from fst_neo4j.compiler.lowering.dispatch import lower_query
from fst_neo4j.compiler.optimizer.blurs.expand_blurs import expand_blurs
from fst_neo4j.compiler.optimizer.expand_annotations import expand_annotations
from fst_neo4j.compiler.optimizer.materialize_volatile import materialize_volatile
from fst_neo4j.compiler.optimizer.parameterize import with_prefilters
from fst_neo4j.compiler.optimizer.passes import choose_operators, optimize, tune
from fst_neo4j.compiler.optimizer.unpack_triple_terms import unpack_triple_terms
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.compiler.plan_limits import check_statements
from fst_neo4j.compiler.query_info import QueryInfo
from fst_neo4j.compiler.request import Request
from fst_neo4j.compiler.translate.request_reader import translate
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.errors import QuerySyntaxError
from fst_neo4j.model.terms import Term
from fst_neo4j.schema.catalog import Catalog


def compile_query(request: Request, catalog: Catalog, *, safe_mode: bool = False) -> Plan:
    """In safe mode, whatever could fail in Cypher is left to client steps."""
    query = as_query(to_algebra(request, catalog))
    return plan_query(query, request, catalog, safe_mode=safe_mode)


def to_algebra(request: Request, catalog: Catalog) -> Query | Update:
    """Parses the text, and translates it. The catalog gives the prefixes of the loaded files."""
    return translate(translation_of(request, catalog))


def translation_of(
    request: Request, catalog: Catalog, lifted: Mapping[int | str, int] | None = None
) -> Translation:
    return Translation(
        request.tree,
        catalog.prefixes,
        request.params,
        request.base,
        request.strict,
        request.version,
        lifted,
    )


def plan_query(
    query: Query,
    request: Request,
    catalog: Catalog,
    *,
    safe_mode: bool = False,
    arguments: tuple[Term, ...] = (),
    is_probed: bool = False,
) -> Plan:
    """Optimizes a query of the request, lowers it to Cypher and tunes that."""
    query = replace(query, sources=request.sources) if request.sources else query
    check_pattern(query.pattern)
    query = replace(query, pattern=unpack_triple_terms(expand_annotations(query.pattern, catalog)))
    info = QueryInfo.of(query, catalog, request.graph, strict=request.strict, now=request.now)
    info = replace(info, arguments=arguments, why=request.why, with_claims=request.with_claims)
    info = expand_blurs(info)
    if arguments:
        info = replace(info, query=with_prefilters(info.query))
    pattern = optimize(with_derivations(info), info)
    check_calls(pattern)

    lower = partial(lower_query, info=info, safe_mode=safe_mode, is_probed=is_probed)
    plan = lower(choose_operators(pattern, info))
    if plan.steps and (repeatable := materialize_volatile(pattern)) != pattern:
        plan = lower(choose_operators(repeatable, info))
    check_statements(plan.fetches)
    return tune(plan)


def as_query(algebra: Query | Update) -> Query:
    if isinstance(algebra, Update):
        found = "an update" if algebra.operations else "empty"
        raise QuerySyntaxError(
            f"expected a query, but the request is {found}",
            hint="A query is a SELECT, ASK, CONSTRUCT or DESCRIBE. For changes, use `update`.",
        )
    return algebra


def as_update(algebra: Query | Update) -> Update:
    if isinstance(algebra, Query):
        raise QuerySyntaxError(
            "expected an update, but the request is a query", hint="Use `query`."
        )
    return algebra
