"""Says what the parser expected, and shows the repair for the slips that people often make."""

import difflib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from lark import Token

from fst_neo4j.errors import QuerySyntaxError, quoted
from fst_neo4j.syntax import wrong

_DESCRIPTIONS = {
    "VAR": "a variable",
    "IRIREF": "an IRI",
    "PNAME": "an IRI",
    "STRING": "a literal",
    "NUMBER": "a number",
    "LANGTAG": "a language tag",
    "$END": "the end",
}
_IMPLIED = {"SIGNED_NUMBER", "DATE", "TRUE", "FALSE", "BLANK", "A", "NAME", "ORDERBY"}
_TERMS = {"VAR", "IRIREF", "PNAME", "BLANK", "STRING", "NUMBER", "SIGNED_NUMBER", "NAME", "A"}
_MOST_LISTED = 12


@dataclass(frozen=True)
class Mistake:
    tokens: Sequence[Token]
    index: int
    expected: set[str]

    @property
    def token(self) -> Token:
        return self.tokens[self.index]

    def nearby(self) -> list[tuple[Token, Token]]:
        """The pairs of neighbouring tokens that lead up to the mistake, and the pair after it."""
        window = self.tokens[max(0, self.index - 4) : self.index + 2]
        return list(pairwise(window))


Repair = tuple[Token, str] | None


def explain_mistake(tokens: Sequence[Token], index: int, expected: set[str]) -> QuerySyntaxError:
    mistake = Mistake(tokens, index, expected)
    token, hint = next(
        filter(None, (repair(mistake) for repair in _REPAIRS)), (mistake.token, None)
    )
    found = "the end of the text" if mistake.token.type == "$END" else quoted(mistake.token)
    if token is not mistake.token:
        return wrong(token, f"cannot read the query from {quoted(token)} on", hint)
    return wrong(token, f"expected {_listed(expected)}, but found {found}", hint)


def _listed(expected: set[str]) -> str:
    described = sorted({_DESCRIPTIONS[name] for name in expected if name in _DESCRIPTIONS})
    words = expected - _IMPLIED - _DESCRIPTIONS.keys()
    signs = [f"`{word}`" for word in sorted(words) if not word[0].isalpha()]
    keywords = sorted(word for word in words if word[0].isalpha() and "DEFINE" not in word)
    if "SELECT" in words and "PREFIX" in words:
        return "a query (SELECT, ASK, CONSTRUCT, DESCRIBE) or an update (INSERT, DELETE, …)"
    *most, last = (described + signs + keywords) or ["a name"]
    if len(most) >= _MOST_LISTED:
        return ", ".join(most[:_MOST_LISTED]) + " or the like"
    return f"{', '.join(most)} or {last}" if most else last


def _split_variable(mistake: Mistake) -> Repair:
    for mark, word in mistake.nearby():
        if mark == "?" and word.isidentifier():
            return mark, f"Write ?{word} without the space. Names of variables are case-sensitive."
    return None


def _split_name(mistake: Mistake) -> Repair:
    for prefix, word in mistake.nearby():
        if prefix.type == "PNAME" and prefix.endswith(":") and word.isidentifier():
            following = mistake.tokens[mistake.tokens.index(word) :]
            return prefix, split_name_hint(prefix, following)
    return None


def split_name_hint(prefix: str, following: Sequence[str]) -> str:
    words = [following[0]]
    words += [word for word in following[1:2] if word.isidentifier()]
    return f"Write {prefix}{'_'.join(words)} without a space, in the letter case of the data."


def _misspelt_keyword(mistake: Mistake) -> Repair:
    """A word may be taken for a name, so that the parser stops only at the token after it."""
    candidates = {word for word in mistake.expected if word.isalpha()} - _IMPLIED - _TERMS
    suspects = [(mistake.token, candidates)]
    if mistake.index:
        before = {"OPTIONAL", "FILTER", "MINUS", "UNION", "BIND", "VALUES", "WHERE", "LIMIT"}
        suspects.append((mistake.tokens[mistake.index - 1], before))
    for token, keywords in suspects:
        if token.type == "NAME" and (close := difflib.get_close_matches(token.upper(), keywords)):
            return token, f"Did you mean {close[0]}?"
    return None


def _missing_brace(mistake: Mistake) -> Repair:
    before = mistake.tokens[: mistake.index]
    ends_pattern = mistake.token.type in (
        "$END",
        "WITH",
        "CUT",
        "GROUP",
        "ORDER",
        "LIMIT",
        "HAVING",
    )
    if ends_pattern and before.count("{") > before.count("}"):
        return mistake.token, "A `}` is missing before this."
    return None


def _missing_separator(mistake: Mistake) -> Repair:
    if "." in mistake.expected and mistake.token.type in _TERMS:
        previous = mistake.tokens[mistake.index - 1]
        if mistake.token.type == "NAME" and previous.type in ("NUMBER", "SIGNED_NUMBER"):
            return _unknown_unit(mistake)
        return mistake.token, MISSING_SEPARATOR
    return None


def _unknown_unit(mistake: Mistake) -> Repair:
    previous = mistake.tokens[mistake.index - 1]
    if mistake.token.type == "NAME" and previous.type in ("NUMBER", "SIGNED_NUMBER"):
        return mistake.token, "A quantity is a number, one space and a known unit, as in 60 kg."
    return None


def _comparison_as_iri(mistake: Mistake) -> Repair:
    if mistake.token.type == "IRIREF" and "<" in mistake.expected:
        return mistake.token, "This reads as an IRI. Put spaces around < and >."
    return None


def _closing_dot(mistake: Mistake) -> Repair:
    if mistake.token == "." and "$END" in mistake.expected:
        return mistake.token, "Remove the `.`: it only separates triples."
    return None


MISSING_SEPARATOR = (
    "Is a `.`, `;` or `,` missing between two triples? After an object, only a place and a time "
    "may follow."
)

_REPAIRS: tuple[Callable[[Mistake], Repair], ...] = (
    _split_variable,
    _split_name,
    _misspelt_keyword,
    _missing_brace,
    _missing_separator,
    _unknown_unit,
    _comparison_as_iri,
    _closing_dot,
)
