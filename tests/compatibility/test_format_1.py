"""Every release opens, queries, checks and writes to what the first one stored."""

from dataclasses import fields

import pytest

from fst_neo4j.literals.meanings import DURATIONS, Kind
from tests.compatibility.dumps import FORMAT_1

SIZES = {None: 12, "terms": 27, "flat": 2, "degrees": 26}


@pytest.fixture(scope="module")
def sample(open_dataset, restore_format_1):
    with open_dataset() as db:
        restore_format_1(db)
        yield db
        db.clear()


@pytest.fixture
def own_sample(db, restore_format_1):
    restore_format_1(db)
    return db


def test_it_is_sound(sample):
    assert sample.check() == []
    assert {name: len(sample.graph(name)) for name in SIZES} == SIZES
    assert (sample.graph().crs, sample.graph("flat").crs) == ("wgs84", "planar")


# The first release gave these no value. `test_literal_migration` has a sample of them.
NEW_KINDS = {Kind.TIME_OF_DAY, Kind.RECURRING, Kind.TRIPLE, *DURATIONS}
NEW_FIELDS = ("remote", "memory", "inner", "sourced", "typed_provenances", "blurs")


def test_it_holds_every_kind_of_term_and_profile(sample):
    graphs = sample._dataset.catalog().graphs.values()
    predicates = [profile for graph in graphs for profile in graph.predicates.values()]
    terms = [side for profile in predicates for side in (profile.subjects, profile.objects)]
    assert {kind for profile in terms for kind in profile.kinds} == set(Kind) - NEW_KINDS
    for group in (predicates, terms):
        for field in fields(group[0]):
            values = {getattr(profile, field.name) for profile in group}
            assert len(values) > 1 or field.name in NEW_FIELDS, field.name


@pytest.mark.parametrize(
    ("graph", "query", "expected"),
    [
        (None, "SELECT ?x { ex:ann ex:knows+ ?x } WITH <0.5>", ["bob 0.8", "cy 0.5"]),
        (
            None,
            'SELECT ?x { ?x ex:livesIn ?c ?l ?t FILTER TIME(?t < "1900") } WITH <0.1>',
            ["bob 0.6"],
        ),
        (
            None,
            'SELECT ?x { ?y ?p ?x ?l ?t FILTER WITHIN(?l, "MBR((59, 60)(10, 11))") } WITH <0.1>',
            ["oslo 1"],
        ),
        (None, "SELECT ?x { ?s ex:a_b ?x }", ["two 1"]),
        (
            "terms",
            "SELECT ?x { other:numbers ex:value ?x FILTER(?x > 0.1 && ?x < 2) }",
            ["0.1000000000000000000001 1"],
        ),
        (
            "terms",
            "SELECT ?x { ?s ex:value ?x FILTER(?x > 66 kg && ?s = other:rest) }",
            ["70000 g 1"],
        ),
        ("terms", f'SELECT ?x {{ ?x ex:value "{"long " * 220}", "Teich"@de-at }}', ["texts 1"]),
        (
            "terms",
            "SELECT ?x { ?x ex:value ?v "
            'FILTER(?v = "2019-04-25T10:00:00.123456789Z"^^xsd:dateTime) }',
            ["times 1"],
        ),
        ("flat", 'SELECT ?x { ?x ex:at ?d ?l ?t FILTER TIME(?t < "15t") }', ["robot 1"]),
        ("degrees", "SELECT ?x { ex:s ex:rates ?x } WITH <0.25>", ["25 0.25", "26 0.26"]),
    ],
    ids=lambda it: str(it)[:40],
)
def test_it_answers(sample, graph, query, expected):
    def name(term):
        return getattr(term, "lexical", term).replace("#", "/").rpartition("/")[2]

    rows = sample.graph(graph).query(query)
    assert sorted(f"{name(row.terms['x'])} {row.degree:g}" for row in rows) == expected


def test_it_holds_what_its_source_says_and_can_be_written_to(own_sample):
    db = own_sample
    for name in SIZES:
        db.graph(name).copy(f"old {name}")

    # Whatever is written again has to find its stored self. Only the blank node is new.
    db.load(FORMAT_1 / "source.trig")
    assert {name: len(db.graph(name)) for name in SIZES} == SIZES | {"terms": 28}
    db.load(FORMAT_1 / "source.trig", replace=True)
    for name in SIZES:
        assert db.graph(name).is_isomorphic(f"old {name}"), name


def test_its_statements_have_one_plain_claim_and_can_get_more(own_sample):
    graph = own_sample.graph()
    before = set(graph.statements())
    claims = [(it.statement, it.degree, it.reference, it.provenance) for it in graph.claims()]
    assert sorted(claims, key=str) == sorted(
        ((it, it.degree, it.reference, None) for it in before), key=str
    )
    assert any(it.reference for it in before)

    for it in before:
        graph.add(*it[:3], it.degree / 2, it.place, it.time, "2030", provenance="survey")
    assert len(list(graph.claims())) == 2 * len(graph) == 2 * len(before)
    assert own_sample.check() == []
    assert graph.retract("survey").claims_removed == len(before)
    assert set(graph.statements()) == before


def test_it_can_be_changed_in_place(own_sample):
    graph = own_sample.graph()
    graph.add("dee", "livesIn", "rome", place="POINT(12.5 41.5)", time="2024")
    assert graph.update("DELETE WHERE { ?s ex:crossed ?o }").deleted == 3
    graph.delete_vertices(["bob"])
    degrees = {it.subject[-3:]: it.degree for it in graph.statements() if "rome" in it.object}
    assert degrees == {"dee": 0.6}
    assert len(graph) == 7
    assert own_sample.check() == []
