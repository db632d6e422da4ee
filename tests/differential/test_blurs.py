"""Random comparisons of blurred places and times, stored and written, against their definition."""

import math
from datetime import datetime, timedelta
from random import Random

import pytest

from fst_neo4j.compiler.pipeline import compile_query
from fst_neo4j.engine import plan_cache
from tests.support import blur_reference as reference
from tests.support.blur_reference import Vague
from tests.support.seeds import seeds
from tests.support.sparql import MISLED, ask, load

WAYS = ("optimised", "optimised", "without passes", "safe mode", MISLED)
RELATIONS = ("WITHIN", "geof:sfIntersects", "geof:sfDisjoint", "<", "<=", ">", ">=", "=")
SIGNS = ("<", ">", "<=", ">=", "=", "DURING", "AT")
GRAPHS = {"flat": True, "globe": False}
"""By name, whether it is planar and counts ticks."""
COUNT = 40


def radii(random, size):
    inner = random.choice([0, 0, random.randrange(size // 2)])
    return (0, 0) if random.random() < 0.25 else (inner, inner + random.randrange(size))


def place(random, is_flat, *, is_box=False):
    scale = 100 if is_flat else 1
    x, y = (round(random.uniform(0, 4), 2) * scale + it for it in (10, 60))
    width, height = (random.randint(1, 3) * scale * is_box for _ in range(2))
    return Vague((x, y, x + width, y + height), *radii(random, 120))


def time(random):
    start = random.randrange(100)
    ends = [start, start + random.choice([0, 0, 5, 30])]
    if random.random() < 0.2:
        side = random.randrange(2)
        ends[side] = (-math.inf, math.inf)[side]
    return Vague(tuple(ends), *radii(random, 20))


def place_text(it):
    west, south, east, north = it.extent
    is_point = west == east
    return f"POINT({west} {south})" if is_point else f"MBR(({south}, {north})({west}, {east}))"


def time_text(it, is_flat):
    def end(count):
        if math.isinf(count):
            return ".."
        moment = datetime(2020, 1, 1) + timedelta(hours=count)
        return f"{count}t" if is_flat else f"{moment:%Y-%m-%dT%H:%M}"

    return "/".join(map(end, it.extent))


@pytest.fixture(scope="module")
def data(shared_db):
    random, found = Random(1), {}
    for name, is_flat in GRAPHS.items():
        unit = "t" if is_flat else " h"
        found[name] = rows = [(place(random, is_flat), time(random)) for _ in range(COUNT)]
        lines = [
            f"e{i},at,o{i},{place_text(at)},{at.inner} km..{at.outer} km,"
            f"{time_text(when, is_flat)},{when.inner}{unit}..{when.outer}{unit}"
            for i, (at, when) in enumerate(rows)
        ]
        graph = shared_db.graph(name, crs="planar" if is_flat else "wgs84")
        load(graph, "\n".join(["s,p,o,place,place_blur,time,time_blur", *lines]), "csv")
    return shared_db, found


def number(name):
    return int(name.rpartition("/e")[2])


def check(db, random, body, expected):
    """`body` holds a condition as %s, and `expected` gives its degrees, if asked for certainty."""
    certainly, negated = random.random() < 0.35, random.random() < 0.2
    threshold = random.choice([None, 0, 0, 0.3, 0.8])
    select, condition = body
    condition = f"CERTAINLY({condition})" if certainly else condition
    query = select % (f"!({condition})" if negated else condition)
    query += "" if threshold is None else f" WITH {threshold}"
    is_graded = threshold is not None or certainly or "BLUR" in query
    least = max(threshold or 0, 1e-9) if is_graded else 1
    degrees = {key: 1 - it if negated else it for key, it in expected(certainly).items()}
    rows = ask(db, query, random.choice(WAYS))
    found = {tuple(number(row[it]) for it in "sz" if it in row): row.degree for row in rows}
    wanted = {key: it for key, it in degrees.items() if it >= least - 1e-12}
    assert found == pytest.approx(wanted, abs=1e-5), query


def compared(relation, a, b, limit):
    return (
        f"{relation}({a}, {b})"
        if relation[0].isalpha()
        else f"DISTANCE({a}, {b}) {relation} {limit} km"
    )


@pytest.mark.parametrize("seed", seeds(48))
def test_places_have_the_degrees_of_the_rule(data, seed):
    (db, stored), random = data, Random(seed)
    name, relation = random.choice([*GRAPHS]), RELATIONS[seed % len(RELATIONS)]
    is_flat, places = GRAPHS[name], [it for it, _ in stored[name]]
    limit, other = random.randrange(150), place(random, is_flat, is_box=random.random() < 0.6)

    def rule(a, b, certainly):
        return reference.of_places(relation, a, b, certainly, is_flat, limit)

    mine = random.choice(["?l", "?l", "?o"])
    if random.random() < 0.35:
        select = f"SELECT ?s ?z FROM {name} {{ ?s ex:at ?o ?l . ?z ex:at ?p ?m FILTER (%s) }}"
        condition = compared(relation, mine, "?m", limit)
        pairs = {(i, j): (a, b) for i, a in enumerate(places) for j, b in enumerate(places)}
    else:
        written = random.choice(
            [
                f'BLUR("{place_text(other)}", {other.inner} km, {other.outer * 1000} m)',
                f'"{place_text(other)} ~ {other.inner} km..{other.outer} km"',
            ]
        )
        operands = [mine, random.choice([written, "?zone"])]
        if relation != "WITHIN":
            random.shuffle(operands)
        bind = f"BIND ({written} AS ?zone)" * ("?zone" in operands)
        select = f"SELECT ?s FROM {name} {{ ?s ex:at ?o ?l {bind} FILTER (%s) }}"
        condition = compared(relation, *operands, limit)
        pairs = {(i,): (a, other) for i, a in enumerate(places)}
    check(db, random, (select, condition), lambda it: {k: rule(*v, it) for k, v in pairs.items()})


@pytest.mark.parametrize("seed", seeds(42))
def test_times_have_the_degrees_of_the_rule(data, seed):
    (db, stored), random = data, Random(seed)
    name, sign = random.choice([*GRAPHS]), SIGNS[seed % len(SIGNS)]
    times, other = [it for _, it in stored[name]], time(random)
    if random.random() < 0.35:
        select = f"SELECT ?s ?z FROM {name} {{ ?s ex:at ?o [] ?t . ?z ex:at ?p [] ?u FILTER (%s) }}"
        operands = ["?t", "?u"]
        pairs = {(i, j): (a, b) for i, a in enumerate(times) for j, b in enumerate(times)}
    else:
        unit, text = "" if GRAPHS[name] else " h", time_text(other, GRAPHS[name])
        written = f'BLUR("{text}", {other.inner}{unit}, {other.outer}{unit})'
        if random.random() < 0.5:
            written = f'"{text} ~ {other.inner}{unit or "t"}..{other.outer}{unit or "t"}"'
        order = random.choice([1, -1])
        select = f"SELECT ?s FROM {name} {{ ?s ex:at ?o [] ?t FILTER (%s) }}"
        operands = ["?t", written][::order]
        pairs = {(i,): (a, other)[::order] for i, a in enumerate(times)}

    def expected(certainly):
        return {key: reference.of_times(sign, *it, certainly) for key, it in pairs.items()}

    check(db, random, (select, f" {sign} ".join(operands)), expected)


@pytest.mark.parametrize("name", GRAPHS)
def test_new_constants_share_a_plan_and_get_their_own_degrees(data, name, monkeypatch):
    (db, stored), is_flat = data, GRAPHS[name]
    scale, compiled = 100 if is_flat else 1, []

    def noting(request, *arguments, **options):
        compiled.append(request)
        return compile_query(request, *arguments, **options)

    monkeypatch.setattr(plan_cache, "compile_query", noting)
    for step in range(1, 6):
        centre, limit = Vague((10 + step * scale / 2, 60 + 2 * scale) * 2), 100 + 5 * step
        period = Vague((10 * step, 10 * step + 30))
        query = f"""SELECT ?s FROM {name} {{ ?s ex:at ?o ?l ?t FILTER (
            DISTANCE(?l, "{place_text(centre)}") < {limit} km
            && ?t AT "{time_text(period, is_flat)}") }} WITH 0.1"""
        degrees = (
            min(
                reference.of_places("<", at, centre, False, is_flat, limit),
                reference.of_times("AT", when, period, False),
            )
            for at, when in stored[name]
        )
        wanted = {i: it for i, it in enumerate(degrees) if it >= 0.1 - 1e-12}
        assert min(wanted.values()) < 1
        found = {number(row["s"]): row.degree for row in db.query(query)}
        assert found == pytest.approx(wanted, abs=1e-5), query
    assert len(compiled) == 1


@pytest.mark.parametrize("seed", seeds(12))
def test_as_of_has_the_degree_of_at(data, seed):
    (db, stored), random = data, Random(seed)
    name, moment = random.choice([*GRAPHS]), time(random)
    unit, text = "" if GRAPHS[name] else " h", time_text(moment, GRAPHS[name])
    written = f'BLUR("{text}", {moment.inner}{unit}, {moment.outer}{unit})'
    if seed % 2:
        written, moment = f'"{text}"', Vague(moment.extent)
    threshold = random.choice([None, 0.2, 0.7])
    step = random.choice(["ex:at", "ex:at+", "(ex:at|ex:none)/ex:none?"])
    query = f"SELECT ?s FROM {name} {{ ?s {step} ?o }} AS OF {written}"
    rows = ask(db, query + f" WITH {threshold}" * bool(threshold), random.choice(WAYS))
    least = threshold or (1 if seed % 2 else 1e-9)
    degrees = (reference.of_times("AT", it, moment, False) for _, it in stored[name])
    wanted = {i: it for i, it in enumerate(degrees) if it >= least - 1e-12}
    found = {number(row["s"]): row.degree for row in rows}
    assert found == pytest.approx(wanted, abs=1e-9), query
