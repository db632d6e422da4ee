"""Values for `xsd:float`s, which Cypher holds as doubles, and for sums that may be of nothing."""

from dataclasses import dataclass, replace

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    NULL,
    all_of,
    call,
    case,
    coalesce,
    force_retry,
    infix,
    is_not_null,
    item,
    let,
    negation,
    plus,
    times,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Native, Ratio, Value, native
from fst_neo4j.compiler.plan import Decoder
from fst_neo4j.functions.numbers import number_literal
from fst_neo4j.literals.meanings import Kind, from_python
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.schema import storage
from fst_neo4j.schema.profiles import TermProfile

INEXACT = frozenset({Kind.FLOAT, Kind.DOUBLE})

_SPLITTER = float(2**29 + 1)
_LEAST_NORMAL, _NEARLY_MOST = 1.2e-38, 3.4e38
_MOST_DIGITS = 10


def _in_24_bits(number: Expression) -> Expression:
    """Veltkamp's splitting, which rounds as IEEE 754 does."""
    spread = times(number, _SPLITTER)
    return infix(spread, "-", infix(spread, "-", number))


def to_single(number: Expression) -> Expression:
    """The nearest `xsd:float`. One that is subnormal or not finite is left to safe mode."""

    def rounded(it: Expression) -> Expression:
        size = call("abs", it)
        is_normal = all_of(infix(size, ">", _LEAST_NORMAL), infix(size, "<", _NEARLY_MOST))
        return case(
            (is_normal, _in_24_bits(it)),
            (infix(size, "=", 0), it),
            (is_not_null(it), force_retry(it)),
        )

    return let(number, rounded, "number")


@dataclass(frozen=True, eq=False)
class Single(Native):
    """A computed `xsd:float`, as `to_single` gives it."""

    @property
    def distinct_key(self) -> Expression:
        return call("toString", self.carrier)

    @property
    def text(self) -> Expression:
        return call("toString", let(self.carrier, _shortest, "single"))

    def facet(self, name: str) -> Expression:
        return tree.Constant(voc.FLOAT) if name == storage.DATATYPE else super().facet(name)

    def exported(self) -> tuple[Expression, Decoder]:
        return self.carrier, lambda it: number_literal(Kind.FLOAT, it)


def _shortest(number: Expression) -> Expression:
    """The double with the fewest digits that reads back as the same `xsd:float`."""
    count, last, each = map(Name, ("digits", "last", "each"))
    first = call("toInteger", call("floor", call("log10", call("abs", number))))
    places = tree.Comprehension(
        count, call("range", 0, _MOST_DIGITS - 1), result=infix(first, "-", count)
    )
    # Only a positive power of ten is exact, which a tie needs.
    power = infix(10, "^", call("abs", last))
    moved = case((infix(last, "<", 0), times(number, power)), default=infix(number, "/", power))
    digits = call("toString", call("toInteger", call("round", moved, 0, "HALF_EVEN")))
    shorter = call("toFloat", plus(digits, "E", call("toString", last)))
    fitting = tree.Comprehension(
        each,
        tree.Comprehension(last, places, result=shorter),
        infix(_in_24_bits(each), "=", number),
    )
    return coalesce(when(infix(call("abs", number), ">", 0), item(fitting, 0)), number)


def inexact(kind: Kind, number: Expression) -> Value:
    """For a number that already has that kind's precision."""
    if kind is Kind.DOUBLE or number == NULL:
        return native(kind, number)
    return Single(number, TermProfile(frozenset({kind})), True)


@dataclass(frozen=True, eq=False)
class Total(Value):
    """A sum or mean of floats or of doubles. That of none is the integer 0, in Cypher too."""

    @property
    def form(self) -> object:
        return Total, self.kinds

    @property
    def _of_none(self) -> Expression:
        return tree.Postfix(self.carrier, "IS :: INTEGER NOT NULL")

    @property
    def _of_some(self) -> Value:
        return inexact(min(self.kinds & INEXACT), self.carrier)

    @property
    def kind(self) -> Expression:
        return case((self._of_none, "integer"), default=self._of_some.kind)

    @property
    def text(self) -> Expression:
        return case((self._of_none, "0"), default=self._of_some.text)

    def facet(self, name: str) -> Expression:
        own = self._of_some.facet(name)
        if name == storage.DATATYPE:
            return case((self._of_none, tree.Constant(voc.INTEGER)), default=own)
        return own

    def ratio(self) -> Ratio:
        return when(self._of_none, 0), 1

    def exported(self) -> tuple[Expression, Decoder]:
        _, decoder = self._of_some.exported()
        return self.carrier, lambda it: from_python(it) if isinstance(it, int) else decoder(it)

    def unless_empty(self) -> Value:
        """As a value of one kind. The total of nothing is left to safe mode."""
        number = case((negation(self._of_none), self.carrier), default=force_retry(self.carrier))
        return replace(self._of_some, carrier=number)


def total(kind: Kind, number: Expression) -> Value:
    if number == NULL:
        return UNBOUND
    return Total(number, TermProfile(frozenset({Kind.INTEGER, kind}), digits=1), True)
