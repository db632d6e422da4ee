import io

import pytest

from fst_neo4j import IRI, LimitError
from fst_neo4j.formats import exporter, kinds
from fst_neo4j.formats.content import Content
from fst_neo4j.model.vocabulary import COMMON_PREFIXES


def written(kind, crs="wgs84"):
    """A dataset whose one named graph is empty, and the warnings."""
    graphs = [Content(None, list, list), Content(IRI("urn:x:void"), list, list, crs)]
    exporter.write(graphs, kind, out := io.BytesIO(), COMMON_PREFIXES, (warnings := []).append)
    return out.getvalue(), warnings


def sizes(db):
    return {it.name: len(it) for it in db.graphs()}


def test_trig_keeps_an_empty_graph(db):
    text, warnings = written(kinds.TRIG)
    assert (text, warnings) == (b"<urn:x:void> { }\n", [])
    db.graph().load(text, format="trig")
    assert sizes(db) == {"urn:x:void": 0}


def test_trig_warns_that_it_loses_the_crs_of_an_empty_graph():
    [warning] = written(kinds.TRIG, "planar")[1]
    assert "CRS of 1 empty planar graph" in warning


@pytest.mark.parametrize("kind", [kinds.NQUADS, kinds.JSON_LD, kinds.CSV, kinds.TURTLE])
def test_other_formats_warn(kind):
    text, [warning] = written(kind)
    assert b"void" not in text
    assert warning.startswith("Left out 1 empty graph, such as")


def test_every_spelling_of_an_empty_block_is_found_and_no_text_is_taken_for_one(db):
    text = '''@prefix x: <urn:x:> . @base <http://b.example/> .
        x:tight{} GRAPH <relative> {\r\n}
        x:remark { # nothing } yet {
        }
        { } _:blank { }
        # x:commented { }
        x:full { # one
            x:s x:p "x:quoted { }", """x:long {
            }""" }
        x:full { }
    '''
    db.graph().load(text.encode(), format="trig")
    empty = ("urn:x:tight", "http://b.example/relative", "urn:x:remark")
    assert sizes(db) == {"urn:x:full": 2, **dict.fromkeys(empty, 0)}
    assert "x:quoted { }" in {it.object.lexical for it in db.graph("<urn:x:full>").statements()}


def test_an_empty_block_leaves_a_stored_graph_as_it_is(db):
    db.update("INSERT DATA { GRAPH <urn:x:g> { ex:a ex:knows ex:b } }")
    report = db.graph().load(b"<urn:x:g> { }", format="trig", replace=True)
    assert "replaces nothing" in report.warnings[0]
    assert sizes(db)["urn:x:g"] == 1


def test_the_name_of_an_empty_graph_has_the_usual_limit(db):
    with pytest.raises(LimitError, match="too long"):
        db.graph().load(b"<urn:x:" + b"g" * 9000 + b"> { }", format="trig")
