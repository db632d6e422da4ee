"""The IRIs, texts and literals that single tokens spell."""

import difflib
import re
from collections.abc import Mapping

from fst_neo4j.compiler.syntax.parse_tree import Node, wrong
from fst_neo4j.errors import DataError, quoted
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.names import resolve
from fst_neo4j.model.terms import ABSOLUTE_IRI, IRI, Literal, unescape

_LOCAL_ESCAPE = re.compile(r"\\([^uU])")


def read_iri(token: Node, prefixes: Mapping[str, str], base: str | None) -> IRI:
    """For an IRI in angle brackets, or a prefixed name."""
    written = str(token)
    if written[0] == "<":
        iri = resolve(unescaped(token, written[1:-1]), base or voc.BASE)
    else:
        prefix, _, local = written.partition(":")
        if prefix not in prefixes:
            close = difflib.get_close_matches(prefix, prefixes, n=1)
            hint = f"Did you mean {close[0]}:? Otherwise, declare" if close else "Declare"
            raise wrong(
                token, f"the prefix {prefix}: is unknown", f"{hint} it: PREFIX {prefix}: <…>"
            )
        if "\\" in local:
            local = unescaped(token, _LOCAL_ESCAPE.sub(r"\1", local))
        iri = prefixes[prefix] + local
    if not ABSOLUTE_IRI.fullmatch(iri):
        raise wrong(token, f"{quoted(iri)} is not an IRI", "Percent-encode what it cannot hold.")
    return IRI(iri)


def read_text(token: Node) -> str:
    written = str(token)
    quotes = 3 if written[:3] in ('"""', "'''") else 1
    return unescaped(token, written[quotes:-quotes])


def read_number(text: str) -> Literal:
    """With a unit after it, it is a quantity."""
    if " " in text:
        return Literal(text, voc.QUANTITY)
    if "e" in text.lower():
        return Literal(text, voc.DOUBLE)
    return Literal(text, voc.DECIMAL if "." in text else voc.INTEGER)


def read_date(token: Node) -> Literal:
    try:
        time = parse_time(str(token).partition("(")[2][:-1].strip().strip("\"'"))
    except DataError as error:
        raise wrong(token, error.message, error.hint) from None
    if time is None:
        raise wrong(token, "this date is open at both ends", "Write it as date(2018.01.01).")
    return time.literal()


def unescaped(token: Node, text: str) -> str:
    try:
        return unescape(text)
    except ValueError as error:
        raise wrong(token, str(error), "Write a backslash as \\\\.") from None
