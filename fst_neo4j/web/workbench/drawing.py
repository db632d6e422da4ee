"""An answer in the form that the page draws: each term once, with its place, time or number."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

from fst_neo4j.compiler.algebra.forms import Update
from fst_neo4j.compiler.pipeline import to_algebra
from fst_neo4j.compiler.request import Request
from fst_neo4j.deadlines import Deadline
from fst_neo4j.literals.meanings import NUMBERS, Kind, meaning, period
from fst_neo4j.model.degrees import DEGREE_COLUMN
from fst_neo4j.model.names import local_name, prefixed
from fst_neo4j.model.places import Place
from fst_neo4j.model.terms import IRI, BlankNode, Term, TripleTerm
from fst_neo4j.results.answers import Answer
from fst_neo4j.results.display import triple_text
from fst_neo4j.web.bodies import Fields
from fst_neo4j.web.remote_request import check_update, remote_request
from fst_neo4j.web.service import Service

SHOWN_ROWS = 100_000

_STATEMENT = ["subject", "predicate", "object", "place", "time"]


def answer(service: Service, text: str, deadline: Deadline) -> dict[str, Any]:
    """An update is only recognised. The page sends it to /sparql, if the user ran it."""
    catalog = service.dataset.catalog(deadline=deadline)
    request = remote_request("query", text, Fields(), service.graph.name)
    with request.reporting():
        translated = to_algebra(request, catalog)
    if isinstance(translated, Update) and translated.operations:
        check_update(request, translated)
        return {"form": "UPDATE"}
    result = service.engine.query(request, deadline)
    variables = [it for it in result.variables if it != DEGREE_COLUMN]
    numbers: dict[Term | None, int] = {None: 0}
    rows, degrees, solutions = [], [], _solutions(result, variables)
    for terms, degree in islice(solutions, SHOWN_ROWS):
        rows.append([numbers.setdefault(term, len(numbers)) for term in terms])
        degrees.append(degree)
    return {
        "form": result.form,
        "variables": _STATEMENT if result.form == "CONSTRUCT" else variables,
        "terms": [None if it is None else _described(it, catalog.prefixes) for it in numbers],
        "rows": rows,
        "degrees": degrees,
        "graded": DEGREE_COLUMN in result.variables or min(degrees, default=1) < 1,
        "cut": next(solutions, None) is not None,
        "notes": result.notes,
    }


def explain(service: Service, text: str, deadline: Deadline) -> dict[str, Any]:
    request = Request(text, graph=service.graph.name)
    explanation = service.engine.explain(request, deadline, inline=True)
    return {
        "algebra": explanation.algebra,
        "cypher": ";\n\n".join(explanation.cypher),
        "steps": explanation.client_steps,
        "warnings": explanation.warnings,
    }


def _solutions(result: Answer, variables: list[str]) -> Iterator[tuple[list[Term | None], float]]:
    for item in result:
        if result.form == "CONSTRUCT":
            extent = [it.literal() if it else None for it in (item.place, item.time)]
            yield [item.subject, item.predicate, item.object, *extent], item.degree
        else:
            yield list(map(item.terms.get, variables)), item.degree


def _outline(place: Place) -> dict[str, Any]:
    """The map fills by the even-odd rule, which would leave a hole where two members overlap."""
    if not (place.box and place.wkt.startswith("GEOMETRYCOLLECTION")):
        return place.__geo_interface__
    from fst_neo4j.model.shapes import footprint, merged

    return dict(merged(footprint(place.geometry)).__geo_interface__)


def _described(term: Term, prefixes: Mapping[str, str]) -> dict[str, Any]:
    if isinstance(term, IRI):
        text = prefixed(term, prefixes) or f"<{term}>"
        return {"kind": "name", "text": text, "label": local_name(term), "title": term}
    if isinstance(term, BlankNode):
        return {"kind": "name", "text": str(term), "label": "_:" + term.label[-6:]}
    if isinstance(term, TripleTerm):
        return {"kind": "text", "text": triple_text(term, prefixes), "title": str(term)}
    meant = meaning(term)
    if meant.kind is Kind.PLACE:
        place = meant.value
        return {
            "kind": "place",
            "text": place.text,
            "crs": place.crs,
            "shape": _outline(place),
        }
    if time := period(meant):
        # Milliseconds, as JavaScript counts them.
        ends = [it if it is None or time.ticks else it // 1000 for it in (time.start, time.end)]
        return {"kind": "time", "text": term.lexical, "ends": ends, "ticks": time.ticks}
    if meant.kind in (*NUMBERS, Kind.QUANTITY):
        with suppress(OverflowError):
            number = float(meant.value.amount if meant.kind is Kind.QUANTITY else meant.value)
            if math.isfinite(number):
                return {"kind": "number", "text": term.lexical, "number": number}
    direction = {"dir": term.direction} if term.direction else {}
    title = f"@{term.tag}" if term.language else prefixed(term.datatype, prefixes)
    return {"kind": "text", "text": term.lexical, "title": title or term.datatype} | direction
