"""Other people's clients, unchanged, and many at once."""

import json
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import rdflib
import SPARQLWrapper as wrapper
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore

EX = rdflib.Namespace("http://example.org/")
HOMES = "SELECT ?p { ?p ex:live_in ?c } WITH <0.85>"
# Eight billion rows, none of which passes.
ENDLESS = """
    SELECT (COUNT(*) AS ?n) { ?a ex:n ?x . ?b ex:n ?y . ?c ex:n ?z FILTER (?x + ?y + ?z < 0) }"""


def load_numbers(site, count):
    lines = "".join(f"<{EX}s{i}> <{EX}n> {i} .\n" for i in range(count))
    site.db.load(lines.encode(), format="turtle")


@pytest.mark.filterwarnings("ignore:ConjunctiveGraph is deprecated")
def test_sparqlwrapper_reads_and_writes(people):
    client = wrapper.SPARQLWrapper(people.url + "sparql")
    client.setQuery(HOMES)
    client.setReturnFormat(wrapper.JSON)
    rows = client.queryAndConvert()["results"]["bindings"]
    assert [(it["p"]["value"], float(it["_degree"]["value"])) for it in rows] == [
        (str(EX.Person4), 1),
        (str(EX.Person2), 0.85),
    ]
    client.setReturnFormat(wrapper.XML)
    assert len(client.queryAndConvert().getElementsByTagName("result")) == 2
    client.setReturnFormat(wrapper.CSV)
    assert client.queryAndConvert().startswith(b"p,_degree\r\n")

    client.setMethod(wrapper.POST)
    client.setQuery("INSERT DATA { ex:a ex:says 'żółć' }")
    with pytest.raises(wrapper.SPARQLExceptions.Unauthorized):
        client.query()
    client.setCredentials("anyone", people.token)
    client.query()
    client.setQuery("CONSTRUCT WHERE { ex:a ?p ?o }")
    for syntax in (wrapper.XML, wrapper.JSONLD):
        client.setReturnFormat(syntax)
        found = client.queryAndConvert().triples((None, None, None))
        assert set(found) == {(EX.a, EX.says, rdflib.Literal("żółć"))}

    client.setQuery("CONSTRUCT {")
    with pytest.raises(wrapper.SPARQLExceptions.QueryBadFormed):
        client.query()


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
def test_rdflibs_store_reads_and_writes(site, method):
    endpoint = site.url + "sparql"
    store = SPARQLUpdateStore(endpoint, endpoint, method=method, auth=("anyone", site.token))
    graph = rdflib.Graph(store, EX.g)
    values = {rdflib.Literal('a "b"\nc', lang="en"), rdflib.Literal(7), EX.o}
    for value in values:
        graph.add((EX.s, EX.p, value))
    assert set(graph.objects(EX.s, EX.p)) == values
    graph.remove((None, None, EX.o))
    assert (len(graph), len(site.db.graph(str(EX.g))), len(site.db.graph())) == (2, 2, 0)
    assert graph.query("ASK { ?s ?p 7 }").askAnswer


def test_curl_uploads_and_asks(site, tmp_path):
    def curl(path, *options):
        command = ["curl", "--silent", "--show-error", "--fail", *options, site.url + path]
        return subprocess.check_output(command, cwd=tmp_path, text=True)

    (tmp_path / "a.ttl").write_text(f"<{EX}a> <{EX}p> 1 .")
    (tmp_path / "b.nt").write_text(f'<{EX}a> <{EX}p> "two" .\n')
    bearer = f"Authorization: Bearer {site.token}"
    curl("store?graph=g", "-T", "a.ttl", "-H", "Content-Type: text/turtle", "-H", bearer)
    curl("store?graph=g", "-F", "file=@b.nt", "--anyauth", "--user", f":{site.token}")
    answer = json.loads(curl("sparql", "--data-urlencode", "query=SELECT ?o FROM g { ?s ?p ?o }"))
    assert {row["o"]["value"] for row in answer["results"]["bindings"]} == {"1", "two"}


def test_32_clients_get_their_own_answers_while_some_write(site):
    load_numbers(site, 100)

    def client(number):
        for limit in (number + 1, number + 50):
            query = f"SELECT (SUM(?x) AS ?sum) {{ ?s ex:n ?x FILTER (?x <= {limit}) }}"
            assert site.values(query) == [(str(limit * (limit + 1) // 2),)]
            if number % 4 == 0:
                update = f"INSERT DATA {{ ex:log ex:saw {limit} }}"
                site.writer.post("sparql", data={"update": update}).raise_for_status()

    with ThreadPoolExecutor(32) as pool:
        list(pool.map(client, range(32)))
    assert site.values("SELECT (COUNT(*) AS ?n) { ex:log ex:saw ?x }") == [("16",)]


def test_a_slow_query_holds_up_no_other_and_ends_in_neo4j_at_the_timeout(site, cypher):
    def is_running():
        running = cypher("SHOW TRANSACTIONS YIELD parameters, currentQuery")
        return any(site.db._dataset.name in it and "ex__n" in it for it in map(str, running))

    load_numbers(site, 2000)
    assert site.values("SELECT ?x { ex:s7 ?p ?x }") == [("7",)]
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(site.reader.get, "sparql", params={"query": ENDLESS, "timeout": 8})
        while not is_running():
            assert not slow.done(), slow.result().text
            time.sleep(0.1)
        assert site.values("SELECT ?x { ex:s7 ?p ?x }") == [("7",)]
        assert not slow.done()
        assert slow.result().status_code == 504
    # Neo4j lists a transaction until it has been closed.
    assert any(time.sleep(pause) or not is_running() for pause in (0, 1, 5))
