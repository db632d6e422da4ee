"""Names that the first release stored can be found."""

from fst_neo4j import IRI
from fst_neo4j.model.names import local_name


def test_every_name_of_the_first_releases_sample_is_found(db, restore_format_1, small_pages):
    restore_format_1(db)
    graph = db.graph()
    terms = [it.term for it in graph.vertices() if isinstance(it.term, IRI) and len(it.term) < 200]
    assert terms
    for term in terms:
        assert term in [it.term for it in graph.find(local_name(term), limit=1000)]
