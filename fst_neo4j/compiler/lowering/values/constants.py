"""The values that the query itself spells."""

from dataclasses import dataclass, field, replace
from typing import Any

from fst_neo4j.compiler.algebra import expressions as algebra
from fst_neo4j.compiler.cypher.build import NULL, TRUE, call
from fst_neo4j.compiler.cypher.tree import Expression, Parameter
from fst_neo4j.compiler.lowering.values.facets import Ratio, Value, native
from fst_neo4j.compiler.plan import Decoder
from fst_neo4j.literals.meanings import EXACT_NUMBERS, Kind, from_python
from fst_neo4j.model.bare_numbers import BareNumber, remembering
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.units import known_unit
from fst_neo4j.schema import storage
from fst_neo4j.schema.keys import encode
from fst_neo4j.schema.profiles import TermProfile
from fst_neo4j.schema.records import term_record


@dataclass(frozen=True, eq=False)
class Constant(Value):
    """A term known while compiling. Each facet is a parameter, so Neo4j reuses its plan."""

    term: Term = field(kw_only=True)
    record: dict[str, Any] = field(kw_only=True)
    _parameters: dict[str, Expression] = field(default_factory=dict, kw_only=True)

    def parameter(self, name: str, value: Any) -> Expression:
        return self._parameters.setdefault(name, Parameter(name, value))

    @property
    def identity(self) -> Expression:
        return self.parameter("term", encode(self.term))

    @property
    def text(self) -> Expression:
        if isinstance(self.term, Literal):
            return self.parameter("text", self.term.lexical)
        return self.identity if Kind.IRI in self.kinds else NULL

    def facet(self, name: str) -> Expression:
        value = self.record.get(name)
        if value is None:
            return NULL
        if name == storage.POINT:
            return call(
                "point", self.parameter(name, dict(zip(("x", "y", "srid"), value, strict=True)))
            )
        parameter = self.parameter(name, value)
        is_instant = name in (storage.VALUE, storage.START, storage.END) and isinstance(value, str)
        return call("datetime", parameter) if is_instant else parameter

    def ratio(self) -> Ratio | None:
        scale = self.profile.scale
        if not self.kinds <= EXACT_NUMBERS or self.profile.digits + scale > 18:
            return None
        whole, _, fraction = self.record[storage.NAME].partition(".")
        sign, digits = "-" * whole.startswith("-"), whole.lstrip("+-0") + fraction[:scale]
        return self.parameter("number", int(sign + (digits or "0"))), 10**scale

    def exported(self) -> tuple[Expression, Decoder]:
        term = self.term if self.profile.remembers else remembering(self.term, None)
        return TRUE, lambda _: term

    def as_native(self) -> Value | None:
        """The same term as a value that can travel in a column of its own."""
        [kind] = self.kinds
        if kind in (Kind.IRI, Kind.STRING):
            return native(kind, self.text, optional=False)
        if (
            kind in (Kind.BOOLEAN, Kind.INTEGER)
            and from_python(self.record[storage.VALUE]) == self.term
        ):
            return native(kind, self.facet(storage.VALUE), optional=False)
        return None


@dataclass(frozen=True, eq=False)
class Argument(Value):
    """In a generic plan, an IRI that is known only when the plan runs. It is its own key."""

    @property
    def identity(self) -> Expression:
        return self.carrier

    def facet(self, name: str) -> Expression:
        return self.carrier if name == storage.KEY else NULL


def argument(parameter: algebra.Parameter) -> Argument:
    return Argument(Parameter("key", parameter), TermProfile(frozenset({Kind.IRI})))


def constant(term: Term, crs: str) -> Constant:
    record = term_record(term, crs)
    profile = TermProfile.of([record])
    if isinstance(term, BareNumber):
        dimensions = frozenset({known_unit(term.unit).dimension})
        profile = replace(profile, dimensions=dimensions, memory=frozenset({True}))
    return Constant(NULL, profile, term=term, record=record)
