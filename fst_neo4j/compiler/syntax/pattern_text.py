"""A pattern on its own: the inside of a WHERE group, after any declarations and definitions."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from lark import Token

from fst_neo4j.compiler.syntax.parse_tree import Branch, wrong
from fst_neo4j.compiler.syntax.parser import parse
from fst_neo4j.compiler.syntax.spellings import add_spelling_hint
from fst_neo4j.compiler.syntax.tokens import tokenize
from fst_neo4j.errors import FstError, Position, QueryError

_OPENING = " SELECT * { "
_DECLARATION_LENGTHS = {"BASE": 2, "PREFIX": 3}
_QUERY_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")


class PatternText:
    """It is parsed inside a SELECT, which its errors do not show."""

    def __init__(self, text: str, role: str | None = None) -> None:
        if not isinstance(text, str):
            raise QueryError(
                f"a pattern is text, not {type(text).__name__}",
                hint='Write it as the inside of a WHERE group: "?x ex:parent ?p".',
            )
        self._text, self._role = text, role
        self._opened_at: Position | None = None

    @cached_property
    def tree(self) -> Branch:
        """Use it inside `reporting`."""
        tokens = list(tokenize(self._text, {}, strict=False))
        body = tokens[_prologue_length(tokens) :]
        _check(body)
        first = body[0].start_pos or 0
        self._opened_at = Position(body[0].line or 1, body[0].column or 1)
        return parse(f"{self._text[:first]}{_OPENING}{self._text[first:]}\n}}")

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Errors raised inside point into the pattern as it was written."""
        try:
            yield
        except FstError as error:
            if error.position and not error.excerpt:
                self._relocate(error, error.position)
                add_spelling_hint(error, self._text)
                error.pointing_into(self._text)
                if self._role:
                    error.at(f"{self._role}, {error.position}")
            raise

    def _relocate(self, error: FstError, found: Position) -> None:
        opened, lines = self._opened_at, self._text.rstrip().split("\n")
        if found.line > self._text.count("\n") + 1:
            error.position = Position(len(lines), len(lines[-1]) + 1)
            error.message = error.message.replace("found '}'", "found the end of the pattern")
            error.args = (error.message,)
        elif opened and found.line == opened.line and found.column > opened.column:
            error.position = Position(found.line, max(opened.column, found.column - len(_OPENING)))


def _prologue_length(tokens: list[Token]) -> int:
    index = 0
    while index < len(tokens):
        word = tokens[index].upper()
        if word in _DECLARATION_LENGTHS:
            index += _DECLARATION_LENGTHS[word]
        elif word == "VERSION" and [it.type for it in tokens[index + 1 : index + 2]] == ["STRING"]:
            index += 2
        elif word.startswith("DEFINE") and word.isalpha() and ")" in tokens[index:]:
            index = tokens.index(")", index) + 1  # type: ignore[arg-type]
        else:
            break
    return index


def _check(body: list[Token]) -> None:
    """Refuses what the parser would misread, or misreport, because of the SELECT around it."""
    if not body:
        raise QueryError("the pattern is empty", hint='Write triples, such as "?x ex:parent ?p".')
    if body[0].upper() in _QUERY_FORMS:
        raise wrong(
            body[0],
            "expected a pattern, but found a query",
            "Give only what stands between the braces of WHERE, or use `query`.",
        )
    opened: list[Token] = []
    for token in body:
        if token == "{":
            opened.append(token)
        elif token == "}" and not opened:
            raise wrong(token, "this `}` closes nothing", "A pattern needs no braces around it.")
        elif token == "}":
            opened.pop()
        elif token in ("WITH", "CUT") and not opened:
            raise wrong(token, f"a pattern has no {token}", "Pass threshold=… (--threshold).")
    if opened:
        raise wrong(opened[-1], "this `{` is never closed", "Add a `}`.")
