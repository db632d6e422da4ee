"""One compilation for all the queries that differ only in their vertices and FILTERs' constants.

Compiling takes longer than Neo4j needs for a selective query. So when a text comes again with other
constants, it is compiled once with placeholders, and from then on only the parameters are filled
in. This is exact because an IRI at the end of a triple pattern reaches the plan only as a key to
look up, and a literal only through a `Blank`.
"""

import typing
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from fst_neo4j.compiler.algebra.analysis import rewrite, walk
from fst_neo4j.compiler.algebra.expressions import Variable, conjunction, conjuncts
from fst_neo4j.compiler.algebra.operators import Filter, LeftJoin, Triple
from fst_neo4j.compiler.cypher.tree import Parameter
from fst_neo4j.compiler.lowering.late_binding import Blank, DoesNotFit
from fst_neo4j.compiler.pipeline import Plan
from fst_neo4j.compiler.request import Request
from fst_neo4j.engine.lru import LruCache
from fst_neo4j.engine.plan_cache import LONGEST_NAME, Constants, generalised, placeholders_in
from fst_neo4j.errors import FstError
from fst_neo4j.model.terms import IRI, Literal
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.schema.keys import KEY_LENGTH


@dataclass(frozen=True)
class _Stencil:
    plan: Plan
    blanks: list[Blank]


_stencils: LruCache[_Stencil | typing.Literal[False]] = LruCache(256)


def planned(request: Request, catalog: Catalog) -> Plan:
    """The plan of a query, for a catalog that is stored."""
    general, constants = generalised(request)
    if constants:
        key = general.key, catalog.version
        # The user's own text gives an error its place.
        with suppress(DoesNotFit, FstError):
            if (stencil := _stencils.get(key)) is None:
                _stencils.put(key, False)
                stencil = _stencils.put(key, _compiled(general, catalog, constants))
            if stencil:
                return _filled(stencil, constants)
    return request.plan(request.query(catalog), catalog)


def _compiled(general: Request, catalog: Catalog, constants: Constants) -> _Stencil:
    """Raises DoesNotFit where the plan could depend on what the placeholders stand for."""
    query = general.query(catalog)
    blanks: list[Blank] = []
    blanked = replace(query, pattern=rewrite(query.pattern, partial(_blanked, constants, blanks)))
    names = [it for it in walk(query) if isinstance(it, IRI) and placeholders_in(it)]
    if (
        len(_placeholders(query)) != len(constants)
        or _placeholders(replace(blanked, pattern=rewrite(blanked.pattern, _without_named_ends)))
        or any(len(it) + LONGEST_NAME * len(placeholders_in(it)) > KEY_LENGTH for it in names)
    ):
        raise DoesNotFit
    plan = general.plan(blanked, catalog)
    if plan.steps or not plan.reusable:
        raise DoesNotFit
    stencil = _Stencil(plan, blanks)
    if blanks:
        # A condition that is seen may lead to a better statement, as in a spatial join.
        whole = general.plan(_with_literals(constants, query), catalog)
        if whole.fetch.chunked.text != _filled(stencil, constants).fetch.chunked.text:
            raise DoesNotFit
    return stencil


def _blanked(constants: Constants, blanks: list[Blank], node: Any) -> Any:
    if not isinstance(node, Filter | LeftJoin) or node.condition is None:
        return node
    prefilters, parts = [], conjuncts(node.condition)
    for index, part in enumerate(parts):
        if _placeholders(part, Literal) and not _placeholders(part, IRI):
            blanks.append(blank := Blank(part, partial(_with_literals, constants)))
            prefilters += blank.prefilters()
            parts[index] = blank.truth()
    return replace(node, condition=conjunction(prefilters + parts))


def _without_named_ends(node: Any) -> Any:
    if not isinstance(node, Triple):
        return node
    subject, object_ = (
        Variable("end") if isinstance(it, IRI) else it for it in (node.subject, node.object)
    )
    return replace(node, subject=subject, object=object_)


def _placeholders(node: object, kind: Any = IRI | Literal) -> set[str]:
    terms = (it for it in walk(node) if isinstance(it, kind))
    return {number for it in terms for number in placeholders_in(getattr(it, "lexical", it))}


def _with_literals(constants: Constants, node: Any) -> Any:
    def filled(it: Any) -> Any:
        if not isinstance(it, Literal):
            return it
        return Literal(constants.fill(it.lexical), it.datatype, it.language)

    return rewrite(node, filled)


def _filled(stencil: _Stencil, constants: Constants) -> Plan:
    plan = stencil.plan
    successors: dict[Parameter, Parameter] = {}
    for blank in stencil.blanks:
        blank.lower_again(partial(_with_literals, constants), successors)

    def value_of(parameter: Parameter) -> Any:
        if (successor := successors.get(parameter, parameter)) is not parameter:
            return successor.value
        value = parameter.value
        return constants.fill(value) if isinstance(value, str) else value

    sought: dict[IRI, set[str]] = {}
    for name, graphs in list(plan.compilation.names.items()):
        sought.setdefault(IRI(constants.fill(name)), set()).update(graphs)
    return replace(
        plan,
        fetch=plan.fetch.with_values(value_of),
        compilation=replace(plan.compilation, names=sought),
    )
