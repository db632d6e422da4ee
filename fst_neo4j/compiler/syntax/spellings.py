"""How a query spells a name that holds brackets, commas or other signs, and hints to that end."""

import re
from collections.abc import Mapping
from itertools import pairwise

from fst_neo4j.compiler.syntax.tokens import scan
from fst_neo4j.errors import FstError, QueryError, QuerySyntaxError
from fst_neo4j.model.names import name_iri, prefixed
from fst_neo4j.model.terms import IRI, Term
from fst_neo4j.model.vocabulary import COMMON_PREFIXES

_LONGEST = 300
_RUN = re.compile(rf'[^\s{{}}<>"^|]{{1,{_LONGEST}}}')
_ANOTHER_TERM = re.compile(r"[?$]\w|[(,;/=&!][\w-]*:")
_ABBREVIATION = re.compile(r"(?:[\W_][^\W\d_]{1,3}|Corp|Bros)\.$")
_NEEDS_BACKSLASH = re.compile(r"[~!$&'()*+,;=/@]|^[-.]|\.$")


def in_a_query(term: Term, prefixes: Mapping[str, str]) -> str:
    """A prefixed name if that needs no backslash, which Python and shells would want doubled."""
    if not isinstance(term, IRI):
        return str(term)
    short = prefixed(term, prefixes)
    return short if short and _is_one_name(short) else f"<{term}>"


def add_spelling_hint(error: FstError, text: str) -> None:
    """For an error that lies in something like `ex:Andrew_Miller_(actor)`."""
    if not (isinstance(error, QuerySyntaxError | QueryError) and error.position) or error.excerpt:
        return
    line, column = error.position.line, error.position.column
    at = sum(len(it) + 1 for it in text.split("\n")[: line - 1]) + column - 1
    namespaces, previous = dict(COMMON_PREFIXES), ""
    for (kind, token, start), (_, following, _) in pairwise(scan(text + "\n.", strict=True)):
        if start > at:
            return
        if kind == "PNAME" and previous.upper() == "PREFIX":
            namespaces[token[:-1]] = following[1:-1]
        elif kind == "PNAME" and (name := _odd_name(text, start, token, at)):
            error.hint = "\n".join(filter(None, (_hint(name, namespaces), error.hint)))
            return
        previous = token


def _odd_name(text: str, start: int, token: str, at: int) -> str | None:
    """The name of which the token is only the start, if the error at that offset is due to it."""
    run = _RUN.match(text, start)
    if not run or len(run[0]) <= len(token):
        return None
    name = _balanced(run[0], len(token)).rstrip(",;")
    if name[len(token) :] != "." and not _ABBREVIATION.search(name):
        name = name.removesuffix(".")
    rest, end = name[len(token) :], start + len(name)
    if not rest or _ANOTHER_TERM.search(rest):
        return None
    is_next = at >= end and not text[end:at].strip()
    if rest == ".":
        return name if at == end - 1 or (is_next and text[at : at + 1] in (".", ";", ",")) else None
    if at == start:
        return name if token.endswith("_") else None
    # The signs of a path end many a sound predicate, and `#` hides the rest of its line.
    return name if at < end or (is_next and rest.strip("+*?")) or "#" in rest else None


def _balanced(run: str, first: int) -> str:
    """Up to the first bracket that has no partner."""
    opened: list[int] = []
    for index in range(first, len(run)):
        if run[index] in "([":
            opened.append(index)
        elif run[index] in ")]":
            if not opened:
                return run[:index]
            opened.pop()
    return run[: opened[0]] if opened else run


def _hint(name: str, namespaces: Mapping[str, str]) -> str:
    prefix, _, written = name.partition(":")
    # As a table's cell would be stored.
    local = re.sub("%25(?=[0-9A-Fa-f]{2})", "%", name_iri(written.replace("\\", ""), ""))
    escaped = prefix + ":" + _NEEDS_BACKSLASH.sub(r"\\\g<0>", local)
    spellings = [f"<{namespaces[prefix]}{local}>"] if prefix in namespaces else []
    if _is_one_name(escaped):
        spellings.append(escaped)
    advice = " or ".join(spellings) or "its whole IRI in angle brackets"
    return f"If {name} is one name, write {advice} (`fst-neo4j find` shows the stored spelling)."


def _is_one_name(text: str) -> bool:
    return next(scan(text, strict=True))[:2] == ("PNAME", text)
