"""From a request's text to a Lark tree whose nodes know their place in it."""

from typing import TypeAlias

from lark import Token, Tree

from fst_neo4j.errors import Position, QuerySyntaxError

Branch: TypeAlias = Tree[Token]
Node: TypeAlias = Token | Branch


def position(node: Node) -> Position | None:
    if isinstance(node, Token):
        return Position(node.line or 1, node.column or 1)
    return None if node.meta.empty else Position(node.meta.line, node.meta.column)


def wrong(node: Node, message: str, hint: str | None = None) -> QuerySyntaxError:
    return QuerySyntaxError(message, hint=hint, position=position(node))


def kind(node: Node) -> str:
    """The name of a branch's rule, or of a token's terminal."""
    return node.type if isinstance(node, Token) else str(node.data)


def children(node: Node, *kinds: str) -> list[Node]:
    """A branch's children; with `kinds`, only those."""
    assert isinstance(node, Tree)
    return [child for child in node.children if not kinds or kind(child) in kinds]


def child(node: Node, *kinds: str) -> Node | None:
    return next(iter(children(node, *kinds)), None)


def keyword(node: Node) -> str:
    """The keyword or sign that a one-token rule stands for."""
    return str(children(node)[0]).upper()
