"""REGEX and REPLACE, for constant patterns that Java reads as XPath does.

Neo4j cannot stop a regular expression at a timeout, so it only gets those that cannot backtrack
much: nothing but single characters repeats, and there are few repetitions and choices.
"""

import math
import re

from fst_neo4j.compiler.cypher.build import call, infix, when
from fst_neo4j.compiler.cypher.tree import Parameter
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import Value, boolean, string
from fst_neo4j.functions.strings import is_pattern
from fst_neo4j.literals.meanings import STRINGS, Kind
from fst_neo4j.schema import storage

_SIGNS = r"\\|.?*+(){}\[\]^$"
_MEMBER = rf"(?:[^\\\[\]^&~|-]|\\[{_SIGNS}nrt-])"
_PIECE = re.compile(
    rf"(?P<atom>[^{_SIGNS}]|\\[{_SIGNS}nrtdDsS-]|\.|\[\^?(?:{_MEMBER}(?:-{_MEMBER})?)+\])"
    r"(?P<count>[?*+]|\{\d{1,2}\}|\{\d{1,2},\d{0,2}\})?|[()|^$]"
)
_BOUNDED = re.compile(r"\??|\{\d+\}")
_IN_JAVA = {
    r"\d": r"\p{Nd}",
    r"\D": r"\P{Nd}",
    r"\s": r"[ \t\n\r]",
    r"\S": r"[^ \t\n\r]",
    "^": r"\A",
    "$": r"\z",
}
# The letters beyond ASCII that are another case of one within it.
_OTHER_CASES = {"i": "İ", "I": "ı"} | dict.fromkeys("kK", "\u212a") | dict.fromkeys("sS", "ſ")
_MOST_CHOICES = 64
_PLAIN = frozenset({Kind.STRING})


def in_java(pattern: str, flags: str, most_loops: int) -> str | None:
    """A pattern for Cypher's `=~`. Trying each start counts as one of the loops."""
    pieces = list(_PIECE.finditer(pattern))
    if "".join(it[0] for it in pieces) != pattern or not set(flags) <= set("is"):
        return None
    is_anchored = pattern.startswith("^") and "|" not in pattern
    loops = sum(not _BOUNDED.fullmatch(it["count"] or "") for it in pieces)
    choices = 2 ** sum(it["count"] == "?" for it in pieces) * math.prod(
        part.count("|") + 1 for part in re.split(r"[()]", pattern)
    )
    if loops + (not is_anchored) > most_loops or choices > _MOST_CHOICES or len(pieces) > 200:
        return None
    parts = [_piece(it["atom"] or it[0], flags) for it in pieces]
    if None in parts:
        return None
    body = "".join(f"{part}{it['count'] or ''}" for part, it in zip(parts, pieces, strict=True))
    return f"(?s){'' if is_anchored else '.*?'}(?:{body}).*"


def _piece(written: str, flags: str) -> str | None:
    if written == ".":
        return "." if "s" in flags else r"[^\n\r]"
    if "i" not in flags or written[0] == "\\" or written.lower() == written.upper():
        is_range = "i" in flags and written[0] == "[" and "-" in written.replace("0-9", "")
        return None if is_range else _IN_JAVA.get(written, written)
    if len(written) == 1 and written.isascii():
        return f"[{written}{written.swapcase()}{_OTHER_CASES.get(written, '')}]"
    return None


def _texts(values: tuple[Value, ...]) -> list[str] | None:
    texts = [
        it.record[storage.NAME] for it in values if isinstance(it, Constant) and it.kinds == _PLAIN
    ]
    return texts if len(texts) == len(values) else None


def matches(site: Site, text: Value, *options: Value) -> Value | None:
    if not (written := _texts(options)):
        return None
    pattern, flags = written[0], "".join(written[1:])
    may_be_long = text.profile.long or site.context.graph.terms.long
    translated = in_java(pattern, flags, most_loops=1 if may_be_long else 2)
    if not (translated and is_pattern(pattern, flags)):
        return None
    searched = when(text.is_kind(*STRINGS), text.text)
    return boolean(infix(searched, "=~", Parameter("pattern", translated)))


def replace_text(_: Site, text: Value, *options: Value) -> Value | None:
    match _texts(options):
        case [old, new] if re.fullmatch(rf"[^{_SIGNS}]+", old) and not re.search(r"[\\$]", new):
            searched = when(text.is_kind(*STRINGS), text.text)
            replaced = call("replace", searched, Parameter("old", old), Parameter("new", new))
            return string(replaced, text.facet(storage.LANGUAGE))
    return None


RULES = Rules(native={"REGEX": matches, "REPLACE": replace_text})
