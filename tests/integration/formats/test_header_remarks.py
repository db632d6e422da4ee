"""What a header says in brackets about its cells."""

import openpyxl
import pytest

from tests.support.plain_graphs import HEADER, statements, times


@pytest.mark.parametrize(
    ("header", "scale"),
    [("confidence (%)", None), ("confidence (%)", (0, 100)), ("confidence", (0, 100))],
)
def test_percent_cells_are_scaled_once(graph, tmp_path, header, scale):
    book = openpyxl.Workbook()
    book.active.append([*HEADER.split(","), header])
    cells = {"a": (0.57, "0%"), "b": (1, "0.0%"), "c": (57, "General"), "d": (57, '0"%"')}
    for row, (subject, (value, shown)) in enumerate(cells.items(), 2):
        book.active.append([subject, "p", "o", value])
        book.active.cell(row, 4).number_format = shown
    book.save(tmp_path / "a.xlsx")
    assert graph.load(tmp_path / "a.xlsx", degree_range=scale).warnings == []
    assert {it[0]: it[3] for it in statements(graph)} == {"a": 0.57, "b": 1, "c": 0.57, "d": 0.57}


def test_a_pair_follows_the_order_in_its_header(graph, save):
    rows = 'a,p,o,"11.5, 48.1"\nb,p,o,POINT(11.5 48.1)\nc,p,o,"coordinate(48.1, 11.5)"\n'
    graph.load(save(f'{HEADER},"location (lon, lat)"\n{rows}'))
    assert [str(it.place) for it in graph.statements()] == ["POINT(11.5 48.1)"] * 3


@pytest.mark.parametrize(
    ("header", "cell"), [("date (MM.DD.YYYY)", "03.04.2019"), ("date (dd/mm/yyyy)", "04/03/2019")]
)
def test_a_date_follows_the_order_in_its_header(graph, save, header, cell):
    graph.load(save(f"{HEADER},{header}\na,p,o,{cell}\n"))
    assert times(graph) == {"a": "2019-03-04"}


@pytest.mark.parametrize(("zone", "warnings"), [("CEST", 1), ("UTC+2", 1), ("UTC", 0), ("GMT", 0)])
def test_a_zone_in_a_header_is_not_dropped_in_silence(graph, save, zone, warnings):
    path = save(f"{HEADER},time ({zone})\na,p,o,2019-04-03 10:00\n")
    assert len(graph.load(path).warnings) == warnings
    assert graph.load(path, time="{4}+02:00", replace=True).warnings == []
    assert times(graph) == {"a": "2019-04-03T08:00Z"}
