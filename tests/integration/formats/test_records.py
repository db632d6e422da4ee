"""Iterables of mappings as sources."""

import sqlite3
from datetime import UTC, date, datetime, timedelta

import neo4j
import numpy
import pytest
import shapely

from fst_neo4j import DataError

EX = "http://example.org/"
ROW = {"subject": "a", "predicate": "b", "object": "c"}


@pytest.fixture(scope="module")
def driver(server):
    with neo4j.GraphDatabase.driver(**server, telemetry_disabled=True) as driver:
        yield driver


@pytest.mark.parametrize("container", [list, tuple, iter])
def test_rows_may_differ_in_their_keys(graph, container):
    rows = [{**ROW, "object": i} for i in range(1200)]
    rows.append({**ROW, "degree": 0.5, "place": shapely.Point(10, 48), "time": date(2020, 1, 2)})
    assert graph.load(container(rows)).statements == len(graph) == 1201
    [last] = (it for it in graph.statements() if it.place)
    assert (last.degree, last.place.wkt, str(last.time)) == (0.5, "POINT(10 48)", "2020-01-02")


CYPHER = """UNWIND [1, 2] AS i RETURN 'n' + i AS source, 'sees' AS relation, 'x' AS target,
    i / 4.0 AS confidence, point({latitude: 48.5, longitude: i, height: 30}) AS location,
    datetime('2020-06-01T12:00:00.25[Europe/Berlin]') AS time"""


@pytest.mark.parametrize("form", ["result", "eager", "records", "data"])
def test_a_cypher_query_is_a_source(graph, driver, form):
    with driver.session() as session:
        eager = driver.execute_query(CYPHER)
        sources = {"eager": eager, "records": eager.records, "result": session.run(CYPHER)}
        graph.load(sources.get(form, [it.data() for it in eager.records]))
    assert {
        (it.subject, it.degree, it.place.x, it.place.y, it.place.altitude, str(it.time))
        for it in graph.statements()
    } == {(f"{EX}n{i}", i / 4, i, 48.5, (30, 30), "2020-06-01T10:00:00.25Z") for i in (1, 2)}


@pytest.mark.parametrize(
    ("expression", "literal"),
    [
        ("date('2020-01-02')", '"2020-01-02"^^xsd:date'),
        ("localdatetime('2020-01-02T03:04:05')", '"2020-01-02T03:04:05"^^xsd:dateTime'),
        ("datetime('1850-01-01T12:00[Europe/Berlin]')", None),
        ("duration('P1DT2H')", '"PT26H"^^xsd:dayTimeDuration'),
        ("duration('-P1Y2M')", '"-P14M"^^xsd:duration'),
        ("2.5", "2.5"),
        ("true", "true"),
    ],
)
def test_the_drivers_values(graph, driver, expression, literal):
    graph.load(driver.execute_query(f"RETURN 'a' AS s, 'b' AS p, {expression} AS o"))
    assert graph.query(
        f"ASK {{ ex:a ex:b ?o FILTER ({f'?o = {literal}' if literal else 'YEAR(?o)'}) }}"
    )


def test_a_cartesian_point_makes_a_planar_graph(graph, driver):
    graph.load(
        driver.execute_query("RETURN 'a' AS s, 'b' AS p, 1 AS o, point({x: 300, y: 4}) AS place")
    )
    assert (graph.crs, next(graph.statements()).place.x) == ("planar", 300)


def test_other_libraries_values_and_rows(graph):
    moment = numpy.datetime64("2020-01-02T03:04:05", "ns")
    graph.load(
        [{**ROW, "object": timedelta(hours=2), "degree": numpy.float32(0.1), "time": moment}]
    )
    [it] = graph.statements()
    assert (it.object.lexical, it.degree) == ("PT2H", 0.1)
    assert it.time.start == datetime(2020, 1, 2, 3, 4, 5, tzinfo=UTC).timestamp() * 1e6
    connection = sqlite3.connect(":memory:")
    connection.row_factory = sqlite3.Row
    assert graph.load(connection.execute("SELECT 'a' s, 'b' p, 5 o")).statements == 1
    connection.close()


def test_no_rows_are_no_error(graph):
    graph.load([ROW])
    assert graph.load(iter([]), replace=True).statements == len(graph) == 0


def test_a_failing_source_leaves_nothing(graph):
    def rows():
        yield from ({**ROW, "object": i} for i in range(3000))
        raise RuntimeError("the feed broke")

    with pytest.raises(RuntimeError, match="the feed broke"):
        graph.load(rows())
    with pytest.raises(DataError, match="the records, row 2, column 'degree'"):
        graph.load([ROW, {**ROW, "degree": 7}])
    with pytest.raises(DataError, match=r"row 2.*is not a mapping"):
        graph.load([ROW, ("a", "b", "c")])
    assert len(graph) == 0


def test_a_whole_node_is_refused_as_a_cell(graph, driver):
    graph.load([ROW])
    with pytest.raises(DataError, match="whole node"):
        graph.load(driver.execute_query("MATCH (n) RETURN n AS s, 'b' AS p, 1 AS o LIMIT 1"))
