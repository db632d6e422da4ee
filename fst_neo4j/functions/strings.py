"""Functions on strings."""

import hashlib
import math
import re
from functools import lru_cache, partial
from typing import Any
from urllib.parse import quote

from fst_neo4j.errors import LimitError, QueryTimeout
from fst_neo4j.functions.library import Environment, Undefined, function, of_kind
from fst_neo4j.literals.meanings import NUMBERS, STRINGS, Kind
from fst_neo4j.model.terms import Literal, Term

_PLAIN = of_kind(Kind.STRING)
_NUMBER = of_kind(*NUMBERS)
_REPLACEMENT = re.compile(r"(?:[^\\$]|\\[\\$]|\$\d)*")
_REFERENCE = re.compile(r"\\([\\$])|\$(\d+)")
# Where case is ignored, XPath still matches one character for one: ß is not ss.
_ONE_FOR_ONE = "(?-f)"
_LARGEST_PATTERN = 100_000
_NAME_START = r"\p{L}_:"
_NAME_PART = r"\p{L}\p{Nd}\p{M}._:\-"
_CLASSES = {
    r"\i": f"[{_NAME_START}]",
    r"\I": f"[^{_NAME_START}]",
    r"\c": f"[{_NAME_PART}]",
    r"\C": f"[^{_NAME_PART}]",
    r"\s": r"[ \t\n\r]",
    r"\S": r"[^ \t\n\r]",
}


def string(argument: Term, environment: Environment) -> Literal:
    """A string, with or without a language tag."""
    if not isinstance(argument, Literal) or environment.meaning(argument).kind not in STRINGS:
        raise Undefined
    return argument


def _like(original: Literal, text: str) -> Literal:
    return Literal.tagged(text, original.tag)


def _sought(text: Literal, part: Literal) -> str:
    if part.tag and part.tag.lower() != (text.tag or "").lower():
        raise Undefined
    return part.lexical


def length(text: Literal) -> int:
    return len(text.lexical)


def substring(text: Literal, start: Any, count: Any = math.inf) -> Literal:
    def rounded(number: Any) -> float:
        return (
            math.floor(float(number) + 0.5)
            if abs(number) < 1e18
            else math.copysign(math.inf, 1 if number > 0 else -1)
        )

    if start != start or count != count:
        return _like(text, "")
    first = rounded(start)
    end = first + rounded(count)
    low, high = (
        int(min(max(it - 1, 0), len(text.lexical))) if it == it else 0 for it in (first, end)
    )
    return _like(text, text.lexical[low:high])


def upper(text: Literal) -> Literal:
    return _like(text, text.lexical.upper())


def lower(text: Literal) -> Literal:
    return _like(text, text.lexical.lower())


def starts(text: Literal, part: Literal) -> bool:
    return text.lexical.startswith(_sought(text, part))


def ends(text: Literal, part: Literal) -> bool:
    return text.lexical.endswith(_sought(text, part))


def contains(text: Literal, part: Literal) -> bool:
    return _sought(text, part) in text.lexical


def before(text: Literal, part: Literal) -> Literal:
    index = text.lexical.find(_sought(text, part))
    return Literal("") if index < 0 else _like(text, text.lexical[:index])


def after(text: Literal, part: Literal) -> Literal:
    index = text.lexical.find(_sought(text, part))
    return Literal("") if index < 0 else _like(text, text.lexical[index + len(part.lexical) :])


def concatenate(*parts: Literal) -> Literal:
    text = "".join(part.lexical for part in parts)
    one_language = len({(part.tag or "").lower() for part in parts}) == 1
    return _like(parts[0], text) if one_language else Literal(text)


def encode_for_uri(text: Literal) -> str:
    return quote(text.lexical, safe="")


def language_matches(tag: str, wanted: str) -> bool:
    return bool(tag) if wanted == "*" else (tag.lower() + "-").startswith(wanted.lower() + "-")


def _digest(algorithm: str, text: str) -> str:
    return hashlib.new(algorithm, text.encode(), usedforsecurity=False).hexdigest()


def matches(environment: Environment, text: Literal, pattern: str, flags: str = "") -> bool:
    return _within_time(environment, _compiled(pattern, flags).search, text.lexical) is not None


def replace(
    environment: Environment, text: Literal, pattern: str, replacement: str, flags: str = ""
) -> Literal:
    compiled = _compiled(pattern, flags)
    is_plain = "q" in flags or not ("$" in replacement or "\\" in replacement)
    if compiled.search("") or not (is_plain or _REPLACEMENT.fullmatch(replacement)):
        raise Undefined

    def filled(found: Any) -> str:
        def group(reference: re.Match[str]) -> str:
            if reference[1]:
                return reference[1]
            digits = reference[2]
            while len(digits) > 1 and (len(digits) > 9 or int(digits) > compiled.groups):
                digits = digits[:-1]
            captured = found[int(digits)] if int(digits) <= compiled.groups else ""
            return (captured or "") + reference[2][len(digits) :]

        return _REFERENCE.sub(group, replacement)

    template = replacement.replace("\\", "\\\\") if is_plain else filled
    return _like(text, _within_time(environment, compiled.sub, template, text.lexical))


def _within_time(environment: Environment, search: Any, *arguments: Any) -> Any:
    try:
        return search(*arguments, timeout=environment.remaining_time())
    except TimeoutError:
        raise QueryTimeout(
            "a regular expression was stopped at the timeout", hint="Simplify the expression."
        ) from None


def is_pattern(pattern: str, flags: str = "") -> bool:
    try:
        return bool(_compiled(pattern, flags))
    except Undefined:
        return False


@lru_cache(maxsize=256)
def _compiled(pattern: str, flags: str) -> Any:
    """An XPath regular expression, compiled by the `regex` package."""
    import regex

    if not set(flags) <= set("smixq"):
        raise Undefined
    options = regex.V1 | (regex.I if "i" in flags else 0) | (regex.M if "m" in flags else 0)
    if "q" in flags:
        return regex.compile(_ONE_FOR_ONE + regex.escape(pattern), options)
    _check_size(pattern)
    outside = {".": r"[\s\S]" if "s" in flags else r"[^\n\r]", "$": "$" if "m" in flags else r"\Z"}
    outside |= dict.fromkeys(" \t\n\r", "") if "x" in flags else {}
    inside = {"-[": "--[", "&": r"\&", "|": r"\|", "~": r"\~"}
    translated, depth = [], 0
    for piece in re.findall(r"\\.|-\[|.", pattern, re.DOTALL):
        translated.append(_CLASSES.get(piece) or (inside if depth else outside).get(piece, piece))
        depth += (piece in ("[", "-[")) - (piece == "]" and depth > 0)
    try:
        return regex.compile(_ONE_FOR_ONE + "".join(translated), options)
    except (regex.error, RecursionError, OverflowError):
        raise Undefined from None


def _check_size(pattern: str) -> None:
    """The `regex` package writes out what must repeat, so a short pattern can fill the memory."""
    sizes, last = [0], 0
    for count, piece in re.findall(
        r"\{0*(\d{1,12})[\d,]*\}|(\\.|\[(?>(?:\\.|[^\\\]])*)\]?|.)", pattern, re.S
    ):
        if count:
            sizes[-1] += last * max(int(count) - 1, 0)
            last *= max(int(count), 1)
        elif piece == "(":
            sizes.append(0)
        else:
            last = sizes.pop() if piece == ")" and sizes[1:] else 1
            sizes[-1] += last
        if sizes[-1] > _LARGEST_PATTERN:
            raise LimitError(
                f"a regular expression repeats to more than {_LARGEST_PATTERN:,} characters",
                hint="Use smaller counts, or + and STRLEN.",
            )


FUNCTIONS = (
    function("STRLEN", length, string, returns=Kind.INTEGER),
    function("SUBSTR", substring, string, _NUMBER, _NUMBER, optional=1, returns=STRINGS),
    function("UCASE", upper, string, returns=STRINGS),
    function("LCASE", lower, string, returns=STRINGS),
    function("STRSTARTS", starts, string, string, returns=Kind.BOOLEAN),
    function("STRENDS", ends, string, string, returns=Kind.BOOLEAN),
    function("CONTAINS", contains, string, string, returns=Kind.BOOLEAN),
    function("STRBEFORE", before, string, string, returns=STRINGS),
    function("STRAFTER", after, string, string, returns=STRINGS),
    function("CONCAT", concatenate, string, optional=1, repeats=True, returns=STRINGS),
    function(
        "ENCODE_FOR_URI",
        encode_for_uri,
        string,
        returns=Kind.STRING,
        reason="Cypher cannot percent-encode",
    ),
    function("LANGMATCHES", language_matches, _PLAIN, _PLAIN, returns=Kind.BOOLEAN),
    function(
        "REGEX",
        matches,
        string,
        _PLAIN,
        _PLAIN,
        optional=1,
        returns=Kind.BOOLEAN,
        with_environment=True,
        reason="Cypher's regular expressions differ from XPath's, and cannot be timed out",
    ),
    function(
        "REPLACE",
        replace,
        string,
        _PLAIN,
        _PLAIN,
        _PLAIN,
        optional=1,
        returns=STRINGS,
        with_environment=True,
        reason="Cypher cannot replace by a regular expression",
    ),
    *(
        function(
            name,
            partial(_digest, name.lower()),
            _PLAIN,
            returns=Kind.STRING,
            reason="Cypher has no hash functions",
        )
        for name in ("MD5", "SHA1", "SHA256", "SHA384", "SHA512")
    ),
)
