"""Feeds tokens to the LALR parser that Lark builds from `sparql.lark`."""

import hashlib
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

import lark
import platformdirs
from lark import Lark, Token, UnexpectedToken
from lark.parsers.lalr_analysis import Shift
from lark.parsers.lalr_interactive_parser import InteractiveParser

from fst_neo4j.compiler.syntax.mistakes import explain_mistake
from fst_neo4j.compiler.syntax.parse_tree import Branch
from fst_neo4j.compiler.syntax.tokens import tokenize

_UNRESERVED = {"LATERAL": "{", "KNOWN": None, "UNDER": None, "VERSION": None}
"""Wherever one of these could be a name, it is one. Some are keywords only before this token."""


def parse(text: str, *, strict: bool = False) -> Branch:
    """The tree of a query or an update."""
    parser, terminals = _parser()
    state = parser.parse_interactive("")
    tokens = list(tokenize(text, terminals, strict=strict))
    has_bare_words = any(token.type.startswith("DEFINE") for token in tokens)
    last = tokens[-1] if tokens else Token("", "", 0, 1, 1, 1, 1, 0)
    tokens.append(Token("$END", "", len(text), last.end_line, last.end_column))
    keywords = {name for word, name in terminals.items() if word.isalpha()}
    for index, token in enumerate(tokens):
        if token.type in _UNRESERVED:
            follows = _UNRESERVED[token.type] in (None, tokens[index + 1].value.upper())
            if not follows or token.type not in _accepted(state):
                token = tokens[index] = token.update(type="NAME")
        elif has_bare_words and token.type == "IN" and tokens[index - 1].value == "|":
            # Only IN ORDER is a keyword there, since `(likes|in)` has two predicates.
            token = token if _opens_order(tokens[index + 1], state) else token.update(type="NAME")
        elif token.type in keywords and _is_name(token, tokens[index - 1], has_bare_words, state):
            token = token.update(type="NAME")
        try:
            tree = _feed(state, token)
        except UnexpectedToken:
            spellings = {name: word for word, name in terminals.items()}
            expected = {spellings.get(name, name) for name in _accepted(state)}
            raise explain_mistake(tokens, index, expected) from None
    return tree


def _feed(state: InteractiveParser, token: Token) -> Branch:
    """Inside a path a variable is a STEP. At its start it is not, since `?r/ex:p` is a degree."""
    choices = state.choices() if token.type == "VAR" else ()  # type: ignore[no-untyped-call]
    if "STEP" not in choices or "VAR" in choices:
        return state.feed_token(token)  # type: ignore[no-any-return]
    token.type = "STEP"
    tree: Branch = state.feed_token(token)
    token.type = "VAR"
    return tree


def _is_name(
    word: Token,
    previous: Token,
    has_bare_words: bool,
    state: InteractiveParser,
) -> bool:
    """A keyword is a name where it has no meaning, as in `FROM data`."""
    if not has_bare_words and previous.type not in ("FROM", "NAMED", "GRAPH", "USING"):
        return False
    # Trying out every token takes long, and a query may say FROM NAMED thousands of times.
    if state.choices().get(word.type, [None])[0] is Shift:  # type: ignore[no-untyped-call]
        return False
    accepted = _accepted(state)
    return word.type not in accepted and "NAME" in accepted


def _opens_order(following: Token, state: InteractiveParser) -> bool:
    return following.type == "ORDER" and "IN" in _accepted(state)


def _accepted(state: InteractiveParser) -> set[str]:
    return set(state.accepts())  # type: ignore[no-untyped-call]


@cache
def _parser() -> tuple[Lark, dict[str, str]]:
    """The parser, and the name of the terminal for each keyword and sign."""
    grammar = Path(__file__).with_name("sparql.lark").read_text(encoding="utf-8")
    parser = _load(grammar)
    return parser, {terminal.pattern.value: terminal.name for terminal in parser.terminals}


def _load(grammar: str) -> Lark:
    """Building the tables takes most of a second, so they are kept in the user's cache."""
    digest = hashlib.sha256(f"{grammar}{lark.__version__}{sys.version_info}".encode()).hexdigest()
    saved = platformdirs.user_cache_path("fst-neo4j", appauthor=False) / f"grammar-{digest[:16]}"
    with suppress(Exception), saved.open("rb") as file:
        return Lark.load(file)
    parser = Lark(grammar, start="request", parser="lalr", lexer="basic", propagate_positions=True)
    with suppress(OSError):
        saved.parent.mkdir(parents=True, exist_ok=True)
        unfinished = saved.with_suffix(f".{os.getpid()}")
        with unfinished.open("wb") as file:
            parser.save(file)
        unfinished.replace(saved)
    return parser
