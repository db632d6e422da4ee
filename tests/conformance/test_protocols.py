"""The W3C's tests of the SPARQL Protocol and the Graph Store Protocol, run from their manifests."""

from http import HTTPStatus
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest
import rdflib
from rdflib.compare import isomorphic

MF = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
HT = rdflib.Namespace("http://www.w3.org/2011/http#")
CNT = rdflib.Namespace("http://www.w3.org/2011/content#")
UT = rdflib.Namespace("http://www.w3.org/2009/sparql/tests/test-update#")

MANIFESTS = {
    "protocol/manifest.ttl": 34,
    "graph-store-protocol/manifest-direct.ttl": 5,
    "graph-store-protocol/manifest-indirect.ttl": 9,
}
RESULTS = {"application/sparql-results+json", "application/sparql-results+xml"}
FORMATS = {
    "boolean": RESULTS,
    "tabular": {*RESULTS, "text/csv", "text/tab-separated-values"},
    "RDF": {"text/turtle", "application/n-triples", "application/rdf+xml"},
}


@pytest.mark.parametrize("name", MANIFESTS)
def test_every_test_of_the_manifest_passes(name, site, public_data):
    manifest = rdflib.Graph().parse(public_data / "w3c-sparql" / "sparql11" / name)
    tests = sorted(manifest.subjects(MF.action))
    assert len(tests) == MANIFESTS[name]
    for test in map(manifest.resource, tests):
        site.db.clear()
        try:
            run(test, site)
        except AssertionError as error:
            error.add_note(f"in {test.identifier}")
            raise


def run(test, site):
    for data in test.objects(UT.graphData):
        path = Path(url2pathname(urlsplit(data.value(UT.graph).identifier).path))
        site.db.graph(str(data.value(rdflib.RDFS.label))).load(path)
    location = ""
    for request in test.value(MF.action).value(HT.requests).items():
        path = str(request.value(HT.absolutePath)).replace("$LOCATION$", location)
        response = site.writer.request(
            str(request.value(HT.methodName)),
            "/store" + path.removeprefix("/gsp") if path.startswith("/gsp") else path,
            headers=headers_of(request),
            content=body_of(request),
        )
        expected = request.value(HT.resp)
        check(response, expected)
        if expected.value(MF.expectedLocation):
            location = response.headers["Location"]


def check(response, expected):
    status = response.status_code
    names = {f"StatusCode{status // 100}xx", HTTPStatus(status).phrase.replace(" ", "")}
    assert names & {it.identifier.fragment for it in expected.objects(MF.expectedStatus)}, (
        response.text
    )
    if kind := expected.value(MF.expectedFormat):
        assert response.headers["Content-Type"].partition(";")[0] in FORMATS[str(kind)]
    if (boolean := expected.value(MF.expectedBoolean)) is not None:
        assert response.json()["boolean"] is boolean.toPython()
    for name, value in headers_of(expected).items():
        assert response.headers[name] == value
    if body := body_of(expected):
        graphs = [rdflib.Graph().parse(data=it, format="turtle") for it in (body, response.content)]
        assert isomorphic(*graphs)


def headers_of(message):
    headers = message.value(HT.headers)
    return {
        str(header.value(HT.fieldName)): str(header.value(HT.fieldValue))
        for header in (headers.items() if headers else ())
    }


def body_of(message):
    body = message.value(HT.body)
    return body and str(body.value(CNT.chars)).encode(str(body.value(CNT.characterEncoding)))
