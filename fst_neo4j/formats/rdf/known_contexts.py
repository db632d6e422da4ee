"""Stands in for the one remote JSON-LD context that most documents name: schema.org's."""

import json
import re
from collections.abc import Callable
from typing import Any

_KEY = re.compile(r'"@context"\s*:\s*')
_SCHEMA_ORG = re.compile(
    r"https?://(?:www\.)?schema\.org/?(?:docs/jsonldcontext\.json(?:ld)?)?", re.IGNORECASE
)
_NAMESPACE = "http://schema.org/"
_LINKS = "url sameAs image logo license mainEntityOfPage additionalType contentUrl thumbnailUrl"
_CONTEXT = {
    "@vocab": _NAMESPACE,
    "schema": _NAMESPACE,
    "id": "@id",
    "type": "@type",
    **{name: {"@type": "@id"} for name in _LINKS.split()},
}
_NOTE = (
    f"The schema.org context is not fetched. Its terms were read as <{_NAMESPACE}…>, and strings "
    f"as text, except those of {_LINKS.replace(' ', ', ')}, which are IRIs."
)


def with_known_contexts(text: str, warn: Callable[[str], None] = lambda _: None) -> str:
    """Every line keeps its number."""
    if "schema.org" not in text:
        return text
    pieces, done, decoder = [], 0, json.JSONDecoder()
    for key in _KEY.finditer(text):
        if key.start() < done:
            continue
        try:
            context, end = decoder.raw_decode(text, key.end())
        except (ValueError, RecursionError):
            break  # The parser reports it.
        members = context if isinstance(context, list) else [context]
        if any(map(_is_known, members)):
            written = json.dumps([_CONTEXT if _is_known(it) else it for it in members])
            pieces += [text[done : key.end()], written, "\n" * text.count("\n", key.end(), end)]
            done = end
    if pieces:
        warn(_NOTE)
    return "".join([*pieces, text[done:]])


def _is_known(member: Any) -> bool:
    return isinstance(member, str) and bool(_SCHEMA_ORG.fullmatch(member))
