"""The graph store takes what a load takes as RDF, and nothing else."""

import pytest

SCHEMA = '{"@context": "https://schema.org", "id": "x:a", %s}'


@pytest.mark.parametrize(
    ("media_type", "body", "status"),
    [
        ("application/xml", '<list xmlns="urn:x"><item>1</item></list>', 400),
        ("application/rdf+xml", '<kml xmlns="http://www.opengis.net/kml/2.2"/>', 400),
        ("application/ld+json", SCHEMA % '"@graph": [{"id": "x:b", "name": 1}]', 400),
        ("application/ld+json", SCHEMA % '"name": 1', 204),
    ],
)
def test_only_triples_for_the_named_graph_are_taken(site, media_type, body, status):
    response = site.writer.put("store?default", content=body, headers={"Content-Type": media_type})
    assert response.status_code == status
    assert sum(map(len, site.db.graphs())) == (status == 204)
