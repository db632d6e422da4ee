"""FURQL: paper 5's examples, and its formulas computed the slow way."""

import itertools
import random
from decimal import Decimal

import pytest

from fst_neo4j import QueryError, QuerySyntaxError
from tests.conftest import ROOT

EX = "http://example.org/"
LISTING_4 = """
DEFINEQRELATIVEASC most AS (0,1)
DEFINEASC high AS (2,5)
DEFINEDESC young AS (25,40)
DEFINEASC recent AS (2010,2015)
SELECT ?art1 WHERE {
  ?art1 recommends ?alb. ?alb date ?date.
  FILTER ( ?date IS recent ) }
GROUP BY ?art1
HAVING most(?alb) ARE (
  ?art1 friend ?art2. ?art2 creator ?alb.
  ?alb rating ?rating. ?art2 age ?age.
  FILTER (?rating IS high && ?age IS young) )
"""


def degrees(result, variable):
    return {row[variable].removeprefix(EX): row.degree for row in result}


@pytest.fixture
def music(db):
    """The paper gives μB and μA, but its graph only as a figure. This one has those degrees."""
    db.load(ROOT / "examples" / "music.csv")
    db.update(
        "INSERT { ?album ex:date 2016 ; ex:rating 5 . ?artist ex:age 24 } "
        "WHERE { ?artist ex:creator ?album }"
    )
    return db


def test_examples_5_and_6(music):
    zadeh = degrees(music.query(LISTING_4), "art1")
    assert list(zadeh) == ["JustinT", "Beyonce", "Shakira"]
    assert [round(it, 4) for it in zadeh.values()] == [0.8, 0.75, 0.6167]
    assert round(degrees(music.query(LISTING_4 + "USING OWA"), "art1")["Shakira"], 4) == 0.7667
    assert music.explain(LISTING_4 + "USING OWA").client_steps == []


def test_example_3_grades_a_path_and_a_rating_together(music):
    listing_2 = """DEFINEDESC low AS (3,6)
        SELECT ?art1 WHERE {
          ?art1 recommends ?alb. ?alb rating ?rating.
          ?art1 friend+ ?art2. ?art2 creator ?alb.
        FILTER (?rating IS low)
        } CUT 0.3"""
    # A rating of 5 is low to the degree 1/3, so each artist's weakest statement, 0.3, decides.
    assert degrees(music.query(listing_2), "art1") == dict.fromkeys(
        ("JustinT", "Shakira", "Beyonce"), 0.3
    )
    assert not music.query(listing_2.replace("(3,6)", "(2,4)"))


def test_the_threshold_holds_only_for_the_final_degree(music):
    assert degrees(music.query(LISTING_4 + "CUT 0.75"), "art1") == {"JustinT": 0.8, "Beyonce": 0.75}


def ramp(low, high, rising=True):
    def degree(x):
        share = min(1, max(0, (x - low) / (high - low)))
        return share if rising else 1 - share

    return degree


def zadeh(q, relative, pairs):
    if relative:
        return q(sum(min(it) for it in pairs) / sum(b for b, _ in pairs))
    return q(sum(a for _, a in pairs))


def owa(q, _, pairs):
    bs = sorted(b for b, _ in pairs)
    shares = [q(it / sum(bs)) for it in itertools.accumulate(bs, initial=0)]
    implications = sorted((max(1 - b, a) for b, a in pairs), reverse=True)
    return sum((shares[i + 1] - shares[i]) * c for i, c in enumerate(implications))


def competitive(q, relative, pairs):
    total = sum(b for b, _ in pairs) if relative else 1
    subsets = (it for size in range(len(pairs) + 1) for it in itertools.combinations(pairs, size))
    return max(
        min(q(sum(b for b, _ in subset) / total), 1, *(max(1 - b, a) for b, a in subset))
        for subset in subsets
    )


@pytest.fixture(scope="module")
def random_likes(open_dataset):
    chance = random.Random(6)
    pairs, rows = {}, ["subject,predicate,object,degree,time"]
    for person, thing in itertools.product(range(25), range(7)):
        if chance.random() < 0.6:
            b, a = chance.randint(1, 10) / 10, chance.choice([0, 0, 0.2, 0.55, 0.8, 1])
            pairs.setdefault(f"p{person}", []).append((b, a))
            # The weaker statement of the same triple must not count.
            rows += [
                f"p{person},likes,t{thing},{it},{year}" for it, year in ((b, 2020), (b / 2, 2021))
            ]
            rows += [f"p{person},owns,t{thing},{a},"] * bool(a)
    with open_dataset() as db:
        db.load("\n".join(rows).encode(), format="csv")
        yield db, pairs
        db.clear()


@pytest.mark.parametrize(
    ("definer", "bounds", "reading", "reference"),
    [
        ("RELATIVEASC", (0.2, 0.9), "ZADEH", zadeh),
        ("RELATIVEDESC", (0.1, 0.6), "ZADEH", zadeh),
        ("ABSOLUTEASC", (1, 3), "ZADEH", zadeh),
        ("ABSOLUTEDESC", (0, 2), "ZADEH", zadeh),
        ("RELATIVEASC", (0.2, 0.9), "OWA", owa),
        ("RELATIVEASC", (0.2, 0.9), "COMPETITIVE", competitive),
        ("ABSOLUTEASC", (1, 3), "COMPETITIVE", competitive),
    ],
)
def test_each_reading_follows_its_formula(random_likes, definer, bounds, reading, reference):
    db, pairs = random_likes
    q = ramp(*bounds, rising=definer.endswith("ASC"))
    expected = {
        name: round(reference(q, "RELATIVE" in definer, it), 10) for name, it in pairs.items()
    }
    result = db.query(
        f"DEFINEQ{definer} q AS {bounds} SELECT ?r {{ ?r likes ?x }} "
        f"GROUP BY ?r HAVING q(?x) ARE ( ?r owns ?x ) USING {reading}"
    )
    assert degrees(result, "r") == pytest.approx({k: v for k, v in expected.items() if v > 0})


@pytest.mark.parametrize(
    ("definition", "condition", "values", "expected"),
    [
        (
            "DEFINE t AS (5, 10, 18, 25)",
            "?v IS t",
            "4 5 7.5 10 18 23.6 25",
            [0, 0, 0.5, 1, 1, 0.2, 0],
        ),
        ("DEFINE t AS (5, 5, 9, 9)", "?v IS t", "4.9 5 9 9.1", [0, 1, 1, 0]),
        ("DEFINEASC t AS (0, 10)", "?v IS VERY t", "5 20", [0.25, 1]),
        ("DEFINEDESC t AS (0, 100)", "?v IS MORE_OR_LESS t", "75 -3", [0.5, 1]),
        ("DEFINEASC t AS (1 km, 3 km)", "?v IS t", "1500 m 2 70 kg", [0.25, 0.5, None]),
        ("DEFINEASC t AS (0 Cel, 100 Cel)", "?v IS t", "122 [degF] 283.15 K", [0.5, 0.1]),
        (
            'DEFINEASC t AS ("2020-01-01", date(2020.01.11))',
            "?v IS t",
            '"2020-01-03"^^xsd:date "../2030"^^fst:interval',
            [0.2, None],
        ),
        ("DEFINEASC t AS (0, 10)", "!(?v IS t)", '3 "three"', [0.7, None]),
        ("DEFINEASC t AS (0, 10)", "?v IS t && ?v < 5", "3 7", [0.3, 0]),
        ("DEFINEASC t AS (0, 10)", "?v IS t || ?v < 5", "3 7", [1, 0.7]),
        ("DEFINEASC t AS (0, 10)", "?v IS t && ?nothing", "0 7", [0, None]),
        ("DEFINEASC t AS (0, 10)", "?v IS t || ?nothing", '7 "x"', [0.7, None]),
    ],
)
def test_membership(db, definition, condition, values, expected):
    table = f"VALUES ?v {{ {values} }}"
    order = [row["v"] for row in db.query(f"SELECT ?v {{ {table} }}")]
    bound = db.query(f"{definition} SELECT ?v ?d {{ {table} BIND({condition} AS ?d) }}")
    found = {row["v"]: row["d"] for row in bound}
    assert [found[it] for it in order] == [
        it if it is None else Decimal(str(it)) for it in expected
    ]
    for alpha in {0.1, *filter(None, expected)}:
        kept = db.query(f"{definition} SELECT ?v {{ {table} FILTER ({condition}) }} CUT {alpha}")
        reaching = {v: d for v, d in zip(order, expected, strict=True) if d and d >= alpha}
        assert {row["v"]: row.degree for row in kept} == reaching


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("DEFINEASC t AS (5, 2) ASK {}", "bounds of t are reversed"),
        ("DEFINE t AS (1, 2) ASK {}", "takes 4 bounds"),
        ("DEFINEASC t AS (1 km, 2 kg) ASK {}", "of one kind"),
        ("DEFINEASC t AS (1, 2) DEFINEDESC t AS (1, 2) ASK {}", "defined twice"),
        (
            "DEFINEASC high AS (1, 2) ASK { FILTER (1 IS hihg) }",
            "(?s)not defined.*Did you mean high",
        ),
        ("DEFINEASC t AS (1, 2) ASK { FILTER (1 IS QUITE t) }", "not a hedge"),
        ("DEFINEQRELATIVEASC most AS (0, 50) ASK {}", "shares from 0 to 1"),
        ("DEFINEQRELATIVEDESC q AS (0, 1) {} USING OWA", "rising quantifier"),
        ("DEFINEQABSOLUTEDESC q AS (0, 9) {} USING COMPETITIVE", "rising quantifier"),
        ("DEFINEQABSOLUTEASC q AS (0, 9) {} USING OWA", "relative quantifier"),
        ("DEFINEASC q AS (0, 9) {}", "quantifier q is not defined"),
        ("ASK {} CUT 1.5", "not a degree"),
    ],
)
def test_a_wrong_definition_is_refused(db, query, message):
    if "ASK" not in query:
        query = query.format("SELECT ?r { ?r p ?x } GROUP BY ?r HAVING q(?x) ARE ( ?x p ?r )")
    with pytest.raises(QuerySyntaxError, match=message):
        db.query(query)


def test_numbers_as_bounds_for_dates_are_an_error_and_not_an_empty_answer(db):
    db.graph().add("a", "made", "2012-05-01")
    with pytest.raises(QueryError, match="defined on numbers, and is used on a date"):
        db.query("DEFINEASC recent AS (2010, 2015) SELECT ?s { ?s made ?d FILTER (?d IS recent) }")


def test_a_quantifier_that_rises_and_falls(db):
    """Each owner has that many pets, of twenty animals that it has seen."""
    counts = (8, 9, 12, 15, 16)
    triples = (
        f"ex:o{count} ex:saw ex:a{i} ." + f"ex:o{count} ex:owns ex:a{i} ." * (i < count)
        for count in counts
        for i in range(20)
    )
    db.update(f"INSERT DATA {{ {' '.join(triples)} }}")
    question = "SELECT ?o { ?o saw ?a } GROUP BY ?o HAVING q(?a) ARE (?o owns ?a)"
    dozen = "DEFINEQABSOLUTE q AS (8, 11, 13, 16) " + question
    half = "DEFINEQRELATIVE q AS (0.4, 0.5, 0.5, 0.7) " + question
    assert degrees(db.query(dozen), "o") == pytest.approx({"o9": 1 / 3, "o12": 1, "o15": 1 / 3})
    assert degrees(db.query(half + " USING ZADEH"), "o") == pytest.approx({"o9": 0.5, "o12": 0.5})
    for query, words in (
        (half + " USING OWA", "Use ZADEH"),
        (dozen + " USING COMPETITIVE", "Use ZADEH"),
        (dozen.replace("ABSOLUTE", "RELATIVE"), "shares from 0 to 1"),
        (dozen.replace("11, 13, ", ""), "takes 4 bounds"),
    ):
        with pytest.raises(QuerySyntaxError, match=words):
            db.query(query)
