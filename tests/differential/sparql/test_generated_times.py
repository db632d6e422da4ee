"""Random expressions on the times of statements, against Python's `datetime`."""

import random
import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

import pytest

from fst_neo4j import Interval
from fst_neo4j.model.vocabulary import INTERVAL
from tests.support.seeds import seeds
from tests.support.sparql import ask

TICK = timedelta(microseconds=1)
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
NEVER, ALWAYS = datetime(1, 1, 1, tzinfo=UTC), datetime(9999, 1, 1, tzinfo=UTC)


class Span(NamedTuple):
    """NEVER and ALWAYS are the open ends."""

    start: datetime
    end: datetime

    @property
    def stop(self):
        runs_on = self.end.microsecond == 999_999 and self.start != self.end
        return self.end + TICK * runs_on


def at(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def until(start, following):
    return Span(at(start), at(following) - TICK)


TIMES = {
    "2019-04-25": until("2019-04-25", "2019-04-26"),
    "2019-04-26/2019-04": until("2019-04-26", "2019-05-01"),
    "2019": until("2019-01-01", "2020-01-01"),
    "2020-02": until("2020-02-01", "2020-03-01"),
    "2019-04-25T06:00Z/2019-04-25T08:00Z": Span(at("2019-04-25T06:00"), at("2019-04-25T08:00")),
    "2019-04-25T08:00Z": Span(at("2019-04-25T08:00"), at("2019-04-25T08:00")),
    "1969-12-28T23:59:59.25Z": Span(at("1969-12-28T23:59:59.25"), at("1969-12-28T23:59:59.25")),
    "2019-12-30T12:00:01Z/..": Span(at("2019-12-30T12:00:01"), ALWAYS),
    "../2019-04-24": Span(NEVER, at("2019-04-25") - TICK),
}
LENGTHS = {
    "72 h": timedelta(hours=72),
    "1 d": timedelta(days=1),
    "-1.5 min": timedelta(seconds=-90),
    '"PT0.75S"^^xsd:dayTimeDuration': timedelta(seconds=0.75),
    '"P365D"^^xsd:duration': timedelta(days=365),
}
# Each gives ?x and ?y every time: natively, as literals, and as texts that Python must read.
SOURCES = {
    "statements": "[] ex:held [] [] ?x . [] ex:held [] [] ?y",
    "literals": "[] ex:literal ?x . [] ex:held [] [] ?y",
    "texts": """[] ex:text ?a . [] ex:text ?b BIND (INTERVAL(?a, ?a) AS ?x)
                BIND (OVERLAP(?b, ?b) AS ?y)""",
}


def span(start, end):
    return Span(start, end) if start <= end and (start, end) != (NEVER, ALWAYS) else None


def shifted(time, by):
    return Span(*(it if it in (NEVER, ALWAYS) else it + by for it in time))


def start(time):
    return None if time.start == NEVER else time.start


def gap(a, b):
    first, second = sorted((a, b))
    return timedelta() if second.start <= first.end + TICK else second.start - first.stop


def period(name, time):
    if not (first := start(time)):
        return None
    first = first.replace(second=0, microsecond=0)
    day = first.replace(hour=0, minute=0)
    if months := {"year": 12, "quarter": 3, "month": 1}.get(name):
        month = (first.month - 1) // months * months
        following = day.replace(first.year + (month + months) // 12, (month + months) % 12 + 1, 1)
        return Span(day.replace(month=month + 1, day=1), following - TICK)
    starts = {"week": day - timedelta(first.weekday()), "day": day, "hour": first.replace(minute=0)}
    first = starts.get(name, first)
    return Span(first, first + timedelta(**{name + "s": 1}) - TICK)


def field(name):
    return lambda time: start(time) and getattr(time.start, name)


PERIODS = ("year", "quarter", "month", "week", "day", "hour", "minute")
# For the sort of a result: the text of each expression, the sorts of its parts, and its meaning.
FORMS = {
    "time": [
        ("({} + {})", "time amount", shifted),
        ("({} - {})", "time amount", lambda time, by: shifted(time, -by)),
        ("OVERLAP({}, {})", "time time", lambda a, b: span(max(a[0], b[0]), min(a[1], b[1]))),
        ("INTERVAL({}, {})", "time time", lambda a, b: span(a.start, b.end)),
        ("INTERVAL({}, {})", "instant instant", span),
        *((f'PERIOD({{}}, "{it}")', "time", lambda t, it=it: period(it, t)) for it in PERIODS),
    ],
    "instant": [
        ("START({})", "time", start),
        ("END({})", "time", lambda time: None if time.end == ALWAYS else time.end),
        ("({} + {})", "instant amount", lambda a, b: a + b),
        ("({} - {})", "instant amount", lambda a, b: a - b),
    ],
    "length": [
        ("DURATION({})", "time", lambda t: None if {NEVER, ALWAYS} & {*t} else t.stop - t.start),
        ("GAP({}, {})", "time time", gap),
        ("({} - {})", "time time", lambda a, b: start(a) and start(b) and a.start - b.start),
        ("({} - {})", "instant instant", lambda a, b: a - b),
        ("({} + {})", "length length", lambda a, b: a + b),
        ("({} * 3)", "length", lambda a: a * 3),
        ("ABS({})", "length", abs),
        ("(-{})", "length", lambda a: -a),
    ],
    "other": [
        ("YEAR({})", "time", field("year")),
        ("MONTH({})", "time", field("month")),
        ("DAY({})", "time", field("day")),
        ("HOURS({})", "instant", lambda a: a.hour),
        ("({} < {})", "length amount", lambda a, b: a < b),
        ("({} >= {})", "amount length", lambda a, b: a >= b),
        ("({} = {})", "length amount", lambda a, b: a == b),
        ("({} / 1 ms)", "length", lambda a: Decimal(a // TICK) / 1000),
        ("({} DURING {})", "time time", lambda a, b: b.start <= a.start and a.end <= b.end),
    ],
}


@pytest.fixture(scope="module")
def database(shared_db):
    facts = (
        f'ex:s{i} ex:held ex:o [] "{it}" ; ex:literal "{it}"^^fst:interval ; ex:text "{it}" .'
        for i, it in enumerate(TIMES)
    )
    shared_db.update(f"INSERT DATA {{ {' '.join(facts)} }}")
    return shared_db


def expression(chance, sort, depth):
    """Its text, and the function that gives its value for the variables' times."""
    if sort == "amount" and chance.random() < 0.6:
        text = chance.choice(list(LENGTHS))
        return text, lambda _: LENGTHS[text]
    if sort == "time" and chance.random() < 1 - depth / 3:
        name = chance.choice("xy")
        return f"?{name}", lambda row: row[name]
    forms = FORMS["length" if sort == "amount" else sort]
    text, sorts, meaning = chance.choice(forms if depth > 0 else forms[:2])
    texts, parts = zip(*(expression(chance, it, depth - 1) for it in sorts.split()), strict=True)

    def value(row):
        values = [part(row) for part in parts]
        return None if None in values else meaning(*values)

    return text.format(*texts), value


def plain(value):
    if isinstance(value, Interval):
        ends = zip((value.start, value.end), (NEVER, ALWAYS), strict=True)
        return Span(*(unknown if it is None else EPOCH + it * TICK for it, unknown in ends))
    if text := getattr(value, "lexical", None):
        parts = re.fullmatch(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?", text)
        days, hours, minutes, seconds = (Decimal(it or 0) for it in parts.groups()[1:])
        assert hours < 24 and minutes < 60 and seconds < 60
        seconds += ((days * 24 + hours) * 60 + minutes) * 60
        return int(seconds * 10**6) * TICK * (-1 if parts[1] else 1)
    return value


@pytest.mark.parametrize("seed", seeds(12))
def test_expressions(database, seed):
    chance = random.Random(seed)
    source = ("statements", "statements", "literals", "texts")[seed % 4]
    parts = [expression(chance, sort, chance.choice((1, 2))) for sort in (*FORMS, "time", "other")]
    columns = " ".join(
        f"({text} AS ?r{i}) (STR(?r{i}) AS ?s{i})" for i, (text, _) in enumerate(parts)
    )
    way = "safe mode" if seed % 3 == 0 else "optimised"
    rows = ask(database, f"SELECT ?x ?y {columns} {{ {SOURCES[source]} }}", way)
    assert len(rows) == len(TIMES) ** 2
    for row in rows:
        times = {name: TIMES[row.terms[name].lexical] for name in "xy"}
        for index, (text, value) in enumerate(parts):
            term, where = row.terms[f"r{index}"], f"{text} for {row['x']} and {row['y']}"
            assert plain(row[f"r{index}"]) == value(times), where
            assert row[f"s{index}"] == (term and term.lexical), where
            assert not term or term.datatype != INTERVAL or str(row[f"r{index}"]) == term.lexical


@pytest.mark.parametrize(
    "form", [it for forms in FORMS.values() for it in forms], ids=lambda it: it[0]
)
def test_the_times_of_statements_need_no_client_step(database, form):
    text, sorts, _ = form
    given = {"time": "?x", "instant": "START(?y)", "length": "DURATION(?y)", "amount": "3 d"}
    written = text.format(*(given[it] for it in sorts.split()))
    plan = database.explain(f"SELECT ({written} AS ?r) {{ {SOURCES['statements']} }}")
    assert bool(plan.client_steps) == ("* 3" in text)
