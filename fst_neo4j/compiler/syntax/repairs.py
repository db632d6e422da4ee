"""The slips that people often make, and those in the papers' own queries, each with its repair."""

import difflib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from lark import Token

MISSING_SEPARATOR = (
    "Is a `.`, `;` or `,` missing between two triples? After an object, only a place and a time "
    "may follow."
)

_TERMS = {
    *("VAR", "STEP", "IRIREF", "PNAME", "BLANK"),
    *("STRING", "NUMBER", "SIGNED_NUMBER", "NAME", "A"),
}
_STARTS_A_PART = (
    *("OPTIONAL", "LATERAL", "FILTER", "MINUS", "UNION"),
    *("BIND", "VALUES", "WHERE", "LIMIT"),
)
_ENDS_THE_PATTERN = ("$END", "WITH", "CUT", "GROUP", "ORDER", "LIMIT", "HAVING")
_NAME_IT = "Put it in brackets and name it, as in (COUNT(?x) AS ?n)."

# What was found, something that was expected in its place, and the repair.
_HABITS = (
    ("AND", "&&", "Write && for “and”."),
    ("OR", "||", "Write || for “or”."),
    ("<>", "!=", "Write != for “is not”."),
    ("=", "EXISTS", "Compare with one of =, !=, <, >, <= and >=."),
    (",", "FROM", "Remove the `,`: spaces separate the columns."),
    (",", "PREFIX", "Remove the `,`: declarations need no separator."),
    (",", "LIMIT", "Remove the `,`: spaces separate the keys."),
    (".", "$END", "Remove the `.`: it only separates triples."),
    ("}", "$END", "Remove the `}`: it closes nothing."),
    ("}", ")", "A `)` is missing before this."),
    (")", "AS", "Give the result a name: … AS ?name)."),
    ("@PREFIX", "PREFIX", "Write PREFIX, with no @ before it and no `.` after the IRI."),
    ("MATCH", "PREFIX", "This looks like Cypher. Write SPARQL: SELECT * WHERE { ?s ?p ?o }."),
    ("NOT", "FILTER", "Write FILTER NOT EXISTS { … }."),
    ("EXISTS", "FILTER", "Write FILTER EXISTS { … }."),
    ("SELECT", "FILTER", "A sub-select stands alone in its own braces: { SELECT … }."),
    ("<", "IRIREF", "An IRI ends with > and holds no space. Write a space as %20."),
)


@dataclass(frozen=True)
class Mistake:
    tokens: Sequence[Token]
    index: int
    expected: set[str]

    @property
    def token(self) -> Token:
        return self.tokens[self.index]

    def before(self, distance: int = 1) -> Token:
        return self.tokens[self.index - distance] if distance <= self.index else Token("", "")

    def nearby(self) -> list[tuple[int, tuple[Token, Token]]]:
        """The pairs of neighbours that lead up to the mistake or follow it, with their places."""
        first = max(0, self.index - 4)
        return list(enumerate(pairwise(self.tokens[first : self.index + 2]), first))


Repair = tuple[Token, str] | None


def find_repair(mistake: Mistake) -> Repair:
    return next(filter(None, (repair(mistake) for repair in _REPAIRS)), None)


def _split_variable(mistake: Mistake) -> Repair:
    for _, (mark, word) in mistake.nearby():
        if mark.value == "?" and word.isidentifier():
            alike = (it for it in mistake.tokens if it.lower() == f"?{word.lower()}")
            meant = next(alike, f"?{word}")
            return mark, f"Write {meant} without the space. Names of variables are case-sensitive."
    return None


def _missing_dot(mistake: Mistake) -> Repair:
    """The next triple's subject passes for a place, so the parser stops at its predicate."""
    subject, verb = mistake.before(), mistake.token
    is_place = subject.type == "VAR" and "(" not in mistake.expected and "VAR" in mistake.expected
    if is_place and "." in mistake.expected and verb.type in ("PNAME", "IRIREF", "A"):
        return subject, f"A `.` is missing between two triples: put it before {subject} {verb}."
    return None


def _split_name(mistake: Mistake) -> Repair:
    for index, (prefix, word) in mistake.nearby():
        is_word = word.isidentifier() and word.type not in _STARTS_A_PART
        if prefix.type == "PNAME" and prefix.endswith(":") and is_word:
            return prefix, split_name_hint(prefix, mistake.tokens[index + 1 : index + 3])
    name, word = mistake.before(), mistake.token
    if name.type == "PNAME" and word.isidentifier() and "BLANK" in mistake.expected:
        return name, f"A name holds no space: write {name}_{word}, in the letter case of the data."
    return None


def split_name_hint(prefix: str, following: Sequence[str]) -> str:
    words = [following[0], *(word for word in following[1:2] if word.isidentifier())]
    return f"Write {prefix}{'_'.join(words)} without a space, in the letter case of the data."


def _lateral_without_braces(mistake: Mistake) -> Repair:
    """Without a `{` after it, the word passes for a name."""
    for _, (word, following) in mistake.nearby():
        if word.value == "LATERAL" and following.value != "{":
            return word, "LATERAL takes a group in braces: LATERAL { SELECT … }."
    return None


def _variable_first_step(mistake: Mistake) -> Repair:
    step, goes_on = mistake.before(), mistake.token.value in ("|", "/", "+", "*")
    if step.type == "VAR" and goes_on and "BLANK" in mistake.expected:
        return step, f"A path cannot start with a variable. Put it in brackets: ({step})."
    return None


def _misplaced_order(mistake: Mistake) -> Repair:
    words = " ".join(it.upper() for it in mistake.tokens[mistake.index : mistake.index + 3])
    is_half = mistake.token.type == "ORDER" and mistake.before().value == "|"
    if is_half or words.startswith(("IN ORDER", "| IN ORDER")):
        return mistake.token, "Write (path | IN ORDER), with a pair of brackets of its own."
    return None


def _bad_count(mistake: Mistake) -> Repair:
    is_opened = any(mistake.before(it).value == "{" for it in (1, 2, 3))
    if is_opened and mistake.expected <= {"NUMBER", ",", "}"}:
        return mistake.token, "After a predicate, braces hold counts: {2}, {2,3}, {,3} or {2,}."
    return None


def _split_definer(mistake: Mistake) -> Repair:
    """Paper 5 sets the Q of DEFINEQRELATIVEASC in another typeface."""
    definer, name = mistake.before(2), mistake.before()
    if definer.type == "DEFINE" and name.upper() == "Q" and mistake.token.type == "NAME":
        return definer, f"Write it as one word: DEFINEQ{mistake.token.upper()}."
    return None


def _bare_operand(mistake: Mistake) -> Repair:
    word = mistake.before()
    if word.type == "NAME" and mistake.expected == {"("} and mistake.before(2).value in ("(", ","):
        return word, f'Write ?{word} for a variable, ex:{word} for a name or "{word}" for text.'
    return None


def _unquoted_time(mistake: Mistake) -> Repair:
    for _, (first, second) in mistake.nearby():
        is_tick = first.type == "NUMBER" and second.value == "t"
        is_period = first.value == "[" and second.type == "NUMBER" and "/" not in mistake.expected
        if is_tick or is_period:
            return first, 'Put a time in quotation marks, as in "8t" or "[2010, 2015]".'
    return None


def _habit(mistake: Mistake) -> Repair:
    for found, expected, hint in _HABITS:
        if mistake.token.upper() == found and expected in mistake.expected:
            return mistake.token, hint
    return None


def _bare_expression(mistake: Mistake) -> Repair:
    if mistake.before().type == "FILTER":
        return mistake.token, "Put the condition in brackets: FILTER (…)."
    if mistake.before().type in ("ASC", "DESC"):
        return mistake.before(), f"Write the key after it, as in {mistake.before().upper()}(?x)."
    is_call = mistake.token.type == "NAME" and mistake.tokens[mistake.index + 1].value == "("
    if is_call and "VAR" in mistake.expected and {"DISTINCT", "FROM"} & mistake.expected:
        return mistake.token, _NAME_IT
    return None


def _misspelt_keyword(mistake: Mistake) -> Repair:
    """A word may be taken for a name, so that the parser stops only a few tokens after it."""
    keywords = [word for word in mistake.expected - _TERMS if word.isalpha()]
    suspects = [(mistake.token, keywords), (mistake.before(), list(_STARTS_A_PART))]
    # `(?a` and `(?a)` pass for a path.
    for distance in (it for it in (1, 2, 3) if mistake.before(it).value == "("):
        suspects.append((mistake.before(distance + 1), ["FILTER", "BIND", "VALUES"]))
    for token, meant in suspects:
        close = token.type == "NAME" and difflib.get_close_matches(
            token[:40].upper(), meant, 1, 0.7
        )
        if close:
            return token, f"Did you mean {close[0]}?"
    return None


def _missing_brace(mistake: Mistake) -> Repair:
    signs = [token.value for token in mistake.tokens[: mistake.index]]
    if signs.count("{") <= signs.count("}"):
        return None
    for _, (first, second) in mistake.nearby():
        if (first.type, second.type) == ("GROUP", "BY") and mistake.token.type != "$END":
            return first, "Close the pattern with `}` before GROUP BY, and not after HAVING."
    is_over = mistake.token.type in _ENDS_THE_PATTERN
    return (mistake.token, "A `}` is missing before this.") if is_over else None


def _unknown_unit(mistake: Mistake) -> Repair:
    if mistake.token.type == "NAME" and mistake.before().type in ("NUMBER", "SIGNED_NUMBER"):
        return mistake.token, "A quantity is a number, one space and a known unit, as in 60 kg."
    return None


def _missing_separator(mistake: Mistake) -> Repair:
    is_missing = "." in mistake.expected and mistake.token.type in _TERMS
    return (mistake.token, MISSING_SEPARATOR) if is_missing else None


def _comparison_as_iri(mistake: Mistake) -> Repair:
    if mistake.token.type == "IRIREF" and "<" in mistake.expected:
        return mistake.token, "This reads as an IRI. Put spaces around < and >."
    return None


_REPAIRS: tuple[Callable[[Mistake], Repair], ...] = (
    _split_variable,
    _missing_dot,
    _split_name,
    _lateral_without_braces,
    _variable_first_step,
    _misplaced_order,
    _bad_count,
    _split_definer,
    _bare_operand,
    _unquoted_time,
    _habit,
    _bare_expression,
    _misspelt_keyword,
    _missing_brace,
    _unknown_unit,
    _missing_separator,
    _comparison_as_iri,
)
