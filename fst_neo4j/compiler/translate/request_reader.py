"""A whole request: its prologue, and then one query or any number of update operations."""

from fst_neo4j.compiler.algebra.forms import Query, Update
from fst_neo4j.compiler.syntax.parse_tree import kind
from fst_neo4j.compiler.translate.query_reader import translate_query
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.compiler.translate.update_reader import translate_operation
from fst_neo4j.errors import QueryError

_QUERY_FORMS = ("select", "construct", "construct_where", "describe", "ask")


def translate(state: Translation) -> Query | Update:
    if unused := sorted(state.params.keys() - state.variable_names):
        raise QueryError(
            f"the request has no variable ?{unused[0]} for that parameter",
            hint="Correct the parameter's name, or leave it out.",
        )
    operations = []
    for part in state.tree.children:
        if kind(part) == "prologue":
            state.read_prologue(part)
        elif kind(part) in _QUERY_FORMS:
            return state.unless_refused(translate_query(state, part))
        else:
            operations.append(translate_operation(state, part))
    return state.unless_refused(Update(tuple(operations), state.prefixes.get("strdfs")))
