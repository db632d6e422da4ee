"""Each join in our language, in Cypher on the graph that we store, and in SQL.

A `#` stands for the number of tiles. The Cypher takes the ends of a statement to be in one graph,
knows how long the intervals are, and puts the bounds of each seek into variables first.
"""

from dataclasses import dataclass

from benchmarks.questions import CYPHER_EARTH_KM, EARTH_KM


@dataclass(frozen=True)
class Join:
    name: str
    ours: str
    cypher: list[str]
    sql: str
    scales: bool = True
    """Whether its data comes in tiles."""


_KM = 1000 * CYPHER_EARTH_KM / EARTH_KM
_PAIRS = "RETURN collect([a.key, b.key])"
_QUAKES = "?a ex:quake# ?m ?l ?t . ?b ex:quake# ?n ?k ?u"
_EACH_QUAKE = "MATCH (a)-[r:ex__quake#]->(m) WHERE a.graph = $graph"
_STRONG = "MATCH (a)-[r:ex__quake#]->(m) WHERE m.value >= {} AND m.graph = $graph"
_EACH_SHIFT = "MATCH (a)-[r:ex__shift#]->() WHERE a.graph = $graph"
_SQL_PAIRS = "SELECT a.subject, b.subject FROM"
_SQL_KM = "km(a.lat, a.lon, b.lat, b.lon)"
_NOON = "2010-09-01T12:00:00"


def _around(km: str, then: str = "RETURN b, s, n", call: str = "CALL") -> str:
    """The quakes within a distance of `r`."""
    return f"""WITH *, r.point AS centre, {km} * {_KM} AS metres
        {call} (a, r, m, centre, metres) {{
          MATCH (b)-[s:ex__quake#]->(n) USING POINT INDEX s:ex__quake#(point)
          WHERE point.distance(s.point, centre) < metres AND b.graph = $graph {then} }}"""


def _starting(predicate: str, low: str, high: str, then: str = "RETURN b, s, n") -> str:
    """The statements that start between two instants, both included."""
    return f"""WITH *, {low} AS low, {high} AS high
        CALL (a, r, low, high) {{
          MATCH (b)-[s:ex__{predicate}]->(n) USING RANGE INDEX SEEK s:ex__{predicate}(start)
          WHERE low <= s.start <= high AND b.graph = $graph {then} }}"""


def _sql_near(km: object) -> str:
    """The band of latitudes lets DuckDB use its join on ranges."""
    return f"b.lat BETWEEN a.lat - {km} / 111 AND a.lat + {km} / 111 AND {_SQL_KM} < {km}"


def _plus(instant: str, duration: str) -> str:
    return f"{instant} + duration('{duration}')"


JOINS = [
    Join(
        "aftershocks",
        f"""SELECT ?a ?b {{ {_QUAKES}
            FILTER (?m >= 4.5 && ?n < ?m && ?u > ?t && DISTANCE(?l, ?k) < 50 km) }}""",
        [
            f"""{_STRONG.format(4.5)} {_around("50")}
                WITH * WHERE n.value < m.value AND s.start > r.start {_PAIRS}"""
        ],
        f"""{_SQL_PAIRS} quake# a JOIN quake# b ON {_sql_near(50)}
            WHERE a.value >= 4.5 AND b.value < a.value AND b.since > a.since""",
    ),
    Join(
        "storm-pairs",
        """SELECT ?a ?b { ?a ex:storm1 ?v ?l ?t . ?b ex:storm1 ?w ?k ?u
           FILTER (?t AT ?u && DISTANCE(?l, ?k) < 1000 km && STR(?a) < STR(?b)) }""",
        [
            f"""MATCH (a)-[r:ex__storm1]->() WHERE a.graph = $graph
                WITH r.start AS start, collect([a.key, r.point]) AS fixes WHERE size(fixes) > 1
                UNWIND fixes AS a UNWIND fixes AS b
                WITH * WHERE a[0] < b[0] AND point.distance(a[1], b[1]) < {1000 * _KM}
                RETURN collect([a[0], b[0]])""",
            f"""MATCH (a)-[r:ex__storm1]->() WHERE a.graph = $graph
                {_starting("storm1", "r.start", "r.start")}
                WITH * WHERE a.key < b.key AND point.distance(r.point, s.point) < {1000 * _KM}
                {_PAIRS}""",
        ],
        f"""{_SQL_PAIRS} storm1 a JOIN storm1 b ON a.since = b.since
            WHERE a.subject < b.subject AND {_SQL_KM} < 1000""",
        scales=False,
    ),
    Join(
        "seconds-apart",
        f"SELECT ?a ?b {{ {_QUAKES} FILTER (?u > ?t && START(?u) - START(?t) < 20 s) }}",
        [
            f"""{_EACH_QUAKE}
                {_starting("quake#", _plus("r.start", "PT1S"), _plus("r.start", "PT19S"))}
                {_PAIRS}"""
        ],
        f"""{_SQL_PAIRS} quake# a JOIN quake# b
            ON b.since > a.since AND b.since < a.since + INTERVAL 20 SECOND""",
    ),
    Join(
        "overlaps",
        "SELECT ?a ?b { ?a ex:shift# ?x [] ?t . ?b ex:outage# ?y [] ?u FILTER (?t AT ?u) }",
        [
            f"""{_EACH_SHIFT} {_starting("outage#", _plus("r.start", "-PT30M"), "r.end")}
                WITH * WHERE s.end >= r.start {_PAIRS}"""
        ],
        f"{_SQL_PAIRS} shift# a JOIN outage# b ON b.since <= a.until AND b.until >= a.since",
    ),
    Join(
        "during",
        "SELECT ?a ?b { ?a ex:shift# ?x [] ?t . ?b ex:quake# ?n [] ?u FILTER (?u DURING ?t) }",
        [f"{_EACH_SHIFT} {_starting('quake#', 'r.start', 'r.end')} {_PAIRS}"],
        f"{_SQL_PAIRS} shift# a JOIN quake# b ON b.since >= a.since AND b.since <= a.until",
    ),
    Join(
        "gap",
        """SELECT ?a ?b { ?a ex:shift# ?x [] ?t . ?b ex:outage# ?x [] ?u
           FILTER (GAP(?t, ?u) < 630.5 s) }""",
        [
            f"""MATCH (a)-[r:ex__shift#]->(x) WHERE a.graph = $graph
                {_starting("outage#", _plus("r.start", "-PT2430S"), _plus("r.end", "PT630S"))}
                WITH * WHERE n = x AND {_plus("s.end", "PT630S")} >= r.start {_PAIRS}"""
        ],
        f"""{_SQL_PAIRS} shift# a JOIN outage# b ON a.object = b.object
            AND b.since <= a.until + INTERVAL 630 SECOND
            AND b.until >= a.since - INTERVAL 630 SECOND""",
    ),
    Join(
        "place-and-time",
        f"""SELECT ?a ?b {{ {_QUAKES} FILTER (?m >= 3 && DISTANCE(?l, ?k) < 30 km
            && START(?u) > START(?t) && START(?u) <= START(?t) + 1 h) }}""",
        [
            f"""{_STRONG.format(3)}
                {_starting("quake#", _plus("r.start", "PT1S"), _plus("r.start", "PT1H"))}
                WITH * WHERE point.distance(r.point, s.point) < {30 * _KM} {_PAIRS}"""
        ],
        f"""{_SQL_PAIRS} quake# a JOIN quake# b
            ON b.since > a.since AND b.since <= a.since + INTERVAL 1 HOUR
            WHERE a.value >= 3 AND {_SQL_KM} < 30""",
    ),
    Join(
        "variable-radius",
        f"""SELECT ?a ?b {{ {_QUAKES}
            FILTER (?m >= 4 && ?a != ?b && DISTANCE(?l, ?k) < ?m * 4 km) }}""",
        [f"{_STRONG.format(4)} {_around('m.value * 4')} WITH * WHERE a <> b {_PAIRS}"],
        f"""{_SQL_PAIRS} quake# a JOIN quake# b ON {_sql_near("(a.value * 4)")}
            WHERE a.value >= 4 AND a.subject <> b.subject""",
    ),
    Join(
        "optional-near",
        """SELECT ?a ?b { ?a ex:quake# ?m ?l FILTER (?m >= 4)
           OPTIONAL { ?b ex:quake# ?n ?k FILTER (?n > ?m && DISTANCE(?l, ?k) < 40 km) } }""",
        [
            f"""{_STRONG.format(4)}
                {_around("40", "AND n.value > m.value RETURN b", "OPTIONAL CALL")} {_PAIRS}"""
        ],
        f"""{_SQL_PAIRS} (FROM quake# WHERE value >= 4) a
            LEFT JOIN (FROM quake# WHERE value >= 4) b ON {_sql_near(40)} AND b.value > a.value""",
    ),
    Join(
        "no-foreshock",
        """SELECT ?a { ?a ex:quake# ?m ?l ?t FILTER (?m >= 3.5) FILTER NOT EXISTS {
           ?b ex:quake# ?n ?k ?u
           FILTER (?u < ?t && START(?u) >= START(?t) - 1 d && DISTANCE(?l, ?k) < 25 km) } }""",
        [
            f"{_STRONG.format(3.5)} {seek} WITH * WHERE found = 0 RETURN collect([a.key])"
            for seek in (
                _starting(
                    "quake#",
                    _plus("r.start", "-P1D"),
                    _plus("r.start", "-PT1S"),
                    f"AND point.distance(r.point, s.point) < {25 * _KM} RETURN count(*) AS found",
                ),
                _around(
                    "25",
                    f"AND {_plus('r.start', '-P1D')} <= s.start < r.start RETURN count(*) AS found",
                ),
            )
        ],
        f"""SELECT a.subject FROM (FROM quake# WHERE value >= 3.5) a ANTI JOIN quake# b
            ON b.since < a.since AND b.since >= a.since - INTERVAL 1 DAY AND {_SQL_KM} < 25""",
    ),
    Join(
        "nearest",
        """SELECT ?b { ?b ex:quake# ?n ?k }
           ORDER BY DISTANCE(?k, "coordinate(10, -155)") LIMIT 10""",
        [
            """WITH point({latitude: 10, longitude: -155}) AS centre
                UNWIND [50, 200, 800, 3200, 21000] AS km
                CALL (centre, km) {
                  MATCH (b)-[s:ex__quake#]->() USING POINT INDEX s:ex__quake#(point)
                  WHERE point.distance(s.point, centre) < km * 1000 AND b.graph = $graph
                  WITH b ORDER BY point.distance(s.point, centre) LIMIT 10
                  RETURN collect([b.key]) AS rows }
                WITH rows WHERE size(rows) = 10 RETURN rows LIMIT 1"""
        ],
        "SELECT subject FROM quake# ORDER BY km(lat, lon, 10, -155) LIMIT 10",
    ),
    Join(
        "nearest-to-each",
        """SELECT ?a ?b { ?a ex:quake# ?m ?l FILTER (?m >= 4) LATERAL {
           SELECT ?a ?l ?b { ?b ex:quake# ?n ?k FILTER (?b != ?a) }
           ORDER BY DISTANCE(?l, ?k) LIMIT 3 } }""",
        [
            f"""{_STRONG.format(4)}
                CALL (a, r) {{
                  UNWIND [10, 40, 160, 640, 21000] AS km WITH km * 1000 AS metres, r.point AS centre
                  CALL (a, centre, metres) {{
                    MATCH (b)-[s:ex__quake#]->() USING POINT INDEX s:ex__quake#(point)
                    WHERE point.distance(s.point, centre) < metres AND b <> a AND b.graph = $graph
                    WITH b ORDER BY point.distance(s.point, centre) LIMIT 3
                    RETURN collect(b) AS found }}
                  WITH found WHERE size(found) = 3 RETURN found LIMIT 1 }}
                UNWIND found AS b {_PAIRS}"""
        ],
        f"""SELECT a.subject, unnest(min_by(b.subject, {_SQL_KM}, 3)) FROM quake# a, quake# b
            WHERE a.value >= 4 AND a.subject <> b.subject GROUP BY a.subject""",
    ),
    Join(
        "at-an-instant",
        f'SELECT ?b {{ ?b ex:lease1 ?x [] ?u FILTER (?u AT "{_NOON}Z") }}',
        [
            f"""WITH datetime('{_NOON}Z') AS noon WITH noon, {_plus("noon", "-PT4096S")} AS low
                CALL (noon, low) {{
                  MATCH (b)-[s:ex__lease1]->() USING RANGE INDEX SEEK s:ex__lease1(start)
                  WHERE low <= s.start <= noon AND s.reach <= 4096 RETURN b, s
                  UNION ALL
                  MATCH (b)-[s:ex__lease1]->() WHERE s.reach > 4096 AND s.start <= noon
                  RETURN b, s }}
                WITH * WHERE s.end >= noon AND b.graph = $graph RETURN collect([b.key])""",
            f"""MATCH (b)-[s:ex__lease1]->()
                WHERE s.start <= datetime('{_NOON}Z') <= s.end AND b.graph = $graph
                RETURN collect([b.key])""",
        ],
        f"SELECT subject FROM lease1 WHERE TIMESTAMP '{_NOON}' BETWEEN since AND until",
        scales=False,
    ),
]
