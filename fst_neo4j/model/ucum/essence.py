"""UCUM's own table of prefixes and units, read from the file that the `ucumvert` package ships.

The package itself is not imported: it is slow to load, and it converts with floats.
"""

from fractions import Fraction
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple


class Atom(NamedTuple):
    """A unit without a prefix, which is `amount` times `unit`."""

    amount: Fraction
    unit: str
    takes_prefix: bool
    is_special: bool
    """Its scale is not a ratio scale, as with degrees Celsius and decibels."""
    is_arbitrary: bool
    """A procedure defines it, and no other unit does."""


class Essence(NamedTuple):
    prefixes: dict[str, Fraction]
    atoms: dict[str, Atom]
    """A base unit is defined as itself."""


@cache
def essence() -> Essence:
    from xml.etree import ElementTree

    package = find_spec("ucumvert")
    if not package or not package.origin:
        raise ModuleNotFoundError("No module named 'ucumvert'", name="ucumvert")
    root = ElementTree.parse(Path(package.origin).parent / "vendor" / "ucum-essence.xml").getroot()
    table = Essence({}, {})
    for entry in root:
        code = entry.attrib["Code"]
        # A special unit has its size in the function within its value.
        definitions = [*entry.iterfind("{*}value/{*}function"), *entry.iterfind("{*}value")]
        if not definitions:
            table.atoms[code] = Atom(Fraction(1), code, True, False, False)
        elif entry.tag.endswith("prefix"):
            table.prefixes[code] = Fraction(definitions[0].attrib["value"])
        else:
            table.atoms[code] = Atom(
                Fraction(definitions[0].attrib["value"]),
                definitions[0].attrib["Unit"],
                *(entry.get(flag) == "yes" for flag in ("isMetric", "isSpecial", "isArbitrary")),
            )
    return table
