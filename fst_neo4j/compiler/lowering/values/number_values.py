"""Values for the numbers that Cypher has no type for: exact decimals, degrees and measures."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    NULL,
    TRUE,
    call,
    case,
    infix,
    item,
    let,
    list_of,
    plus,
    times,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.compiler.lowering.values.facets import Ratio, Record, Value, native, scaled
from fst_neo4j.compiler.plan import Decoder
from fst_neo4j.functions.numbers import QUOTIENT_PLACES, as_decimal
from fst_neo4j.literals.meanings import EXACT_NUMBERS, NUMBERS, Kind, double_text, from_python
from fst_neo4j.model import degrees
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.quantities import Quantity
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.units import known_unit
from fst_neo4j.schema import storage
from fst_neo4j.schema.profiles import TermProfile, any_term_of


@dataclass(frozen=True, eq=False)
class Rational(Value):
    """A computed decimal, as [numerator, denominator, whether it is an `xsd:integer`].

    Integer arithmetic is exact or throws, and after a throw the query runs again with client steps.
    """

    unit: int | None = None
    """The denominator, if it is the same power of ten in all rows."""

    @property
    def form(self) -> object:
        return Rational, self.unit

    @property
    def witness(self) -> Expression:
        return item(self.carrier, 0)

    @property
    def _is_integer(self) -> Expression:
        return item(self.carrier, 2) if Kind.INTEGER in self.kinds else FALSE

    @property
    def kind(self) -> Expression:
        return case((self._is_integer, "integer"), default="decimal")

    def ratio(self) -> Ratio:
        return self.witness, self.unit or item(self.carrier, 1)

    @property
    def text(self) -> Expression:
        numerator, denominator = self.ratio()
        whole = call("toString", infix(numerator, "/", denominator))
        return case((self._is_integer, whole), default=decimal_text(numerator, denominator))

    def facet(self, name: str) -> Expression:
        if name == storage.DATATYPE:
            return case(
                (self._is_integer, tree.Constant(voc.INTEGER)), default=tree.Constant(voc.DECIMAL)
            )
        numerator, denominator = self.ratio()
        return (
            infix(call("toFloat", numerator), "/", denominator) if name == storage.VALUE else NULL
        )

    def exported(self) -> tuple[Expression, Decoder]:
        return when(self.bound, self.carrier), rational_term


def exact(ratio: Ratio, is_integer: Expression) -> Value:
    """Where `is_integer` holds, the term is an `xsd:integer` and the ratio a whole number."""
    numerator, denominator = ratio
    if is_integer == TRUE or numerator == NULL:
        return native(
            Kind.INTEGER, numerator if denominator == 1 else infix(numerator, "/", denominator)
        )
    kinds = frozenset({Kind.DECIMAL}) if is_integer == FALSE else EXACT_NUMBERS
    unit = denominator if isinstance(denominator, int) else None
    profile = replace(any_term_of(kinds), long=False)
    return Rational(list_of(numerator, denominator, is_integer), profile, True, unit)


def rational_term(parts: list[Any]) -> Term:
    number = Fraction(parts[0], parts[1])
    return from_python(int(number) if parts[2] else as_decimal(number))


def decimal_text(numerator: Expression, denominator: int | Expression) -> Expression:
    """The canonical lexical form of a ratio, by long division where it may not end."""
    size = call("abs", numerator)
    rest = infix(size, "%", denominator)
    if isinstance(denominator, int):
        digits = call("substring", call("toString", plus(denominator, rest)), 1)
    else:
        state, place = Name("state"), Name("place")
        carried = times(item(state, 1), 10)
        step = list_of(
            plus(item(state, 0), call("toString", infix(carried, "/", denominator))),
            infix(carried, "%", denominator),
        )
        places = call("range", 1, QUOTIENT_PLACES)
        division = tree.Reduce(state, list_of("", rest), place, places, step)
        digits = call("toString", item(division, 0))
    return plus(
        case((infix(numerator, "<", 0), "-"), default=""),
        call("toString", infix(size, "/", denominator)),
        ".",
        let(
            digits,
            lambda it: plus(
                call("left", plus(it, "0"), 1), call("rtrim", call("substring", it, 1), "0")
            ),
            "digits",
        ),
    )


@dataclass(frozen=True, eq=False)
class Degree(Value):
    """An `xsd:decimal` of twelve places, held as the nearest float."""

    @property
    def distinct_key(self) -> Expression:
        return self.carrier

    def ratio(self) -> Ratio:
        return scaled(self.carrier, degrees.PLACES)

    @property
    def text(self) -> Expression:
        return decimal_text(*self.ratio())

    def facet(self, name: str) -> Expression:
        return {storage.VALUE: self.carrier, storage.DATATYPE: tree.Constant(voc.DECIMAL)}.get(
            name, NULL
        )

    def exported(self) -> tuple[Expression, Decoder]:
        return self.carrier, degrees.degree_literal


def degree(number: Expression, *, optional: bool = False) -> Value:
    """The number must already be rounded as degrees are."""
    return Degree(number, TermProfile(frozenset({Kind.DECIMAL}), 1, degrees.PLACES), optional)


def rounded(number: Expression) -> Expression:
    return NULL if number == NULL else call("round", number, degrees.PLACES)


@dataclass(frozen=True, eq=False)
class Measure(Value):
    """A quantity that Neo4j measured: `carrier` times `factor`, in `unit`."""

    unit: str = field(kw_only=True)
    factor: float = field(default=1.0, kw_only=True)

    @property
    def form(self) -> object:
        return Measure, self.unit, self.factor

    @property
    def text(self) -> Expression:
        return plus(call("toString", self.facet(storage.MAGNITUDE)), tree.Constant(" " + self.unit))

    def facet(self, name: str) -> Expression:
        one = Quantity(Decimal(1), self.unit)
        magnitude = times(self.carrier, self.factor)
        return {
            storage.MAGNITUDE: magnitude,
            storage.VALUE: times(magnitude, float(one.amount)),
            storage.DIMENSION: tree.Constant(one.dimension),
            storage.DATATYPE: tree.Constant(voc.QUANTITY),
        }.get(name, NULL)

    def exported(self) -> tuple[Expression, Decoder]:
        return self.facet(storage.MAGNITUDE), lambda it: Literal(
            f"{double_text(it)} {self.unit}", voc.QUANTITY
        )


def measure(number: Expression, unit: str, factor: float = 1.0) -> Value:
    dimensions = frozenset({known_unit(unit).dimension})
    profile = TermProfile(frozenset({Kind.QUANTITY}), dimensions=dimensions)
    return Measure(number, profile, True, unit=unit, factor=factor)


@dataclass(frozen=True, eq=False)
class Remembering(Record):
    """A double that remembers the same unit in every row."""

    unit: str = field(kw_only=True)

    @property
    def form(self) -> object:
        return Remembering, self.unit

    def as_record(self) -> Record:
        return Record(self.carrier, self.profile, self.optional)


def as_float(value: Value) -> Expression:
    """A number's nearest float, or a quantity's magnitude. Null for any other term."""
    return case(
        (value.is_kind(*NUMBERS), call("toFloat", value.facet(storage.VALUE))),
        (value.is_kind(Kind.QUANTITY), value.facet(storage.MAGNITUDE)),
    )
