"""Reads a quantity: a number, a space and a unit."""

import re
from decimal import Decimal

from fst_neo4j.model.quantities import Quantity
from fst_neo4j.model.units import find_unit
from fst_neo4j.model.vocabulary import QUANTITY

_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?) (\S{1,40})", re.ASCII)


def parse_quantity(text: str) -> Quantity | None:
    found = _QUANTITY.fullmatch(text)
    if found and len(found[1]) <= 100 and find_unit(found[2]):
        return Quantity(Decimal(found[1]), found[2])
    return None


def typed_quantity(text: str, datatype: str) -> Quantity | None:
    """The value of a literal, if its datatype is one of quantities and allows the text."""
    return parse_quantity(text) if datatype == QUANTITY else None
