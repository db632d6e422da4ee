"""Reads the manifests of the W3C SPARQL 1.0, 1.1 and 1.2 test suites."""

import os
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urljoin

import pyoxigraph as ox

ROOT = Path(__file__).parents[2]
FOLDER = Path(os.environ.get("FST_NEO4J_DATA", ROOT.parent / "shared" / "data")) / "w3c-sparql"
BASE = "https://w3c.github.io/rdf-tests/sparql/"
MANIFESTS = (
    "sparql10/manifest.ttl",
    "sparql11/manifest-sparql11-query.ttl",
    "sparql11/manifest-sparql11-update.ttl",
    "sparql11/manifest-sparql11-results.ttl",
    "sparql12/manifest.ttl",
)


@dataclass(frozen=True, order=True)
class Data:
    """The IRIs of a dataset's files."""

    default: tuple[str, ...] = ()
    named: tuple[tuple[str, str], ...] = ()
    """Each graph's name and file."""


@dataclass(frozen=True)
class Case:
    name: str
    type: str
    request: str
    data: Data = Data()
    result: str | Data | None = None
    any_cardinality: bool = False

    @property
    def text(self):
        return path_of(self.request).read_text(encoding="utf-8")

    @property
    def part(self):
        if "Syntax" in self.type:
            return "update syntax" if self.request.endswith(".ru") else "query syntax"
        if self.type == "UpdateEvaluationTest":
            return "update evaluation"
        return "result formats" if "-res/" in self.name else "query evaluation"


class Description:
    """An RDF file, whose properties go by their local names."""

    def __init__(self, iri):
        self.triples = [it.triple for it in ox.parse(path=path_of(iri), base_iri=iri, lenient=True)]
        self._objects = defaultdict(list)
        for subject, predicate, object_ in self.triples:
            self._objects[subject, local_name(predicate)].append(object_)

    def all(self, subject, name):
        return self._objects[subject, name]

    def one(self, subject, name):
        return next(iter(self.all(subject, name)), None)

    def instance(self, type_name):
        typed = (it for it in self.triples if local_name(it.predicate) == "type")
        return next((it.subject for it in typed if local_name(it.object) == type_name), None)

    def listed(self, subject, name):
        cell = self.one(subject, name)
        while first := self.one(cell, "first"):
            yield first
            cell = self.one(cell, "rest")


def local_name(node):
    return node.value.rpartition("#")[2]


def path_of(iri):
    return FOLDER / iri.removeprefix(BASE)


def cases_of(iri):
    manifest = Description(iri)
    root = manifest.instance("Manifest")
    for included in manifest.listed(root, "include"):
        yield from cases_of(included.value)
    for entry in manifest.listed(root, "entries"):
        yield _case(manifest, entry, urljoin(iri, ".").removeprefix(BASE) + local_name(entry))


def _case(manifest, entry, name):
    type_, action = local_name(manifest.one(entry, "type")), manifest.one(entry, "action")
    if "Syntax" in type_:
        return Case(name, type_, action.value)
    data, result = _data(manifest, action), manifest.one(entry, "result")
    if type_ == "UpdateEvaluationTest":
        request = manifest.one(action, "request").value
        return Case(name, type_, request, data, _data(manifest, result))
    request = manifest.one(action, "query").value
    # FROM never fetches, so the files that it names are loaded beforehand.
    sources = re.findall(r"(?i)FROM\s+(?:NAMED\s+)?<(.*?)>", path_of(request).read_text("utf-8"))
    named = {*data.named, *((urljoin(request, it),) * 2 for it in sources)}
    is_lax = manifest.one(entry, "resultCardinality") is not None
    return Case(
        name, type_, request, Data(data.default, tuple(sorted(named))), result.value, is_lax
    )


def _data(manifest, node):
    named = (
        (manifest.one(it, "label").value, manifest.one(it, "graph").value)
        if isinstance(it, ox.BlankNode)
        else (it.value, it.value)
        for it in manifest.all(node, "graphData")
    )
    return Data(tuple(it.value for it in manifest.all(node, "data")), tuple(sorted(named)))


CASES = [case for it in MANIFESTS for case in cases_of(BASE + it)] if FOLDER.is_dir() else []
