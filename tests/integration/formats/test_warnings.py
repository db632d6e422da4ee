"""Cells that have a valid reading which was hardly meant draw a warning."""

import pytest

from fst_neo4j import DataError
from tests.support.plain_graphs import HEADER, statements, times


@pytest.mark.parametrize(
    ("cell", "read", "pattern", "meant"),
    [
        ("25-04-19", "0025-04-19", "%d-%m-%y", "2019-04-25"),
        ("03/04", "0003/0004", "%m/%y", "2004-03"),
        ("201904", "201904", "%Y%m", "2019-04"),
    ],
)
def test_an_unlikely_year_names_the_option(graph, save, cell, read, pattern, meant):
    path = save(f"{HEADER},date\na,p,b,{cell}\n")
    (warning,) = graph.load(path).warnings
    assert "time_format" in warning
    assert times(graph) == {"a": read}
    assert graph.load(path, time_format=pattern, replace=True).warnings == []
    assert times(graph) == {"a": meant}


def test_a_year_that_is_clearly_meant_draws_no_warning(graph, save):
    cells = ["0025-04-19", "360-1-5", "19##-##-##", "5/2019", "25-04-2019", "20190425"]
    rows = "".join(f"a,p,b,{cell}\n" for cell in cells)
    assert graph.load(save(f"{HEADER},date\n{rows}")).warnings == []


def test_a_given_order_is_not_overruled_by_the_iso_reading(graph, save):
    with pytest.raises(DataError, match="leaves the century open"):
        graph.load(save(f"{HEADER},date\na,p,b,25-04-19\n"), time_format="dmy")


@pytest.mark.parametrize("cell", ["1.2/tall", "80%/tall"])
def test_a_prefix_that_is_no_degree(graph, save, cell):
    (warning,) = graph.load(save(f"{HEADER}\na,p,0.5/b\na,p,1/2\na,p,{cell}\n")).warnings
    assert f"'{cell}' was read as a name" in warning


def test_an_unknown_degree_counts_as_one(graph, save):
    marked, empty = graph.load(save(f"{HEADER},degree\na,p,b,NA\na,p,c,\n")).warnings
    assert "'NA'" in marked
    assert "{degree} is empty, it counts as 1" in empty
    assert statements(graph) == {("a", "p", "b", 1.0), ("a", "p", "c", 1.0)}


@pytest.mark.parametrize(("cell", "warnings"), [("0.8", 1), ("80", 0), ("0.8%", 0)])
def test_a_fraction_on_a_range_to_100_may_be_a_percent_cell(graph, save, cell, warnings):
    path = save(f"{HEADER},degree\na,p,o,{cell}\n")
    assert len(graph.load(path, degree_range=(0, 100)).warnings) == warnings


def test_a_column_name_without_braces(graph, save):
    path = save("station,wind\nBern,5\n")
    mapping = {"predicate": "wind", "object": "{wind}"}
    assert "write {station}" in graph.load(path, subject="station", **mapping).warnings[0]
    assert graph.load(path, subject="{station}", **mapping).warnings == []
