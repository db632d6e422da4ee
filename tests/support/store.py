from fst_neo4j import IRI, Statement, Vertex
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.time_text import as_instant, as_time
from fst_neo4j.model.statements import Assertion
from fst_neo4j.store.write.ingest import add_all


def ex(name):
    return IRI(f"http://example.org/{name}") if type(name) is str else name


def said(s, p, o, degree=1.0, place=None, time=None, reference=None, mu_s=1.0, mu_o=1.0):
    when, stated_at = as_time(time), as_instant(reference)
    statement = Statement(ex(s), ex(p), ex(o), degree, as_place(place), when, stated_at)
    return Assertion(statement, mu_s, mu_o)


def stated(term, degree=None, place=None):
    mu = 1.0 if degree is None else degree
    return Vertex(ex(term), mu, as_place(place), degree is not None, place is not None)


def put(graph, *items):
    """One load, without a file format in between."""
    with graph._dataset.writing() as write:
        add_all(write, ((graph.name, item) for item in items))


def degrees(graph):
    return sorted(statement.degree for statement in graph.statements())


def vertex(graph, name):
    [found] = [it for it in graph.vertices() if it.term == ex(name)]
    return found


def entry(graph):
    return graph._dataset.catalog().graphs[graph.name]


def staged_graphs(cypher, db):
    text = "MATCH (it:FstStaged {dataset: $name}) RETURN it.graph AS graph"
    return [row["graph"] for row in cypher(text, {"name": db._dataset.name})]


def vertex_count(cypher, graph_ids):
    text = """MATCH (v:FstVertex) WHERE v.graph IN $ids AND v.key IS NOT NULL
              RETURN count(v) AS n"""
    return cypher(text, {"ids": graph_ids})[0]["n"]
