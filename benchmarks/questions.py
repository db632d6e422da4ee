"""Each kind of question, as each store is best asked it.

An answer is a set of rows that end in their degree. The RDF peers hold a statement as a node
between its ends: `?s ex:p ?st . ?st to:p ?o ; st:degree ?d`. Where several texts could be the
best, all are tried and the fastest counts.
"""

import math
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

EARTH_KM = 6371.0088
# Cypher's `point.distance` takes the equatorial radius.
CYPHER_EARTH_KM = 6378.14

Period = tuple[datetime, datetime]
Box = tuple[float, float, float, float]
"""South, north, west and east."""


@dataclass(frozen=True)
class Question:
    ours: str
    cypher: list[str]
    parameters: dict[str, Any] = field(default_factory=dict)
    """Of the Cypher, in which `Node` stands for the label of the data set."""
    oxigraph: list[str] = field(default_factory=list)
    fuseki: list[str] = field(default_factory=list)
    peers_give_degrees: bool = True


def in_box(predicate: str, box: Box, period: Period, alpha: float) -> Question:
    south, north, west, east = box
    condition = f'FILTER WITHIN(?l, "MBR(({south}, {north})({west}, {east}))")'
    return _placed(predicate, box, period, alpha, condition)


def near(
    predicate: str, lat: float, lon: float, km: float, period: Period, alpha: float
) -> Question:
    """For a circle that stays clear of the poles and the antimeridian."""
    reach = math.degrees(km / EARTH_KM)
    wide = reach / math.cos(math.radians(abs(lat) + reach))
    here = 'STRDT(CONCAT("POINT(", STR(?lon), " ", STR(?lat), ")"), geo:wktLiteral)'
    centre = f'"POINT({lon} {lat})"^^geo:wktLiteral'
    return _placed(
        predicate,
        (lat - reach, lat + reach, lon - wide, lon + wide),
        period,
        alpha,
        f'FILTER (DISTANCE(?l, "coordinate({lat}, {lon})") < {km} km)',
        cypher="point.distance(r.point, point({latitude: $lat, longitude: $lon})) < $metres",
        oxigraph=f"FILTER (geof:distance({here}, {centre}, uom:metre) < {km * 1000})",
        fuseki=f"FILTER (spatialF:greatCircle(?lat, ?lon, {lat}, {lon}, uom:kilometre) < {km})",
        lat=lat,
        lon=lon,
        metres=km * 1000 * CYPHER_EARTH_KM / EARTH_KM,
    )


def _placed(
    predicate: str,
    box: Box,
    period: Period,
    alpha: float,
    ours: str,
    *,
    cypher: str = "point.withinBBox(r.point, point({latitude: $south, longitude: $west}), "
    "point({latitude: $north, longitude: $east}))",
    oxigraph: str = "",
    fuseki: str = "",
    **parameters: float,
) -> Question:
    south, north, west, east = box
    latitude = f"?st wgs:lat ?lat FILTER (?lat >= {south:.17e} && ?lat <= {north:.17e})"
    longitude = f"?st wgs:long ?lon FILTER (?lon >= {west:.17e} && ?lon <= {east:.17e})"
    degree, time = _reaching(alpha), _meeting(period)
    to, subject = f"?st to:{predicate} ?o .", f"?s ex:{predicate} ?st ."
    # Jena's index holds single-precision points, so it gets a margin and the exact test stays.
    margin = 0.001
    corners = south - margin, west - margin, north + margin, east + margin
    indexed = f"?st spatial:withinBox ({' '.join(f'{it:f}' for it in corners)}) ."
    orders = [
        f"{to} {longitude} {latitude} {time} {degree} {subject}",
        f"{{ SELECT * {{ {longitude} }} }} {latitude} {to} {time} {degree} {subject}",
    ]
    lateral = f"{longitude} LATERAL {{ {latitude} }} LATERAL {{ {to} {time} {degree} {subject} }}"
    return Question(
        f"SELECT ?s ?o {{ ?s ex:{predicate} ?o ?l ?t {ours} {_at(period)} }} WITH <{alpha}>",
        _by_index(predicate, f"{cypher} AND r.start <= $last AND r.end >= $first", "point"),
        dict(zip(("south", "north", "west", "east"), box, strict=True))
        | {"first": period[0], "last": period[1], "alpha": alpha, **parameters},
        [_best("?s ?o", f"{order} {oxigraph}") for order in (*orders, lateral)],
        [_best("?s ?o", f"{order} {fuseki}") for order in (f"{indexed} {orders[0]}", *orders)],
    )


def at_time(predicate: str, period: Period, alpha: float) -> Question:
    pattern = f"{_meeting(period)} {_reaching(alpha)} ?s ex:{predicate} ?st ."
    to = f"?st to:{predicate} ?o ."
    sparql = [_best("?s ?o", f"{to} {pattern}"), _best("?s ?o", f"{pattern} {to}")]
    return Question(
        f"SELECT ?s ?o {{ ?s ex:{predicate} ?o [] ?t {_at(period)} }} WITH <{alpha}>",
        _by_index(predicate, "r.start <= $last AND r.end >= $first", "start"),
        {"first": period[0], "last": period[1], "alpha": alpha},
        sparql,
        sparql,
    )


def lookup(start: str, predicate: str) -> Question:
    return _joined(start, [(0, predicate)])


def star(start: str, predicates: list[str]) -> Question:
    return _joined(start, [(0, predicate) for predicate in predicates])


def chain(start: str, predicates: list[str]) -> Question:
    return _joined(start, list(enumerate(predicates)))


def _joined(start: str, steps: list[tuple[int, str]]) -> Question:
    """Step n leads to ?vn from the vertex of the number given, where 0 is the start."""
    names = [f"ex:{start}", *(f"?v{n + 1}" for n in range(len(steps)))]
    numbered = [(n, origin, predicate) for n, (origin, predicate) in enumerate(steps, 1)]
    variables, numbers = " ".join(names[1:]), range(1, len(names))
    plain = " ".join(f"{names[origin]} ex:{p} ?v{n} ." for n, origin, p in numbered)
    reified = [
        f"{names[origin]} ex:{p} ?st{n} . ?st{n} to:{p} ?v{n} ; st:degree ?d{n} ."
        for n, origin, p in numbered
    ]
    sparql_least, cypher_least = "?d1", "r1.degree"
    for n in numbers[1:]:
        sparql_least = f"IF(?d{n} < {sparql_least}, ?d{n}, {sparql_least})"
        degree = f"r{n}.degree"
        cypher_least = f"CASE WHEN {degree} < {cypher_least} THEN {degree} ELSE {cypher_least} END"
    sparql = _best(variables, f"{' '.join(reified)} BIND ({sparql_least} AS ?d)")
    matches = " ".join(f"MATCH (v{origin})-[r{n}:{p}]->(v{n})" for n, origin, p in numbered)
    columns = ", ".join(f"v{n}.name" for n in numbers)
    found = f"MATCH (v0:Node {{name: $start}}) {matches}"
    ends, best = ", ".join(f"v{n}" for n in numbers), f"max({cypher_least}) AS degree"
    return Question(
        f"SELECT {variables} {{ {plain} }} WITH <0>",
        [
            f"{found} RETURN {columns}, {best} ORDER BY degree DESC",
            f"{found} WITH {ends}, {best} ORDER BY degree DESC "
            f"RETURN collect([{columns}, degree]) AS rows",
        ],
        {"start": start},
        [sparql],
        [sparql],
    )


def most_named(predicate: str, alpha: float) -> Question:
    """The ten objects with the most subjects."""
    grouping = "GROUP BY ?o ORDER BY DESC(?n) ?o LIMIT 10"
    sparql = (
        "SELECT ?o (COUNT(DISTINCT ?s) AS ?n) (MAX(?d) AS ?degree) "
        f"{{ ?st to:{predicate} ?o . {_reaching(alpha)} ?s ex:{predicate} ?st }} {grouping}"
    )
    return Question(
        f"SELECT ?o (COUNT(?s) AS ?n) {{ ?s ex:{predicate} ?o }} {grouping} WITH <{alpha}>",
        [
            f"MATCH (s)-[r:{predicate}]->(o) {hint} WHERE r.degree >= $alpha "
            "WITH o, count(DISTINCT s) AS n, max(r.degree) AS degree "
            "RETURN o.name AS name, n, degree ORDER BY n DESC, name LIMIT 10"
            for hint in ("", f"USING SCAN r:{predicate}")
        ],
        {"alpha": alpha},
        [sparql],
        [sparql],
    )


def everything(alpha: float) -> Question:
    """The peer is the driver's own way of fetching, a record for each row."""
    return Question(
        f"SELECT ?s ?p ?o {{ ?s ?p ?o }} WITH <{alpha}>",
        [
            "MATCH (s:Node)-[r]->(o) WHERE r.degree >= $alpha "
            "WITH s, type(r) AS p, o, max(r.degree) AS degree "
            "RETURN s.name, p, o.name, degree ORDER BY degree DESC"
        ],
        {"alpha": alpha},
    )


def strongest_paths(start: str) -> Question:
    """The peer is plain reachability, which finds the same vertices and no degrees."""
    reached = "MATCH (:Node {name: $start})-->+(o) WITH DISTINCT o"
    return Question(
        f"SELECT ?o {{ ex:{start} (!ex:none)+ ?o }} WITH <0>",
        [f"{reached} RETURN o.name", f"{reached} RETURN collect([o.name]) AS rows"],
        {"start": start},
        peers_give_degrees=False,
    )


def _by_index(predicate: str, condition: str, indexed: str) -> list[str]:
    rest = f"WHERE {condition} AND r.degree >= $alpha WITH s, o, max(r.degree) AS degree"
    return [
        f"MATCH (s)-[r:{predicate}]->(o) USING INDEX r:{predicate}({indexed}) {rest} {ending}"
        for ending in (
            "RETURN s.name, o.name, degree ORDER BY degree DESC",
            "ORDER BY degree DESC RETURN collect([s.name, o.name, degree]) AS rows",
        )
    ]


def _best(variables: str, pattern: str) -> str:
    head = f"SELECT {variables} (MAX(?d) AS ?degree)"
    return f"{head} {{ {pattern} }} GROUP BY {variables} ORDER BY DESC(?degree)"


def _reaching(alpha: float) -> str:
    return f"?st st:degree ?d FILTER (?d >= {alpha})"


def _meeting(period: Period) -> str:
    first, last = (f'"{it.isoformat()}"^^xsd:dateTime' for it in period)
    return f"?st st:start ?a FILTER (?a <= {last}) ?st st:end ?b FILTER (?b >= {first})"


def _at(period: Period) -> str:
    return f'FILTER TIME(?t AT "{period[0].isoformat()}/{period[1].isoformat()}")'
