"""Keys that other tables give names to."""

import csv

import pandas
import pytest

from fst_neo4j import DataError

EX = "http://example.org/"
BY_POSITION = {"subject": "{1}", "predicate": "{2}", "object": "{3}"}


@pytest.fixture
def facts(tmp_path):
    (tmp_path / "facts.tsv").write_text("0\t0\t1\t0.5\n1\t1\t2\t0.25\n")
    (tmp_path / "relations.csv").write_text("rid,relation\n0,knows\n1,lives in\n")
    return tmp_path / "facts.tsv"


def triples(graph):
    return {tuple(term.removeprefix(EX) for term in it[:3]) for it in graph.statements()}


@pytest.mark.parametrize(
    "names",
    [
        "id,entity\n0,Ann\n1,Bo\n2,Halo:_Reach\n",
        "id,entity\n0.0,Ann\n1.0,Bo\n2.0,Halo:_Reach\n",
        ",name,id\n0,Halo:_Reach,2\n1,Ann,0\n2,Bo,1\n",
        pandas.DataFrame({"name": ["Ann", "Bo", "Halo:_Reach"]}),
        "Ann\t0\nBo\t1\nHalo:_Reach\t2\n",
        "<Ann>\t0\t1913\n<Bo>\t1\t2\n<Halo:_Re\\u0061ch>\t2\t1\n",
        "3\nAnn 0\nBo 1\nHalo:_Reach 2\n".replace(" ", "\t"),
        {0: "Ann", 1: "Bo", 2: "Halo:_Reach"},
        pandas.DataFrame({"name": ["Ann", "Bo", "Halo:_Reach"], "id": [0, 1, 2]}),
    ],
)
def test_keys_get_their_names(graph, facts, names):
    if isinstance(names, str):
        (path := facts.with_name("names.txt")).write_text(names)
        names = path
    lookup = {1: names, 3: names, 2: facts.with_name("relations.csv")}
    assert graph.load(facts, **BY_POSITION, lookup=lookup).statements == 2
    assert triples(graph) == {("Ann", "knows", "Bo"), ("Bo", "lives_in", "Halo:_Reach")}


def test_a_template_chooses_the_name(cli, db, tmp_path):
    (tmp_path / "towns.csv").write_text("code,country,town\n7,de,Ulm\n8,us,Ulm\n")
    (tmp_path / "roads.csv").write_text("source,target\n7,8\n")
    lookup = "source,target=towns.csv:{town} {country}"
    cli("load", "roads.csv", "--predicate", "to", "--lookup", lookup)
    assert triples(db.graph()) == {("Ulm_de", "to", "Ulm_us")}


def test_names_that_look_like_values_stay_names(graph, facts):
    graph.load(facts, **BY_POSITION, lookup={3: {1: "1984", 2: "NA"}})
    assert triples(graph) == {("0", "0", "1984"), ("1", "1", "NA")}


def test_a_key_with_no_name_is_a_bad_row(graph, facts):
    options = BY_POSITION | {"lookup": {1: {"0": "Ann"}}}
    with pytest.raises(DataError, match="line 2: the lookup has no name for the key '1'"):
        graph.load(facts, **options)
    assert len(graph) == 0


def test_rejected_rows_keep_their_keys(graph, facts):
    rejects = facts.with_name("rejects.csv")
    lookup = {1: {0: "Ann", 1: "Bo"}}
    graph.load(facts, **BY_POSITION, degree="{3}", lookup=lookup, skip_bad=True, rejects=rejects)
    assert rejects.read_text().split() == ["1", "1", "2", "0.25"]


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ("0,Ann\n1,Bo\n0,Cy\n", "line 3: the key '0' has two names"),
        ("a,Ann\nb,Bo\n", "no column of this lookup table holds the keys"),
    ],
)
def test_a_faulty_lookup_is_refused(graph, facts, names, words):
    (path := facts.with_name("names.csv")).write_text(names)
    with pytest.raises(DataError, match=words):
        graph.load(facts, **BY_POSITION, lookup={1: path})


def test_nl27k_loads_under_its_names(graph, public_data):
    folder = public_data / "nl27k"
    entities, relations = folder / "entity_id.csv", folder / "relation_id.csv"
    lookup = {1: entities, 2: relations, 3: entities}
    graph.load(folder / "val.tsv", **BY_POSITION, degree="{4}", lookup=lookup)
    entity, relation = (
        dict(csv.reader(it.read_text().splitlines())) for it in (entities, relations)
    )
    rows = map(str.split, (folder / "val.tsv").read_text().splitlines())
    assert triples(graph) == {(entity[s], relation[p], entity[o]) for s, p, o, _ in rows}
