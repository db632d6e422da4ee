"""Says what the parser expected where it stopped."""

from collections.abc import Sequence

from lark import Token

from fst_neo4j.compiler.syntax.parse_tree import wrong
from fst_neo4j.compiler.syntax.repairs import Mistake, find_repair
from fst_neo4j.errors import QuerySyntaxError, quoted

_DESCRIPTIONS = {
    "VAR": "a variable",
    "IRIREF": "an IRI",
    "PNAME": "an IRI",
    "STRING": "a literal",
    "NUMBER": "a number",
    "LANGTAG": "a language tag",
    "$END": "the end",
}
_IMPLIED = {"SIGNED_NUMBER", "DATE", "TRUE", "FALSE", "BLANK", "A", "NAME", "ORDERBY", "STEP"}
_IMPLIED |= {"<<", "<<(", "~", "{|", "VERSION"}
# If all the words of the first set are expected, the phrase stands for those and the second set's.
_SUMMARIES = (
    (
        {"SELECT", "PREFIX"},
        None,
        "a query (SELECT, ASK, CONSTRUCT, DESCRIBE) or an update (INSERT, DELETE, …)",
    ),
    ({"STRING", "EXISTS"}, {*_DESCRIPTIONS, "NOT", *"!(+-"}, "an expression"),
    (
        {"&&", "*"},
        {*"+-/<=>", "||", "!=", "<=", ">=", "AT", "DURING", "IN", "IS", "NOT"},
        "an operator",
    ),
    ({",", ";", "."}, {"VAR", "STRING", "NUMBER", "LANGTAG", "^^", *"([/"}, "`.`, `;`, `,`"),
    (
        {"FILTER", "OPTIONAL"},
        {"BIND", "GRAPH", "LATERAL", "MINUS", "SERVICE", "VALUES", "{"},
        "a keyword such as FILTER",
    ),
    (
        {"VAR", "STRING", "BLANK"},
        {"IRIREF", "PNAME", "NUMBER", *"([{/"},
        "a term",
    ),
    ({"A", "^"}, {"VAR", "IRIREF", "PNAME", "NUMBER", *"!(*/"}, "a predicate"),
)


def explain_mistake(tokens: Sequence[Token], index: int, expected: set[str]) -> QuerySyntaxError:
    mistake = Mistake(tokens, index, expected)
    token, hint = find_repair(mistake) or (mistake.token, None)
    if token is not mistake.token:
        return wrong(token, f"cannot read the query from {quoted(token)} on", hint)
    found = "the end of the text" if token.type == "$END" else quoted(token)
    return wrong(token, f"expected {_listed(expected)}, but found {found}", hint)


def _listed(expected: set[str]) -> str:
    phrases, rest = [], expected - _IMPLIED
    for signs, covered, phrase in _SUMMARIES:
        if signs <= expected:
            if covered is None:
                return phrase
            phrases.append(phrase)
            rest -= signs | covered
    phrases += sorted({_DESCRIPTIONS[name] for name in rest & _DESCRIPTIONS.keys()})
    words = sorted(rest - _DESCRIPTIONS.keys(), key=lambda it: (it[0].isalpha(), it))
    phrases += [word if word[0].isalpha() else f"`{word}`" for word in words]
    *most, last = phrases or ["a name"]
    return f"{', '.join(most)} or {last}" if most else last
