"""The W3C's RDF 1.2 suites: each file loads as it is, and comes back out of every format."""

import io

import pyoxigraph as ox
import pytest

from fst_neo4j import DataError

SYNTAXES = {
    ".nt": ox.RdfFormat.N_TRIPLES,
    ".nq": ox.RdfFormat.N_QUADS,
    ".ttl": ox.RdfFormat.TURTLE,
    ".trig": ox.RdfFormat.TRIG,
    ".rdf": ox.RdfFormat.RDF_XML,
}
FOLDERS = ["rdf-n-triples", "rdf-n-quads", "rdf-turtle", "rdf-trig", "rdf-xml"]
EXPORTS = ["trig", "nquads", "csv", "rdfxml"]
EXCEPTIONS = {
    # The first release loaded these: the older quoting of RDF-star, and two odd literals.
    "rdf-n-triples": {
        *("ntriples12-bad-reified-syntax-1.nt", "ntriples12-bad-reified-syntax-3.nt"),
        *("ntriples-langdir-bad-3.nt", "ntriples-langdir-bad-4.nt"),
    },
    # Oxigraph's parser declares the unused namespaces too in an XML literal.
    "rdf-xml": {"rdf12-xml-an-13.rdf", "rdf12-xml-an-14.rdf"},
}
MF = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
BASE = "https://w3c.github.io/rdf-tests/rdf/"
LISTED = f"""SELECT ?type ?action ?result {{
  ?list <{MF}entries>/<http://www.w3.org/1999/02/22-rdf-syntax-ns#rest>*/
        <http://www.w3.org/1999/02/22-rdf-syntax-ns#first> ?test .
  ?test a ?type ; <{MF}action> ?action OPTIONAL {{ ?test <{MF}result> ?result }} }}"""


def entries(root, folder):
    """Whether each is well-formed, its file, and the file of its expected quads."""
    for manifest in sorted((root / "rdf12" / folder).glob("*/manifest.ttl")):
        store = ox.Store()
        store.load(path=manifest, base_iri=BASE + str(manifest.relative_to(root)))
        for kind, action, result in store.query(LISTED):
            action, result = (it and root / it.value.removeprefix(BASE) for it in (action, result))
            yield "Negative" not in kind.value, action, result or action


def canonical(data, syntax, base=None):
    quads = ox.Dataset(ox.parse(data, syntax, base_iri=base))
    quads.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(quads)


def exported(db, format):
    out = io.BytesIO()
    db.export(out, format=format)
    return out.getvalue()


@pytest.mark.parametrize("folder", FOLDERS)
def test_the_files_of_a_suite(db, public_data, folder):
    root, wrong, count = public_data / "w3c-rdf", [], 0
    for count, (is_sound, file, result) in enumerate(entries(root, folder), 1):
        base, name = BASE + str(file.relative_to(root)), file.name
        db.update("DROP ALL")
        try:
            db.load(file, base=base)
        except DataError as error:
            wrong += [(name, error.message)] * is_sound
            continue
        if not is_sound:
            wrong.append((name, "it was loaded"))
            continue
        format = EXPORTS[count % len(EXPORTS)]
        format = "trig" if format == "rdfxml" and db.graphs() else format
        try:
            text = exported(db, format)
        except DataError as error:
            assert "RDF/XML cannot hold a control character" in error.message
        else:
            db.load(text, format=format, replace=True)
        expected = canonical(result.read_bytes(), SYNTAXES[result.suffix], base)
        if canonical(exported(db, "nquads"), ox.RdfFormat.N_QUADS) != expected:
            wrong.append((name, format))
    assert count > 20
    assert {name for name, _ in wrong} == EXCEPTIONS.get(folder, set()), wrong
