"""Names: IRIs made from plain words, prefixed names, and the names of graphs."""

import re
from collections.abc import Mapping
from urllib.parse import quote

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.model.terms import ABSOLUTE_IRI, IRI
from fst_neo4j.model.vocabulary import BASE, GRAPH_NAMESPACE

# RFC 3987 leaves these out of a path: all but its ASCII punctuation and its `ucschar` ranges.
_NOT_IN_IRI = re.compile(
    r"[^A-Za-z0-9\-._~!$&'()*+,;=:@/\u00a1-\ud7ff\uf900-\ufdcf\ufdf0-\uffef"
    + "".join(rf"\U{plane:04x}0000-\U{plane:04x}fffd" for plane in range(1, 14))
    + "]"
)
_LOCAL_NAME = re.compile(r"(?:\w(?:[\w.\-]*[\w\-])?)?")
_REFERENCE = re.compile(r"([A-Za-z][A-Za-z0-9+.\-]*:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?", re.S)


def name_iri(name: str, base: str = BASE) -> IRI:
    """`live in` is `<base>live_in`."""
    local = _NOT_IN_IRI.sub(
        lambda found: quote(found[0], safe="", errors="surrogatepass"), name.replace(" ", "_")
    )
    return IRI(base + local)


def graph_iri(name: str | None) -> IRI | None:
    """The IRI of a graph from that IRI or its short name. None is the default graph."""
    if name is None or isinstance(name, IRI):
        return name
    if not isinstance(name, str) or not name.strip():
        raise DataError(f"{quoted(name)} cannot name a graph", hint="Give a short name or an IRI.")
    bare = name[1:-1] if name[0] + name[-1] == "<>" else name
    return IRI(bare) if ABSOLUTE_IRI.fullmatch(bare) else name_iri(name, GRAPH_NAMESPACE)


def graph_label(iri: str | None) -> str:
    """A graph's name as messages show it."""
    return "the default graph" if iri is None else iri.removeprefix(GRAPH_NAMESPACE)


def prefixed(iri: str, prefixes: Mapping[str, str]) -> str | None:
    """`ex:live_in`, by the first prefix that leaves a plain local name."""
    for prefix, namespace in prefixes.items():
        if iri.startswith(namespace) and _LOCAL_NAME.fullmatch(iri, len(namespace)):
            return f"{prefix}:{iri[len(namespace) :]}"
    return None


def local_name(iri: str) -> str:
    """What follows the namespace, for a caption."""
    if iri.startswith(BASE):
        return iri[len(BASE) :] or iri
    return iri[max(iri.rfind("#"), iri.rfind("/"), iri.find(":")) + 1 :] or iri


def resolve(reference: str, base: str) -> str:
    """RFC 3986, section 5.2. `urljoin` knows only some schemes, and drops an empty fragment."""
    scheme, authority, path, query, fragment = _parts(reference)
    if scheme:
        return reference
    scheme, base_authority, base_path, base_query, _ = _parts(base)
    if not authority:
        authority = base_authority
        if not path:
            return scheme + authority + base_path + (query or base_query) + fragment
        if not path.startswith("/"):
            folder = base_path[: base_path.rfind("/") + 1]
            path = (folder or ("/" if authority else "")) + path
    kept: list[str] = []
    segments = path.split("/")
    for segment in segments:
        if segment == ".." and kept not in ([], [""]):
            kept.pop()
        elif segment not in (".", ".."):
            kept.append(segment)
    if segments[-1] in (".", ".."):
        kept.append("")
    return scheme + authority + "/".join(kept) + query + fragment


def _parts(reference: str) -> tuple[str, ...]:
    found = _REFERENCE.fullmatch(reference)
    assert found
    return found.groups("")
