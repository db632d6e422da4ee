from urllib.parse import unquote

import pytest

from fst_neo4j.web.negotiation import OFFERS, choose
from fst_neo4j.web.service import note_header


@pytest.mark.parametrize(
    ("accept", "chosen"),
    [
        ("", "json"),
        ("*/*", "json"),
        ("text/*", "csv"),
        ("TEXT/CSV; charset=utf-8", "csv"),
        ("*/*, text/csv", "csv"),
        ("text/csv;q=0.5, application/sparql-results+xml;q=0.9", "xml"),
        ("text/*, text/csv;q=0", "tsv"),
        ("text/csv;q=much, application/geo+json", "geojson"),
    ],
)
def test_the_accept_header_is_ranked_as_http_says(accept, chosen):
    assert choose(OFFERS["SELECT"], accept).format == chosen


def test_a_note_stays_one_line_of_ascii():
    header = note_header(["Zoë\r\nSet-Cookie: 5%\x00"])["Fst-Note"]
    assert header.isascii() and header.isprintable()
    assert unquote(header) == "Zoë Set-Cookie: 5%\x00"
