"""Jena Fuseki with TDB2 and a spatial index, fetched by Maven and run on the loopback address."""

import http.client
import json
import socket
import subprocess
import time
from pathlib import Path
from typing import Any

from benchmarks.peers import Answer, Loaded, bytes_in, rdf
from benchmarks.questions import Question
from benchmarks.workloads import Workload

_POM = Path(__file__).with_name("fuseki.pom.xml")
_START_SECONDS = 1800
_CONFIGURATION = """
PREFIX fuseki: <http://jena.apache.org/fuseki#>
PREFIX geosparql: <http://jena.apache.org/geosparql#>
PREFIX tdb2: <http://jena.apache.org/2016/tdb#>
[] a fuseki:Service ; fuseki:name "data" ;
   fuseki:endpoint [ fuseki:operation fuseki:query ] ; fuseki:dataset <urn:benchmark:{served}> .
<urn:benchmark:plain> a tdb2:DatasetTDB2 ; tdb2:location "tdb2" .
<urn:benchmark:spatial> a geosparql:geosparqlDataset ; geosparql:dataset <urn:benchmark:plain> ;
   geosparql:inference false ; geosparql:queryRewrite false ;
   geosparql:srsUri <http://www.opengis.net/def/crs/EPSG/0/4326> ;
   geosparql:spatialIndexFile "spatial.index" .
"""


class Fuseki:
    name = "fuseki"

    def __init__(self, scratch: Path) -> None:
        listing = scratch / "fuseki.classpath"
        goal = ["dependency:build-classpath", f"-Dmdep.outputFile={listing}"]
        subprocess.run(
            ["mvn", "-q", "-B", "-f", str(_POM), *goal], check=True, stdout=subprocess.DEVNULL
        )
        self._java = ["java", "-Xmx4g", "-cp", listing.read_text(encoding="utf-8")]
        self._server: subprocess.Popen[bytes] | None = None
        self._http: http.client.HTTPConnection | None = None

    def load(self, workload: Workload, folder: Path) -> Loaded:
        file, home = rdf.ntriples_file(workload, folder), folder / "fuseki"
        home.mkdir()
        served = "plain" if next(workload.rows()).lat is None else "spatial"
        (home / "config.ttl").write_text(_CONFIGURATION.format(served=served), encoding="utf-8")
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        began = time.perf_counter()
        with (home / "log").open("wb") as log:
            loader = ["tdb2.tdbloader", "--loc=tdb2", "--loader=phased", str(file)]
            subprocess.run([*self._java, *loader], cwd=home, stdout=log, stderr=log, check=True)
            main = "org.apache.jena.fuseki.main.cmds.FusekiMainCmd"
            options = ["--localhost", "--quiet", f"--port={port}", "--config=config.ttl"]
            self._server = subprocess.Popen(
                [*self._java, main, *options], cwd=home, stdout=log, stderr=log
            )
        self._http = http.client.HTTPConnection("127.0.0.1", port)
        while self._server.poll() is None and time.perf_counter() - began < _START_SECONDS:
            try:
                self._http.connect()
            except ConnectionRefusedError:
                time.sleep(0.1)
            else:
                return Loaded(time.perf_counter() - began, bytes_in(home))
        raise RuntimeError(f"Fuseki did not start:\n{(home / 'log').read_text('utf-8')}")

    def texts(self, question: Question) -> list[str]:
        return question.fuseki

    def answer(self, text: str, question: Question) -> Answer:
        try:
            body = self._post(text)
        except ConnectionError:
            # Fuseki closes a connection that was idle while the others had their turn.
            body = self._post(text)
        names = body["head"]["vars"]
        return [
            [rdf.python_value(row[name]["value"], row[name].get("datatype")) for name in names]
            for row in body["results"]["bindings"]
        ]

    def _post(self, text: str) -> Any:
        assert self._http
        headers = {
            "Content-Type": "application/sparql-query",
            "Accept": "application/sparql-results+json",
        }
        try:
            self._http.request("POST", "/data", (rdf.PROLOGUE + text).encode(), headers)
            response = self._http.getresponse()
        except ConnectionError:
            self._http.close()
            raise
        if response.status != 200:
            raise RuntimeError(f"Fuseki refused {text}: {response.read().decode()}")
        return json.load(response)

    def unload(self) -> None:
        if self._http:
            self._http.close()
        if self._server:
            self._server.terminate()
            self._server.wait()
