"""Runs the manual's command for each public data set, and checks it against the raw files."""

import csv
import json
import re
import shlex
from collections import Counter
from pathlib import Path

import pyoxigraph
import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def load(cli, db, public_data):
    """Gives the graph, and what the command said."""
    manual = (ROOT / "docs" / "files.md").read_text(encoding="utf-8")
    section = manual.partition("## Public data sets")[2].replace("\\\n", "")

    def path_or_word(word):
        folder = ROOT if word.startswith("examples/") else public_data
        columns, sign, path = word.rpartition("=")
        return f"{columns}{sign}{folder / path}" if "/" in word else word

    def run(graph, *options, without=None):
        [command] = re.findall(rf"^fst-neo4j load (.* --graph {graph}\b.*)", section, re.M)
        words = [path_or_word(word) for word in shlex.split(command) if word != without]
        return db.graph(graph), cli("load", *words, *options).stderr

    return run


def rows(paths, delimiter=","):
    lines = (line for path in paths for line in path.read_text(encoding="utf-8").splitlines())
    return list(csv.reader(lines, delimiter=delimiter))


def test_storms(load, public_data):
    fixes = rows([public_data / "storms" / "storms.csv"])[1:]
    distinct = {(*fix[:7], column, fix[column]) for fix in fixes for column in (7, 9, 10)}
    graph, said = load("storms")
    assert "62,334 statements" in said
    assert len(graph) == len(distinct)


def test_bitcoin(load, public_data):
    ratings = rows((public_data / "bitcoin-otc").glob("*.csv"))
    graph, _ = load("bitcoin")
    found = {
        (it.subject, it.object, it.degree, it.time.start // 10**6) for it in graph.statements()
    }
    member = "http://example.org/member"
    assert found == {
        (member + source, member + target, int(rating) / 10, int(float(time)))
        for source, target, rating, time in ratings
        if int(rating) > 0
    }


def test_nl27k(load, public_data):
    """All of it is read. Only the two small files are stored, to keep the run short."""
    assert "175,424 statements" in load("nl27k", "--dry-run")[1]
    facts = rows([public_data / "nl27k" / name for name in ("val.tsv", "test.tsv")], "\t")
    graph, _ = load("nl27k", without="nl27k/train.tsv")
    assert len(graph) == len({tuple(fact[:3]) for fact in facts})


def test_yago(load):
    # Of its 20,509 facts, 70 end before they start and 2 have a malformed date.
    graph, said = load("yago")
    assert graph.query("ASK { ex:Gary_D._Solis ex:created ex:Cambridge_University_Press }")
    assert "20,437 statements, 72 skipped" in said
    assert re.search(r"train.txt, line \d+, columns 4, 5: .* ends before it starts", said)


@pytest.mark.parametrize(
    ("name", "file"), [("countries", "*countries*"), ("states", "*states*"), ("towns", "*places*")]
)
def test_natural_earth(load, public_data, name, file):
    [path] = (public_data / "natural-earth").glob(file)
    features = json.loads(path.read_text(encoding="utf-8"))["features"]
    graph, said = load(name)
    assert Counter(vertex.place_stated for vertex in graph.vertices())[True] == len(features)
    assert len(graph) == sum(it is not None for f in features for it in f["properties"].values())
    assert ("repaired" in said) == (name == "countries")


def test_fsa_sparql(load, public_data):
    files = (public_data / "fsa-sparql").glob("*.rdf")
    triples = {quad for path in files for quad in pyoxigraph.parse(path=path)}
    assert len(load("fsa")[0]) == len(triples)
