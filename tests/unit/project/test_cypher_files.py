from fst_neo4j.resources import folder


def test_no_hint_leaves_a_scan_open():
    texts = {file.name: file.read_text("utf-8") for file in folder("cypher").rglob("*.cypher")}
    assert texts
    for name, text in texts.items():
        assert text.count("USING INDEX") == text.count("USING INDEX SEEK"), name
