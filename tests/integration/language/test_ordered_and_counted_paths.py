"""IN ORDER and counted repetitions: real data, the rest of the language, and what is refused."""

from itertools import permutations

import pytest

from fst_neo4j import LimitError, QueryError, QuerySyntaxError
from tests.support.long_run import only_in_a_long_run
from tests.support.paths import degrees, short
from tests.support.sparql import table
from tests.support.store import ex, put, said

IN_ORDER = "(ex:p+ | IN ORDER)"


@pytest.fixture(scope="module")
def db(shared_db):
    put(
        shared_db.graph(),
        said("a", "p", "b", time="2010/2015"),
        said("b", "p", "c", time="2014/2020"),
        said("c", "p", "d", time="2012"),
        said("a", "p", "e", time="2010"),
        said("e", "p", "c", 0.5, time="2011", reference="2024"),
        said("c", "q", "f", time="2013"),
        said("c", "r", "g"),
    )
    put(shared_db.graph("ticks"), said("a", "p", "x", time="2t"), said("x", "p", "y", time="1t"))
    put(
        shared_db.graph("dates"), said("a", "p", "x", time="2001"), said("x", "p", "z", time="2002")
    )
    return shared_db


def ends(result):
    return "".join(sorted(short(row["y"]) for row in result))


def test_a_weak_route_that_comes_early_goes_on_where_a_strong_one_is_too_late(db):
    """Each two steps of a → b → c → d could be in order, but for c → d it is 2014 by then."""
    rows = db.query(f"SELECT ?y {{ ex:a {IN_ORDER} ?y }} WITH 0", why=True)
    found = {short(it["y"]): (it.degree, *(short(step.object) for step in it.why)) for it in rows}
    assert found == {"b": (1, "b"), "e": (1, "e"), "c": (1, "b", "c"), "d": (0.5, "e", "c", "d")}


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (f"{{ ex:a {IN_ORDER} ?y }}", "bce"),
        (f"{{ ex:a {IN_ORDER} ?y }} WITH 0 KNOWN AT '2023'", "bce"),
        (f"{{ ex:d ^{IN_ORDER} ?y }} WITH 0", "ace"),
        ("{ ex:d (^ex:p+ | IN ORDER) ?y }", "abc"),
        (f"{{ ex:a {IN_ORDER} ?y [] '2014' }} WITH 0", "bc"),
        (f"{{ ?y ex:p [] FILTER NOT EXISTS {{ ?y {IN_ORDER} ex:d }} }} WITH 0", "b"),
        ("{ ex:a ex:p{2} ?y } WITH 0", "c"),
        ("{ ex:a ex:p{0} ?y }", "a"),
        ("{ ex:a ex:p{0} ?y [] ?t } UNDER PROBABILITY", "a"),
        ("{ ex:a ex:p{,250} ?y }", "abcde"),
    ],
)
def test_they_stand_where_other_paths_do(db, query, expected):
    assert ends(db.query(f"SELECT ?y {query}")) == expected


def test_a_time_is_still_the_one_in_which_all_steps_hold(db):
    rows = db.query(f"SELECT ?y ?t {{ ex:a {IN_ORDER} ?y [] ?t }} WITH 0")
    found = {short(it["y"]): str(it["t"]) for it in rows}
    assert found == {"b": "2010/2015", "c": "2014/2015", "e": "2010"}


@pytest.mark.parametrize("year", [-44, 1950, 1969, 2020])
def test_a_year_is_over_when_the_next_one_begins(db, year):
    graph = db.graph(f"year{year}")
    steps = (("a", "b", year + 1), ("b", "c", year), ("b", "d", year + 1))
    put(graph, *(said(s, "p", o, time=f"{it:05}" if it < 0 else str(it)) for s, o, it in steps))
    assert ends(graph.query(f"SELECT ?y {{ ex:a {IN_ORDER} ?y }}")) == "bd"


def test_a_variable_step_follows_a_repetition(db):
    query = "SELECT ?e ?y { ex:a (ex:p{2,}/?e | IN ORDER) ?y } WITH 0"
    assert degrees(db.query(query)) == {("p", "d"): 0.5, ("q", "f"): 0.5, ("r", "g"): 1}
    for predicate, expected in ("pd", "qf", "rg"):
        assert ends(db.query(query, {"e": ex(predicate)})) == expected


def test_a_count_is_no_parameter_of_a_cached_plan(db):
    query = "SELECT ?y { VALUES ?y { ex:a ex:b ex:c } FILTER EXISTS { ?y ex:p{%d} [] } }"
    assert [ends(db.query(query % it)) for it in (2, 3, 4)] == ["ab", "a", ""]


def test_a_pattern_and_an_update_take_them(db):
    [match] = db.graph().select("ex:a (ex:p{3} | IN ORDER) ?y")
    assert [short(it.object) for it in match.statements] == ["e", "c", "d"]
    db.update(
        "INSERT { GRAPH met { ex:a ex:met ?y } } WHERE { ex:a (ex:p{2,} | IN ORDER) ?y } WITH 0"
    )
    assert {short(it.object): it.degree for it in db.graph("met").statements()} == {
        "c": 1,
        "d": 0.5,
    }


def test_ticks_and_dates_are_in_order_each_in_their_graph(db):
    rows = db.query(
        f"SELECT ?y FROM NAMED ticks FROM NAMED dates {{ GRAPH ?g {{ ex:a {IN_ORDER} ?y }} }}"
    )
    assert ends(rows) == "xxz"
    for logic in ("MINIMUM", "PROBABILITY"):
        with pytest.raises(QueryError, match="ticks and dates"):
            db.query(f"ASK FROM ticks FROM dates {{ ?x (ex:p{{2}} | IN ORDER) ?y }} UNDER {logic}")


def test_explain_shows_them_and_few_steps_stay_in_neo4j(db):
    plan = db.explain("SELECT ?y { ex:a (ex:p{2,3} | IN ORDER) ?y }")
    assert "(ex:p{2,3} | IN ORDER)" in str(plan) and len(plan.client_steps) == 1
    for counts in ("{,3}", "{2}", "{2,3}", "{2,}"):
        assert not db.explain(f"SELECT ?y {{ ex:a ex:p{counts} ?y }} WITH 0").client_steps


def test_no_routes_are_listed_in_a_complete_graph(open_dataset):
    with open_dataset() as db:
        pairs = permutations(range(20), 2)
        put(db.graph(), *(said(f"v{a}", "p", f"v{b}", time=f"{a % 3}t/9t") for a, b in pairs))
        for path in ("ex:p{,40}", "(ex:p{40} | IN ORDER)", "(ex:p{2,} | IN ORDER){3}"):
            assert len(table(db.query(f"SELECT ?y {{ ex:v1 {path} ?y }}", timeout=60))) == 20
        db.clear()


def test_in_and_order_are_still_names_in_a_query_with_a_definition(db):
    query = "DEFINEASC high AS (0, 1) SELECT ?y { %s }"
    assert ends(db.query(query % "ex:a (p|in) ?y")) == "be"
    assert ends(db.query(query % "?y p|in order")) == ""
    assert ends(db.query(query % "b ((in|p|order)+ | in order) ?y")) == "c"


@pytest.mark.parametrize("logic", ["MINIMUM", "PROBABILITY"])
def test_a_route_goes_by_the_sharp_times(db, logic):
    graph = db.graph("blurred")
    for step, time in (("ab", "2020-01-05"), ("bc", "2020-01-04"), ("bd", "2020-01-05")):
        graph.add(step[0], "p", step[1], time=time, time_blur="10 d")
    query = f"SELECT * {{ ex:a %s }} UNDER {logic}"
    assert degrees(graph.query(query % "(ex:p{2} | IN ORDER) ?y")) == {("d",): 1}
    assert degrees(graph.query(query % "ex:p{,2} ?y [] '2020-01-05'")) == {(it,): 1 for it in "abd"}
    rows = graph.query(query % "ex:p{1,2} ?y [] ?t")
    assert {(short(it["y"]), it["t"].text, it.degree) for it in rows} == {
        (it, "2020-01-05", 1) for it in "bd"
    }


@pytest.mark.parametrize(
    ("path", "error", "said"),
    [
        ("ex:p{3,2}", QuerySyntaxError, r"lower count first: \{2,3\}"),
        ("ex:p{1.5}", QuerySyntaxError, "whole number"),
        ("ex:p{,}", QuerySyntaxError, "braces hold counts"),
        ("ex:p{2-3}", QuerySyntaxError, "braces hold counts"),
        ("(?e){2}", QuerySyntaxError, "different predicate at each repetition"),
        ("ex:p+ | IN ORDER", QuerySyntaxError, "brackets of its own"),
        ("(ex:p+ IN ORDER)", QuerySyntaxError, "brackets of its own"),
        ("(ex:p+ | ORDER)", QuerySyntaxError, "brackets of its own"),
        ("(ex:p+ | DISTANCE IS short | IN ORDER)", QuerySyntaxError, "brackets of its own"),
        ("ex:p{251}", LimitError, "more than 250 steps"),
        ("ex:p{%s}" % ("9" * 5000), LimitError, "more than 250 steps"),
        ("((ex:p{0}){99}){99,}", LimitError, "more than 250 steps"),
        ("ex:p{200}/ex:q{,200}", LimitError, "more than 250 steps"),
        ("ex:p{11}", LimitError, "at most 10 steps"),
        ("ex:p{2,}", QueryError, r"unbounded length \(p\{2,\}\)"),
        (IN_ORDER, QueryError, r"unbounded length \(p\+\)"),
    ],
    ids=lambda it: str(it)[:24],
)
def test_what_is_refused(db, path, error, said):
    with pytest.raises(error, match=said):
        db.query(f"SELECT ?y {{ ex:a {path} ?y }} UNDER PROBABILITY")


@pytest.mark.parametrize("path", ["<urn:p>{2}", "<urn:p>{0,1}", "(<urn:p>+ | IN ORDER)"])
def test_strict_mode_refuses_them(db, path):
    with pytest.raises(QuerySyntaxError, match="is not standard SPARQL"):
        db.query(f"ASK {{ ?x {path} ?y }}", strict=True)


@only_in_a_long_run
def test_how_trust_spreads_in_bitcoin_otc(open_dataset, public_data):
    """Going through the ratings once, in the order of their times, finds the same."""
    file = public_data / "bitcoin-otc" / "soc-sign-bitcoinotc.csv"
    lines = [line.split(",") for line in file.read_text().splitlines()]
    ratings = [(f"m{a}", f"m{b}", int(it) / 10) for a, b, it, _ in lines if int(it) > 0]
    times = [float(it[3]) for it in lines]
    assert times == sorted(set(times))

    def spread(steps, most):
        """For each member, the best degree with each number of steps. A `most` of 0 is no bound."""
        best = {"m1": {}}
        for a, b, degree in steps:
            for taken, so_far in [*best.get(a, {}).items(), *[(0, 1)] * (a == "m1")]:
                if (taken := taken + bool(most)) <= most:
                    known = best.setdefault(b, {})
                    known[taken] = max(known.get(taken, 0), min(so_far, degree))
        return {(member,): max(it.values()) for member, it in best.items() if it}

    with open_dataset() as db:
        columns = {"subject": "m{1}", "predicate": "trusts", "object": "m{2}", "degree": "{3}"}
        db.load(file, header=False, degree_range=(0, 10), time="{4}", time_format="unix", **columns)
        backwards = [(b, a, degree) for a, b, degree in reversed(ratings)]
        for pattern, steps in (("ex:m1 %s ?m", ratings), ("?m %s ex:m1", backwards)):
            for path, most in (("(ex:trusts+ | IN ORDER)", 0), ("(ex:trusts{1,3} | IN ORDER)", 3)):
                found = degrees(db.query(f"SELECT ?m {{ {pattern % path} }} WITH 0"))
                assert found == spread(steps, most)
        db.clear()
