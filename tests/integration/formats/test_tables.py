"""What the cells, headers, templates and options of a table mean."""

import gzip
import io

import pytest

from fst_neo4j import DataError
from tests.support.plain_graphs import HEADER, objects, statements, times, vertices

UCUM = "^^<http://w3id.org/lindt/custom_datatypes#ucum>"


def test_table_1_loads_with_the_papers_own_headers(graph, save):
    report = graph.load(
        save(
            'Num,Fuzzy/Subject,Fuzzy/Predict,Fuzzy/Object,"Location (x, y)",Start Time,End Time\n'
            "#1,Person1,Height,0.95/170 cm,,,\n"
            '#13,Person3,0.8/live in,City1,"Coordinate (22.5, 83.4)",17 March 2018,25 April 2019\n'
            '#14,Person4,Live in,City2,"Coordinate (25.7, 84.1)",23 May 2018,13 August 2019\n'
        )
    )
    assert statements(graph) == {
        ("Person1", "Height", f'"170 cm"{UCUM}', 0.95),
        ("Person3", "live_in", "City1", 0.8, "POINT(83.4 22.5)", "2018-03-17/2019-04-25"),
        ("Person4", "Live_in", "City2", 1.0, "POINT(84.1 25.7)", "2018-05-23/2019-08-13"),
    }
    assert (report.statements, report.skipped) == (3, 0)
    unused, letter_case = report.warnings
    assert "'Num'" in unused
    assert "'live_in' and 'Live_in'" in letter_case


def test_an_object_is_a_term_a_value_or_a_name(graph, save):
    cells = {
        "<urn:x>": "urn:x",
        "https://a.example/b": "https://a.example/b",
        "rdf:type": "http://www.w3.org/1999/02/22-rdf-syntax-ns#type",
        '"Teich"@de': '"Teich"@de',
        '"5, 6"^^xsd:token': "5, 6:token",
        '"""quoted"""': '"quoted"',
        "42": "42:integer",
        "-4.50": "-4.50:decimal",
        "1e3": "1e3:double",
        "TRUE": "true:boolean",
        "2019-04-25": "2019-04-25:date",
        "65 kg": f'"65 kg"{UCUM}',
        "007": "007",
        "1990s": "1990s",
        "1/2": "1/2",
        "192.168.100.200": "192.168.100.200",
        "1.200.300": "1.200.300",
        "555 123 456": "555_123_456",
        "New York": "New_York",
        "Sa\u0303o\u00a0Paulo": "São_Paulo",
        "a#b": "a%23b",
    }
    graph.load(save(HEADER + "\n" + "".join(f"a,p,{cell}\n" for cell in cells)))
    assert objects(graph) == set(cells.values())


def test_the_degree_is_the_least_of_the_column_and_the_prefixes(graph, save):
    graph.load(save(f"{HEADER},confidence\n0.9/a,p,0.7/b,0.8\nc,0.4/p,d,0.8\ne,p,f,NA\n"))
    assert statements(graph) == {("a", "p", "b", 0.7), ("c", "p", "d", 0.4), ("e", "p", "f", 1.0)}
    assert vertices(graph)["a"] == (0.9, None)


def test_a_row_with_only_a_subject_states_a_vertex(graph, save):
    report = graph.load(save(f"{HEADER},degree,lat,lon\na,p,b,,,\nb,,,0.5,,\nc,,,,1,2\n"))
    assert statements(graph) == {("a", "p", "b", 0.5)}
    assert vertices(graph) == {"a": (1.0, None), "b": (0.5, None), "c": (1.0, "POINT(2 1)")}
    assert (report.statements, report.vertices) == (1, 2)
    assert report.warnings == ["Where the degree {degree} is empty, it counts as 1."]


def test_a_footer_draws_a_warning(graph, save):
    report = graph.load(save(f"{HEADER}\na,p,b\n# checked in May\nSource: census\n"))
    assert ["comment" in report.warnings[0], "footer" in report.warnings[1]] == [True, True]


def test_missing_objects_are_left_out_and_counted(graph, save):
    report = graph.load(save(f"{HEADER}\na,p,\na,p,NA\na,p,NaN\na,p,null\nNA,p,Na\n"))
    assert statements(graph) == {("NA", "p", "Na", 1.0)}
    assert (report.statements, report.skipped) == (1, 4)


def test_altitude_is_in_metres_unless_it_has_a_unit(graph, save):
    graph.load(save(f"{HEADER},lat,lon,altitude\na,p,b,1,2,50\na,p,c,1,2,1000 ft\n"))
    graph.load(save(f"{HEADER},wkt,Elevation (km)\na,p,d,POINT(2 1),1.5\n"))
    assert {it[4] for it in statements(graph)} == {
        "POINT Z(2 1 50)",
        "POINT Z(2 1 304.8)",
        "POINT Z(2 1 1500)",
    }


def test_times_come_from_one_column_or_several(graph, save):
    graph.load(save(f"{HEADER},from,to,reference\na,p,b,2018,,2020-01-01\n"))
    graph.load(save(f"{HEADER},date,time\nb,p,b,2019-04-25,06:30\n"))
    assert statements(graph) == {
        ("a", "p", "b", 1.0, None, "2018/..", "2020-01-01T00:00Z"),
        ("b", "p", "b", 1.0, None, "2019-04-25T06:30Z"),
    }


@pytest.mark.parametrize(
    ("time_format", "cell", "time"),
    [
        ("unix", "1289241911.72836", "2010-11-08T18:45:11.72836Z"),
        ("unix", "-86400", "1969-12-31T00:00Z"),
        (None, "2019.0", "2019"),
        (None, "2018-2019", "2018/2019"),
        ("dmy", "03/04/2019", "2019-04-03"),
        ("mdy", "03/04/2019", "2019-03-04"),
        ("%d/%m/%y", "03/04/19", "2019-04-03"),
        ("%b %Y", "Apr 2019", "2019-04"),
        ("%Y%m%d%H%z", "2019040306+0200", "2019-04-03T04:00Z"),
    ],
)
def test_time_format(graph, save, time_format, cell, time):
    graph.load(save(f"{HEADER},time\na,p,b,{cell}\n"), time_format=time_format)
    assert times(graph) == {"a": time}


def test_templates_map_any_table(graph, save):
    report = graph.load(
        save(
            "Name,year,month,day,hour,lat,long,wind\nAmy,1975,6,27,0,27.5,-79,25\nBo,1,1,1,1,1,1,NA\n"
        ),
        subject="{name}_{year}",
        predicate="wind {{max}}",
        object="{wind} km/h",
        lat="{lat}",
        lon="{7}",
        time="{year}-{month}-{day}T{hour}:00",
        base="urn:storm:",
    )
    names = "urn:storm:Amy_1975", "urn:storm:wind_%7Bmax%7D"
    assert statements(graph) == {
        (*names, f'"25 km/h"{UCUM}', 1.0, "POINT(-79 27.5)", "1975-06-27T00:00Z")
    }
    assert report.skipped == 1


def test_a_cell_cannot_break_the_term_that_a_template_writes(graph, save):
    graph.load(
        save('town,motto\nNew York,say "x" \\n\n'),
        subject="https://a.example/{town}",
        predicate="rdfs:{town}",
        object='0.5/"{motto}"@en',
    )
    [(subject, predicate, motto, degree, *_)] = graph.statements()
    assert (subject, predicate[-9:]) == ("https://a.example/New_York", "#New_York")
    assert (motto.lexical, motto.language, degree) == ('say "x" \\n', "en", 0.5)


def test_brackets_hold_a_cell_together_that_nobody_quoted(graph, save):
    graph.load(save(f"{HEADER},Location (x, y),time\na,p,b,Coordinate (22.5, 83.4),2019\n"))
    assert statements(graph) == {("a", "p", "b", 1.0, "POINT(83.4 22.5)", "2019")}


def test_headers_fill_in_what_templates_leave_open(graph, save):
    graph.load(save("source,target,weight\na,b,0.5\n"), predicate="knows")
    assert statements(graph) == {("a", "knows", "b", 0.5)}


def test_an_empty_template_sets_a_column_aside(graph, save):
    path = save(f"{HEADER},weight\na,p,b,70\n")
    with pytest.raises(DataError, match="--degree ''"):
        graph.load(path)
    assert "'weight'" in graph.load(path, degree="").warnings[0]


def test_degree_range_scales_caps_and_leaves_out(graph, save):
    report = graph.load(
        save("1,2,4\n2,3,12\n3,1,0\n3,2,-5\n"),
        subject="{1}",
        predicate="trusts",
        object="{2}",
        degree="{3}",
        degree_range=(0, 10),
        object_type="name",
    )
    assert statements(graph) == {("1", "trusts", "2", 0.4), ("2", "trusts", "3", 1.0)}
    assert report.skipped == 2


def test_numeric_objects_that_are_subjects_too_draw_a_warning(graph, save):
    [warning] = graph.load(save(f"{HEADER}\n1,p,2\n2,p,3\n")).warnings
    assert "object_type" in warning


@pytest.mark.parametrize(
    ("object_type", "cell", "expected"),
    [
        ("text", "0.5/<a>", '"0.5/<a>"'),
        ("name", "65 kg", "65_kg"),
        ("xsd:double", '"1,5"', "1.5:double"),
        ("xsd:date", "25.04.2019", "2019-04-25:date"),
        ("<urn:code>", "007", '"007"^^<urn:code>'),
    ],
)
def test_object_type(graph, save, object_type, cell, expected):
    graph.load(save(f"{HEADER}\na,p,{cell}\n"), object_type=object_type)
    assert objects(graph) == {expected}


def test_a_mapping_gives_several_statements_from_each_row(graph, save):
    mapping = save(
        'subject = "{town}"\n'
        '[[statement]]\nlat = "{y}"\nlon = "{x}"\n'
        '[[statement]]\npredicate = "zip"\nobject = "{zip}"\nobject_type = "text"\n'
        '[[statement]]\npredicate = "size"\nobject = "{size}"\ndegree = 0.5\ntime = 2020\n',
        "towns.toml",
    )
    report = graph.load(
        save("town,y,x,zip,size\nUlm,48,10,89073,NA\nAu,47,9,6883,1800\n"), mapping=mapping
    )
    assert statements(graph) == {
        ("Ulm", "zip", '"89073"', 1.0),
        ("Au", "zip", '"6883"', 1.0),
        ("Au", "size", "1800:integer", 0.5, None, "2020"),
    }
    assert vertices(graph)["Ulm"] == (1.0, "POINT(10 48)")
    assert report.skipped == 1


def test_the_first_row_is_data_if_it_looks_like_the_rest(graph, save):
    by_position = {"subject": "{1}", "predicate": "p", "object": "{2}"}
    assert graph.load(save("a,1\nb,2\n"), **by_position).statements == 2
    assert graph.load(save("who,count\na,1\nb,2\n"), **by_position).statements == 2
    assert graph.load(save("# edges\n1 2\n3  4\n"), **by_position).statements == 2
    undecided = graph.load(save("a,b\nc,d\n"), **by_position)
    assert (undecided.statements, "--no-header" in undecided.warnings[0]) == (1, True)
    assert graph.load(save("a,b\nc,d\n"), header=False, **by_position).statements == 2


def test_columns_count_by_position_only_when_there_is_said_to_be_no_header(graph, save):
    path = save("a,p,b,0.5\na,p,c,1\n")
    with pytest.raises(DataError, match="which column is the subject"):
        graph.load(path)
    graph.load(path, header=False)
    assert statements(graph) == {("a", "p", "b", 0.5), ("a", "p", "c", 1.0)}


def test_an_unknown_unit_in_a_template_draws_a_warning(graph, save):
    [warning] = graph.load(save(f"{HEADER}\na,p,5\n"), object="{object} furlongs").warnings
    assert "'furlongs' is not a known unit" in warning


def test_loading_twice_changes_nothing_but_blank_nodes(graph, save):
    path = save(f"{HEADER}\na,p,b\n_:x,p,_:x\n")
    graph.load(path)
    graph.load(path)
    assert len(graph) == 3
    assert sum(it.subject == it.object for it in graph.statements()) == 2


def test_sources_may_be_paths_streams_or_lists(graph, save):
    def table(name):
        return f"{HEADER}\n{name},p,é\n"

    with save(table("a")).open("rb") as binary:
        sources = [binary, io.StringIO(table("b")), gzip.compress(table("c").encode())]
        graph.load([*sources, str(save(gzip.compress(table("d").encode()), "x.CSV.gz"))])
    assert statements(graph) == {(name, "p", "é", 1.0) for name in "abcd"}


def test_replace_empties_only_the_graphs_that_are_loaded_into(db, save):
    db.load(save(f"{HEADER},graph\na,p,old,\na,p,old,one\na,p,old,two\n"))
    db.load(save(f"{HEADER},graph\na,p,new,one\n"), replace=True)
    assert [objects(db.graph(name)) for name in (None, "one", "two")] == [{"old"}, {"new"}, {"old"}]
    db.load(save(f"{HEADER}\n"), replace=True)
    assert [len(db.graph(name)) for name in (None, "one", "two")] == [0, 1, 1]
