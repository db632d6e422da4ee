"""What the samples say of a function must hold for all terms, or Cypher would misread a result."""

from itertools import product

import pytest

from fst_neo4j.functions import AGGREGATES, FUNCTIONS, Environment
from fst_neo4j.functions.varieties import outcomes, variety_of
from fst_neo4j.model.bare_numbers import BareNumber
from fst_neo4j.model.terms import Literal
from fst_neo4j.model.vocabulary import DECIMAL, DOUBLE, INTEGER, QUANTITY
from tests.differential.sparql.samples import FAMILIES

UNITS = ("km", "h", "Hz", "Cel", "ha", "%", "km/m", "kn.h", "[pH]", "[iU]")
TERMS = [
    *(it for name in ("mixed", "months", "intervals", "anything") for it in FAMILIES[name]),
    *(Literal(f"3 {it}", QUANTITY) for it in UNITS),
    *(BareNumber("4.0", datatype, unit=it) for it in UNITS[:6] for datatype in (DECIMAL, DOUBLE)),
]
SETTINGS = {
    "CONVERT": [Literal("m"), Literal("K")],
    "PERCENTILE": [Literal("0.3", DECIMAL)],
    "POW": [Literal("2", INTEGER), Literal("0.5", DECIMAL)],
}
SAMPLED = [it for it in FUNCTIONS.values() if it.by_kind and ":" not in it.name]


def check(function, arguments, settings):
    if (result := function.evaluate([*arguments, *settings], Environment())) is None:
        return
    found, known = variety_of(result), tuple(map(variety_of, arguments))
    assert found in outcomes(function, (*known, *settings), False), (arguments, result)
    vague = tuple(it._replace(dimension=None) if it.has_unit else it for it in known)
    assert {found, found._replace(dimension=None)} & outcomes(function, (*vague, *settings), False)


@pytest.mark.parametrize("function", SAMPLED, ids=lambda it: it.name)
def test_a_function_gives_no_other_variety(function):
    for settings in [[it] for it in SETTINGS.get(function.name, ())] or [[]]:
        for arguments in product(TERMS, repeat=function.least - function.settings):
            check(function, arguments, settings)


@pytest.mark.parametrize("name", [name for name, it in AGGREGATES.items() if it.by_kind])
def test_an_aggregate_gives_no_other_variety(name):
    for arguments in product(TERMS, repeat=2):
        check(AGGREGATES[name], arguments, SETTINGS.get(name, []))
