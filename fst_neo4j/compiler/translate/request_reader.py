"""From the syntax tree to the algebra. The rules of scoping and grouping are checked here."""

from collections.abc import Mapping

from fst_neo4j.compiler.algebra.forms import Query, Update
from fst_neo4j.compiler.syntax.parse_tree import Branch, kind
from fst_neo4j.compiler.translate.query_reader import translate_query
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.compiler.translate.update_reader import translate_operation
from fst_neo4j.errors import QueryError
from fst_neo4j.model.terms import Term

_QUERY_FORMS = ("select", "construct", "construct_where", "describe", "ask")


def translate(
    request: Branch,
    prefixes: Mapping[str, str],
    params: Mapping[str, Term],
    *,
    base: str | None = None,
    strict: bool = False,
) -> Query | Update:
    """`prefixes` are those that need no declaration."""
    state = Translation(request, {} if strict else dict(prefixes), params, base, strict)
    if unused := sorted(params.keys() - state.variable_names):
        raise QueryError(
            f"the request has no variable ?{unused[0]} for that parameter",
            hint="Correct the parameter's name, or leave it out.",
        )
    operations = []
    for part in request.children:
        if kind(part) == "prologue":
            state.read_prologue(part)
        elif kind(part) in _QUERY_FORMS:
            return state.unless_refused(translate_query(state, part))
        else:
            operations.append(translate_operation(state, part))
    return state.unless_refused(Update(tuple(operations)))
