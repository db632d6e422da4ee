"""Reads a quantity: a number, a space and a unit."""

import re
from decimal import Decimal

from fst_neo4j.literals.quantity_datatypes import QUANTITY_DATATYPES, allows
from fst_neo4j.model.quantities import Quantity
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.units import find_unit
from fst_neo4j.model.vocabulary import QUANTITY, STRING

_DECIMAL = r"[+-]?(?:\d++\.?\d*+|\.\d++)"
_BARE = re.compile(rf"({_DECIMAL}(?:[eE][+-]?\d{{1,2}})?) (\S{{1,40}})", re.ASCII)
_TYPED = re.compile(rf"({_DECIMAL}(?:[eE][+-]?0*\d{{1,3}})?)(?: +(\S+))?", re.ASCII)
_LONGEST_NUMBER = 1000
# The store compares floats, in which anything beyond these would be zero or infinite.
_SMALLEST, _LARGEST = 1e-300, 1e300


def parse_quantity(text: str) -> Quantity | None:
    """A text without a datatype, which may have only an everyday unit."""
    found = _BARE.fullmatch(text)
    if found and len(found[1]) <= 100 and find_unit(found[2]):
        return Quantity(Decimal(found[1]), found[2])
    return None


def spelled_quantity(term: Term | None) -> Literal | None:
    """The quantity that a plain text such as "60 kg" spells."""
    if isinstance(term, Literal) and term.datatype == STRING and parse_quantity(term.lexical):
        return Literal(term.lexical, QUANTITY)
    return None


def typed_quantity(text: str, datatype: str) -> Quantity | None:
    """The value of a literal, if its datatype is one of quantities and allows the text."""
    found = _TYPED.fullmatch(text) if datatype in QUANTITY_DATATYPES else None
    if not found or len(found[1]) > _LONGEST_NUMBER:
        return None
    quantity = Quantity(Decimal(found[1]), found[2] or "1")
    try:
        return quantity if allows(datatype, quantity.unit) and _is_in_range(quantity) else None
    except ValueError:
        return None


def _is_in_range(quantity: Quantity) -> bool:
    # A unit's factor has at most 100 digits, so most quantities are spared the arithmetic.
    if abs(quantity.magnitude.adjusted()) < 100:
        return True
    sizes = (quantity.magnitude.copy_abs(), abs(quantity.amount))
    return all(not size or _SMALLEST <= size <= _LARGEST for size in sizes)
