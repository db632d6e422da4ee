"""Cuts a request into tokens. Quantities and `date(…)` need more than Lark's own lexer can do."""

import re
from collections.abc import Iterator, Mapping
from functools import cache

from lark import Token

from fst_neo4j.errors import LimitError, Position, QuerySyntaxError, quoted
from fst_neo4j.model.units import find_unit

MAX_LENGTH = 10_000_000
MAX_NESTING = 64

# Python takes 0.1 s to compile the standard's character ranges, so those apply only beyond ASCII.
_BEYOND_ASCII = (
    "\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_MARKS_BEYOND_ASCII = "\u00b7\u0300-\u036f\u203f\u2040"
_CODE_POINT = r"\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}"
_SPACE = r"(?>(?:[ \t\r\n\ufeff]++|#[^\r\n]*+)*)"
_UNIT = re.compile(r" ([A-Za-zµ°\[][\w\[\]°./-]{0,39})")
_MATHEMATICAL = {
    "∧": "&&",
    "∨": "||",
    "¬": "!",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "·": "/",
    "∈": "WITHIN(?l, place), ?t DURING time or ?x IN (…)",
}
_OPENING, _CLOSING = {*"{([", "<<", "<<(", "{|"}, {*"})]", ">>", ")>>", "|}"}
_NOT_UNITS = ("a", "as", "in")
_ENDS_UNIT = re.compile(r"(?!\w|[\w.-]*:)")


@cache
def _pattern(is_ascii: bool) -> re.Pattern[str]:
    letter = "A-Za-z" + ("" if is_ascii else _BEYOND_ASCII)
    inner = letter + "_0-9" + ("" if is_ascii else _MARKS_BEYOND_ASCII)
    escape = rf"%[0-9A-Fa-f]{{2}}|\\[_~.\-!$&'()*+,;=/?#@%]|{_CODE_POINT}"
    local = rf"(?:[{letter}_0-9:]|{escape})(?>(?:\.*+(?:[{inner}:-]++|{escape}))*)"
    strings = [
        *(rf"{q * 3}(?>(?:[^{q}\\]++|\\.|{q}(?!{q}{q}))*){q * 3}" for q in "\"'"),
        *(rf"{q}(?!{q}{q})(?>(?:[^{q}\\\r\n]++|\\.)*){q}" for q in "\"'"),
    ]
    iri = rf'<(?>(?:[^<>"{{}}|^`\\\x00-\x20]++|{_CODE_POINT})*)>'
    # `?a<<urn:b>` is a comparison with an IRI.
    quoting = rf"<(?!{iri}(?!>))<\(?|\)?>>|\{{\||\|\}}|~"
    terminals = {
        "VAR": rf"[?$](?:[{letter}_0-9]|{_CODE_POINT})(?>(?:[{inner}]++|{_CODE_POINT})*)",
        "IRIREF": iri,
        "STRING": "|".join(strings),
        "BLANK": rf"_:[{letter}_0-9](?>(?:\.*+[{inner}-]++)*)",
        "PNAME": rf"(?:[{letter}](?>(?:\.*+[{inner}-]){{0,999}}))?:(?:{local})?",
        "NUMBER": r"[+-]?(?:(?>[0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+|[0-9]*+\.[0-9]+|[0-9]+)",
        "LANGTAG": r"@[A-Za-z]+(?:-[A-Za-z0-9]+)*(?:--[A-Za-z]+)?",
        "DATE": r"(?i:dat[ae])\s*\([^()?$]{1,200}\)",
        "WORD": rf"(?i:AS\s+OF\b(?!:))|[{letter}_](?>(?:[{inner}]++|-(?=[{letter}_0-9]))*)",
        "SIGN": quoting + r"|\^\^|&&|\|\||[!<>]=|[-{}()\[\].,;=<>!+*/|^?]",
        "UNREADABLE": ".",
    }
    choices = "|".join(f"(?P<{name}>{it})" for name, it in terminals.items())
    return re.compile(f"{_SPACE}(?:{choices})", re.DOTALL)


def scan(text: str, *, strict: bool) -> Iterator[tuple[str, str, int]]:
    """The class, text and offset of each token. Keywords and signs are not yet told apart."""
    match, end = _pattern(text.isascii()).match, 0
    while found := match(text, end):
        name = found.lastgroup or ""
        start, end = found.span(name)
        if name == "NUMBER":
            name = "SIGNED_NUMBER" if text[start] in "+-" else name
            end = end if strict else _end_of_unit(text, end)
        yield name, text[start:end], start


def tokenize(text: str, terminals: Mapping[str, str], *, strict: bool) -> Iterator[Token]:
    """`terminals` gives the grammar's name for each keyword and sign."""
    if len(text) > MAX_LENGTH:
        raise LimitError(
            f"the request is longer than {MAX_LENGTH:,} characters",
            hint="Load large data from a file, or split the request.",
        )
    counted = line_start = depth = 0
    line = 1
    for name, value, offset in scan(text, strict=strict):
        if breaks := text.count("\n", counted, offset):
            line, line_start = line + breaks, text.rindex("\n", counted, offset) + 1
        here, counted, end = Position(line, offset - line_start + 1), offset, offset + len(value)
        if name == "UNREADABLE":
            raise _unreadable(value, here)
        if strict and name in ("VAR", "PNAME") and re.search(_CODE_POINT, value):
            raise QuerySyntaxError(
                "a \\u escape is standard only in a string, or an IRI in angle brackets",
                hint="Write the character itself.",
                position=here,
            )
        if name in ("WORD", "SIGN"):
            name = "A" if value == "a" else terminals.get(" ".join(value.upper().split()), "NAME")
            depth += (value in _OPENING) - (value in _CLOSING)
            if depth > MAX_NESTING:
                raise LimitError(
                    f"brackets are nested more than {MAX_NESTING} deep",
                    hint="Flatten the query.",
                    position=here,
                )
        yield Token(name, value, offset, line, here.column, line, here.column + len(value), end)


def _end_of_unit(text: str, number_end: int) -> int:
    """Where the longest known unit after a number ends, or the number if there is none."""
    if found := _UNIT.match(text, number_end):
        for end in range(found.end(), found.start(1), -1):
            unit = text[found.start(1) : end]
            if unit not in _NOT_UNITS and _ENDS_UNIT.match(text, end) and find_unit(unit):
                return end
    return number_end


def _unreadable(character: str, position: Position) -> QuerySyntaxError:
    if character in "\"'":
        return QuerySyntaxError(
            "this string is never closed",
            hint=f"Close it with {character}, or use {character * 3} around several lines.",
            position=position,
        )
    hints = {"&": "Write && for “and”.", "\u00a0": "It is a no-break space: retype it."}
    hints |= {sign: f"Write {spelling} for it." for sign, spelling in _MATHEMATICAL.items()}
    hints |= dict.fromkeys("“”‘’", "Use straight quotation marks.")
    return QuerySyntaxError(
        f"unexpected character {quoted(character)}",
        hint=hints.get(character, "Remove it, or put it in a string."),
        position=position,
    )
