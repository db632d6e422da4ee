"""Values for the place and time that a statement or a vertex holds in its own properties."""

from dataclasses import dataclass, field

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import FALSE, NULL, case, infix, plus, prop
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.compiler.plan import Decoder
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.blurs import MARK
from fst_neo4j.model.places import PLANAR, PLANAR_IRI
from fst_neo4j.model.terms import Literal
from fst_neo4j.schema import storage
from fst_neo4j.schema.blur_bounds import SHARP, Blurs
from fst_neo4j.schema.profiles import TermProfile
from fst_neo4j.schema.storage import PLACE_PROPERTIES


@dataclass(frozen=True, eq=False)
class PlaceOf(Value):
    crs: str = field(kw_only=True)

    @property
    def form(self) -> object:
        return PlaceOf, self.crs

    @property
    def witness(self) -> Expression:
        return prop(self.carrier, storage.PLACE)

    @property
    def distinct_key(self) -> Expression:
        return self.witness

    @property
    def text(self) -> Expression:
        is_planar = self.crs == PLANAR
        return plus(tree.Constant(f"<{PLANAR_IRI}> "), self.witness) if is_planar else self.witness

    def facet(self, name: str) -> Expression:
        if name == storage.DATATYPE:
            is_blurred = infix(self.witness, "CONTAINS", MARK) if self.profile.blurs else FALSE
            return case(
                (is_blurred, tree.Constant(voc.BLURRED_PLACE)), default=tree.Constant(voc.WKT)
            )
        is_held = name in PLACE_PROPERTIES and (
            self.profile.shapes or name not in storage.BOX_PROPERTIES
        )
        return prop(self.carrier, name) if is_held else NULL

    def exported(self) -> tuple[Expression, Decoder]:
        return self.text, lambda text: Literal(text, voc.BLURRED_PLACE if MARK in text else voc.WKT)


@dataclass(frozen=True, eq=False)
class TimeOf(Value):
    reach: int = field(kw_only=True)
    """None of the times is longer. With 0, all are instants."""

    @property
    def witness(self) -> Expression:
        return prop(self.carrier, storage.TIME)

    @property
    def distinct_key(self) -> Expression:
        return self.witness

    @property
    def text(self) -> Expression:
        return self.witness

    def facet(self, name: str) -> Expression:
        if name == storage.DATATYPE:
            return tree.Constant(voc.INTERVAL)
        if name == storage.TIME:
            return self.witness
        # Reading a date-time is slow, and Neo4j reads the same property only once.
        name = storage.START if name == storage.END and not self.reach else name
        return prop(self.carrier, name) if name in storage.INSTANT_PROPERTIES else NULL

    def exported(self) -> tuple[Expression, Decoder]:
        return self.text, lambda text: Literal(text, voc.INTERVAL)


def place_of(holder: Expression, crs: str, *, shapes: bool, blurs: Blurs = SHARP) -> Value:
    profile = TermProfile(frozenset({Kind.PLACE}), shapes=shapes, blurs=blurs.of_places)
    return PlaceOf(holder, profile, True, crs=crs)


def time_of(statement: Expression, axes: frozenset[str], reach: int, blurs: Blurs) -> Value:
    profile = TermProfile(frozenset({Kind.TIME}), dimensions=axes, blurs=blurs.of_times)
    return TimeOf(statement, profile, True, reach=reach)


def is_instant(time: Value) -> bool:
    """Whether it is sure to end when it starts."""
    return not time.reach if isinstance(time, TimeOf) else time.kinds == {Kind.DATE_TIME}
