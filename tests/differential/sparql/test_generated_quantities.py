"""Random arithmetic on quantities, against exact fractions of SI units."""

import operator
import random
from fractions import Fraction
from typing import NamedTuple

import pytest

from fst_neo4j import Quantity
from tests.support.seeds import seeds
from tests.support.sparql import ask

# Each unit's size, and its powers of the metre, the kilogram and the second.
UNITS = {
    "m": (1, (1, 0, 0)),
    "km": (1000, (1, 0, 0)),
    "mi": (Fraction("1609.344"), (1, 0, 0)),
    "g": (Fraction(1, 1000), (0, 1, 0)),
    "lb": (Fraction("0.45359237"), (0, 1, 0)),
    "min": (60, (0, 0, 1)),
    "h": (3600, (0, 0, 1)),
    "kn": (Fraction(1852, 3600), (1, 0, -1)),
    "ha": (10_000, (2, 0, 0)),
}
STORED = ("1.1 km", "500 m", "3 mi", "250 g", "7 lb", "2 h", "45 min", "30 kn", "4 ha")
SIGNS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


class Measured(NamedTuple):
    amount: Fraction
    powers: tuple


def measured(text):
    magnitude, unit = text.split()
    return Measured(Fraction(magnitude) * UNITS[unit][0], UNITS[unit][1])


def computed(sign, a, b):
    if sign in "+-":
        return Measured(SIGNS[sign](a[0], b[0]), a[1]) if a.powers == b.powers else None
    powers = map(SIGNS["+" if sign == "*" else "-"], a.powers, b.powers)
    return Measured(SIGNS[sign](a.amount, b.amount), tuple(powers))


def operand(chance, variable):
    """A quantity, or a bare number that remembers a unit."""
    text = chance.choice((f"?{variable}", f"?{variable}", chance.choice(STORED)))
    form, factor = chance.choice(
        [("{}", 1), ("{}", 1), ("(2 * {})", 2), ("({} / 4)", 0.25), ("({} * 0.5e0)", 0.5)]
    )

    def value(row):
        amount, powers = measured(row[variable] if text[0] == "?" else text)
        return Measured(amount * Fraction(factor), powers)

    return form.format(text), value, factor == 1


def si_unit(powers):
    return ".".join(
        f"{base}{power}" for base, power in zip(("m", "kg", "s"), powers, strict=True) if power
    )


@pytest.fixture(scope="module")
def database(shared_db):
    shared_db.update(f"INSERT DATA {{ ex:s ex:has {', '.join(STORED)} }}")
    return shared_db


@pytest.mark.parametrize("seed", seeds(12))
def test_arithmetic_and_comparison(database, seed):
    chance, sign = random.Random(seed), "+-*/"[seed % 4]
    (left, first, is_whole), (right, second, is_other_whole) = (operand(chance, it) for it in "xy")
    is_quantity = is_whole or is_other_whole
    rows = ask(
        database,
        f"""SELECT ?x ?y ?r (?a < ?b AS ?less) (?r * 1 K AS ?recalled) {{
              {{ SELECT ?x ({left} AS ?a) {{ ex:s ex:has ?x }} }}
              ex:s ex:has ?y BIND ({right} AS ?b) BIND (?a {sign} ?b AS ?r) }}""",
        "safe mode" if seed % 3 == 0 else "optimised",
    )
    assert len(rows) == len(STORED) ** 2
    for row in rows:
        given = {it: str(row[it]) for it in "xy"}
        a, b, where = first(given), second(given), f"{left} {sign} {right} for {given}"
        meant = computed(sign, a, b)
        if a.powers == b.powers:
            assert row["less"] == (a.amount < b.amount), where
        elif is_quantity:
            assert row["less"] is None, where
        if meant is None:
            assert (row["r"] is None) == is_quantity, where
        elif not any(meant.powers):
            assert float(row["r"]) == pytest.approx(meant.amount, rel=1e-12), where
        else:
            assert isinstance(row["r"], Quantity) == is_quantity, where
            found = row["recalled"].magnitude_in(si_unit(meant.powers) + ".K")
            assert float(found) == pytest.approx(meant.amount, rel=1e-12), where
