"""Chooses the format of a response."""

from collections.abc import Sequence
from typing import NamedTuple

from fst_neo4j.formats import kinds
from fst_neo4j.web.refusals import Refusal


class Offer(NamedTuple):
    format: str
    media_type: str


_JSON = Offer("json", "application/sparql-results+json")
_XML = Offer("xml", "application/sparql-results+xml")
_ROWS = (
    *(_JSON, _XML),
    *(Offer(it.name, it.media_type) for it in (kinds.CSV, kinds.TSV)),
    *(Offer("json", "application/json"), Offer("xml", "application/xml"), Offer("xml", "text/xml")),
)
RDF = (
    *(Offer(it.name, it.media_type) for it in kinds.RDF_FORMATS),
    *(Offer("turtle", "application/x-turtle"), Offer("turtle", "text/n3")),
    *(Offer("ntriples", "text/plain"), Offer("rdfxml", "application/xml")),
    Offer("jsonld", "application/json"),
)
OFFERS = {
    "SELECT": (*_ROWS, Offer("geojson", kinds.GEOJSON.media_type)),
    "ASK": _ROWS,
    "CONSTRUCT": RDF,
}
"""For each form of query, the default first."""


def choose(offers: Sequence[Offer], accept: str, named: Sequence[str] = ()) -> Offer:
    """The format that the `format` parameter names, or else the best by RFC 9110, 12.5.1."""
    for offer in offers:
        if offer.format in named or offer.media_type in named:
            return offer
    ranges = _ranges(accept) or {"*/*": (1.0, 0)}

    def rank(offer: Offer) -> tuple[float, int, int]:
        fitting = (offer.media_type, offer.media_type.partition("/")[0] + "/*", "*/*")
        for vagueness, pattern in enumerate(fitting):
            if pattern in ranges:
                quality, position = ranges[pattern]
                return quality, -vagueness, -position
        return 0, 0, 0

    if rank(best := max(offers, key=rank))[0] > 0:
        return best
    raise Refusal(
        406,
        "this answer has none of the formats in the Accept header",
        f"Accept one of {', '.join(offer.media_type for offer in offers)}.",
    )


def _ranges(accept: str) -> dict[str, tuple[float, int]]:
    ranges: dict[str, tuple[float, int]] = {}
    for position, item in enumerate(accept.lower().replace(" ", "").split(",")):
        pattern, *parameters = item.split(";")
        try:
            quality = next((float(it[2:]) for it in parameters if it.startswith("q=")), 1.0)
        except ValueError:
            continue
        if "/" in pattern:
            ranges.setdefault(pattern, (quality, position))
    return ranges
