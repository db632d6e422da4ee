"""How often a part of a path repeats, and how long its counts may make a path."""

from collections.abc import Callable
from operator import add

from lark import Token

from fst_neo4j.compiler.algebra import paths
from fst_neo4j.compiler.algebra.forms import Logic
from fst_neo4j.compiler.syntax.parse_tree import Node, children, keyword, kind, position, wrong
from fst_neo4j.compiler.translate.translation import Translation
from fst_neo4j.errors import LimitError, quoted

MOST_STEPS = 250
MOST_PROBABLE_STEPS = 10


def read_counts(state: Translation, node: Node) -> tuple[int, int | None]:
    """The least and the most repetitions, from a sign or from braces."""
    if kind(node) == "repetition":
        return paths.MODIFIERS[keyword(node)]
    state.extension(node, "a counted repetition")
    _, first, *others = children(node)
    last = [first, *others][-2]
    least = 0 if first == "," else _count(first)
    most = None if last == "," else _count(last)
    if most is not None and most < least:
        raise wrong(
            node,
            f"nothing repeats at least {least} and at most {most} times",
            f"Write the lower count first: {{{most},{least}}}.",
        )
    return least, most


def _count(token: Node) -> int:
    digits = str(token).lstrip("0") or "0"
    if not str(token).isdecimal():
        raise wrong(token, f"{quoted(token)} is not a count", "Write a whole number, as in {2,3}.")
    if len(digits) > len(str(MOST_STEPS)):
        raise _too_long(token)
    return int(digits)


def check_length(state: Translation, node: Node, path: paths.PathExpression) -> None:
    """A search has a state for each step that is written out. Without counts, any length goes."""
    if isinstance(node, Token) or not any(node.find_data("counts")):
        return
    if _steps(path, add) > MOST_STEPS:
        raise _too_long(node)
    if state.logic is Logic.PROBABILITY and _steps(path, max) > MOST_PROBABLE_STEPS:
        raise LimitError(
            f"UNDER PROBABILITY, counts may give a route at most {MOST_PROBABLE_STEPS} steps",
            hint="Lower a count, or use UNDER PRODUCT for the best route alone.",
            position=position(node),
        )


def _steps(path: paths.PathExpression, of_either: Callable[[int, int], int]) -> int:
    match path:
        case paths.Sequence(first, second):
            return _steps(first, of_either) + _steps(second, of_either)
        case paths.Alternative(first, second):
            return of_either(_steps(first, of_either), _steps(second, of_either))
        case paths.Repeat(inner):
            return max(path.copies * _steps(inner, of_either), 1)
        case paths.Inverse(inner) | paths.InOrder(inner) | paths.GradedRoute(inner):
            return _steps(inner, of_either)
    return 1


def _too_long(node: Node) -> LimitError:
    return LimitError(
        f"with its counts written out, this path has more than {MOST_STEPS} steps",
        hint="Lower a count. For no upper bound, write +, * or {2,}.",
        position=position(node),
    )
