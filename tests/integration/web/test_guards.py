"""Tokens, hosts, origins and limits, and that no request makes the server fetch anything."""

import gzip
import json
import socket

import httpx
import psutil
import pytest

INSERT = {"update": "INSERT DATA { ex:a ex:p 1 }"}
TURTLE = {"Content-Type": "text/turtle"}
FRIEND = "https://friend.example"


@pytest.fixture(scope="module")
def private(serving):
    """Read-only, with a token for reading."""
    options = ("--allow-host", "data.example", "--allow-origin", FRIEND, "--timeout", "6")
    with serving(*options, "--graph", "g", FST_NEO4J_TOKEN="", FST_NEO4J_READ_TOKEN="read") as site:
        site.writer.headers["Authorization"] = "Bearer read"
        yield site


def writes(client, headers=None):
    """The status of each way to write."""
    headers, triple = headers or {}, "<a> <p> 1 ."
    direct = headers | {"Content-Type": "application/sparql-update"}
    responses = (
        client.post("sparql", data=INSERT, headers=headers),
        client.post("sparql", params=INSERT, data={"other": ""}, headers=headers),
        client.post("sparql", content=INSERT["update"], headers=direct),
        client.put("store?default", content=triple, headers=headers | TURTLE),
        client.post("store", content=triple, headers=headers | TURTLE),
        client.delete("store?default", headers=headers),
    )
    return {response.status_code for response in responses}


@pytest.mark.parametrize(
    "given", ["", "Bearer", "Bearer wrong", "Basic Og==", "Basic ?", "Digest x"]
)
def test_writing_needs_the_token(site, given):
    assert writes(site.reader, {"Authorization": given}) == {401}
    assert site.db.graphs() == []


def test_an_update_in_the_place_of_a_query_does_not_run(site):
    site.writer.post("sparql", data={"query": INSERT["update"]})
    for action in ("answer", "explain", "download"):
        site.writer.post(f"workbench/{action}", content=INSERT["update"])
    assert site.db.graphs() == []


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_another_site_cannot_write_even_with_the_token(site, headers):
    assert writes(site.writer, headers) == {403}
    assert site.db.graphs() == []


def test_the_servers_own_page_can_write(site):
    own = {"Origin": site.url.rstrip("/"), "Sec-Fetch-Site": "same-origin"}
    assert writes(site.writer, own) == {201, 204}


def test_with_no_token_set_nobody_writes(private):
    assert writes(private.writer) == {403}


def test_the_second_token_guards_all_that_tells_of_the_data(private):
    reads = [("GET", it) for it in ("sparql?query=ASK{}", "sparql", "store?default")]
    actions = ("overview", "names", "polygons", "answer", "explain", "download")
    for method, path in [*reads, *(("POST", f"workbench/{it}") for it in actions)]:
        body = "ASK {}" if method == "POST" else None
        assert private.reader.request(method, path, content=body).status_code == 401
        assert private.writer.request(method, path, content=body).status_code == 200
    assert private.reader.get("health").json() == {"status": "ok"}


def test_a_client_cannot_lengthen_the_timeout(private):
    lines = "".join(f"<s{i}> <n> {i} .\n" for i in range(2000))
    private.db.graph("g").load(lines.encode(), format="turtle")
    query = "ASK { ?a ex:n ?x . ?b ex:n ?y . ?c ex:n ?z FILTER (?x + ?y + ?z < 0) }"
    assert private.writer.get("sparql", params={"query": query, "timeout": 999}).status_code == 504


def test_only_its_own_names_are_answered(private):
    def statuses(*hosts):
        return {
            private.reader.get(path, headers={"Host": host}).status_code
            for host in hosts
            for path in ("", "health")
        }

    assert statuses("localhost:8000", "[::1]:80", "Data.Example", "data.example.:443") == {200}
    assert statuses("other.example", "localhost.other.example", "localhost@other.example", "") == {
        400
    }


def test_only_allowed_origins_may_read_from_a_page(site, private):
    def shared_with(server, origin):
        response = server.writer.get("sparql?query=ASK{}", headers={"Origin": origin})
        return response.headers.get("Access-Control-Allow-Origin")

    assert shared_with(private, FRIEND) == FRIEND
    assert shared_with(private, "https://other.example") is None
    assert shared_with(site, FRIEND) is None


def test_it_listens_on_loopback_only(site):
    port = httpx.URL(site.url).port
    [process] = [it for it in psutil.Process().children() if site.db._dataset.name in it.cmdline()]
    listening = [it for it in process.net_connections() if it.status == psutil.CONN_LISTEN]
    assert [tuple(it.laddr) for it in listening] == [("127.0.0.1", port)]


def test_large_requests_are_refused_however_they_are_packed(site):
    def put(content):
        return site.writer.put("store?default", content=content, headers=TURTLE).status_code

    large = b"#" * (2 << 20) + b"\n"
    assert put(large[1:]) == 204
    assert put(large) == put(iter([large])) == put(gzip.compress(large)) == 413
    assert put(gzip.compress(gzip.compress(large))) == 415
    packed = {"file": ("a.ttl.gz", gzip.compress(large))}
    assert site.writer.post("store?default", files=packed).status_code == 413
    assert site.reader.post("sparql", data={"query": "ASK {}" + " " * (1 << 20)}).status_code == 413


def test_no_request_reads_a_file_or_calls_an_address(site, tmp_path):
    file = tmp_path / "private.ttl"
    file.write_text("<x:a> <x:p> 'private' .")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        for source in (file.as_uri(), f"http://127.0.0.1:{listener.getsockname()[1]}/a.ttl"):
            for load in ("LOAD", "LOAD SILENT"):
                update = f"{INSERT['update']} ; {load} <{source}>"
                assert site.writer.post("sparql", data={"update": update}).status_code == 403
            assert site.values(f"SELECT * FROM <{source}> {{ ?s ?p ?o }}") == []
            service = {"query": f"SELECT * {{ SERVICE <{source}> {{ ?s ?p ?o }} }}"}
            assert site.reader.post("sparql", data=service).status_code == 400
            uploads = {
                "application/ld+json": json.dumps({"@context": source, "@id": "x:a", "p": 1}),
                "application/rdf+xml": f'<!DOCTYPE r [<!ENTITY e SYSTEM "{source}">]>'
                '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
                "<rdf:Description><rdf:value>&e;</rdf:value></rdf:Description></rdf:RDF>",
                "text/turtle": str(file),
            }
            for media_type, body in uploads.items():
                headers = {"Content-Type": media_type}
                assert (
                    site.writer.put("store?default", content=body, headers=headers).status_code
                    == 400
                )
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
    assert site.db.graphs() == []
    assert site.reader.get("static/..%2Fapp.py").status_code == 404
