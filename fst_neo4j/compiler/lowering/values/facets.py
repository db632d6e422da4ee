"""How a SPARQL value is held in a Cypher row.

A value is not one Cypher expression but a way to get at its facets: its kind, identity, text and
native value. Nodes flow through the joins, and a facet is read only where something needs it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    NULL,
    TRUE,
    all_of,
    call,
    case,
    coalesce,
    infix,
    is_not_null,
    item,
    list_of,
    map_of,
    negation,
    plus,
    prop,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.plan import Decoder
from fst_neo4j.literals.meanings import (
    DATED,
    DURATIONS,
    EXACT_NUMBERS,
    LITERALS,
    NUMBERS,
    RESOURCES,
    STRINGS,
    Kind,
    from_python,
)
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.bare_numbers import remembering
from fst_neo4j.model.terms import Term
from fst_neo4j.schema import storage
from fst_neo4j.schema.keys import decode
from fst_neo4j.schema.profiles import TermProfile
from fst_neo4j.schema.storage import PLACE_PROPERTIES

Ratio = tuple[Expression, int | Expression]
"""An exact number as two integers. A denominator is positive."""

# A float holds any decimal of this many digits, and gives it back.
FLOAT_DIGITS = 15
# An `xsd:float` holds any integer of this many.
SINGLE_DIGITS = 7

_FACETS_OF_KIND: dict[Kind, tuple[str, ...]] = {
    **dict.fromkeys(NUMBERS | {Kind.BOOLEAN}, (storage.VALUE, storage.EXCESS)),
    **dict.fromkeys(
        (Kind.DATE, Kind.DATE_TIME), (storage.VALUE, storage.ZONED, storage.START, storage.END)
    ),
    Kind.QUANTITY: (storage.VALUE, storage.DIMENSION, storage.MAGNITUDE),
    **dict.fromkeys(
        DURATIONS, (storage.VALUE, storage.DIMENSION, storage.SECONDS, storage.NANOSECONDS)
    ),
    **dict.fromkeys((Kind.TIME_OF_DAY, Kind.RECURRING), (storage.VALUE,)),
    Kind.TIME: storage.INSTANT_PROPERTIES,
    Kind.PLACE: PLACE_PROPERTIES,
    Kind.LANG_STRING: (storage.LANGUAGE,),
}
_OF_TRACKS = (storage.START, storage.END, storage.SECONDS, storage.NANOSECONDS)
_DATATYPES = {
    Kind.STRING: voc.STRING,
    Kind.BOOLEAN: voc.BOOLEAN,
    Kind.INTEGER: voc.INTEGER,
    Kind.DOUBLE: voc.DOUBLE,
    Kind.DATE_TIME: voc.DATE_TIME,
}


@dataclass(frozen=True, eq=False)
class Value:
    """Each facet is null where the value is unbound, or is of a kind that has no such facet."""

    carrier: Expression
    """The one Cypher value that takes it through a `WITH` or `RETURN`."""
    profile: TermProfile
    optional: bool = False

    @property
    def kinds(self) -> frozenset[Kind]:
        return self.profile.kinds

    @property
    def form(self) -> object:
        """Values of one form can share a column."""
        return type(self)

    @property
    def bound(self) -> Expression:
        return is_not_null(self.witness) if self.optional else TRUE

    @property
    def witness(self) -> Expression:
        """Something that is null exactly where the value is unbound."""
        return self.carrier

    @property
    def kind(self) -> Expression:
        [only] = self.kinds
        return tree.Constant(only.value)

    def is_kind(self, *kinds: Kind) -> Expression:
        """Whether the value, if it is bound, has one of these kinds."""
        possible = sorted(self.kinds.intersection(kinds))
        if len(possible) in (0, len(self.kinds)):
            return TRUE if possible else FALSE
        if 2 * len(possible) > len(self.kinds):
            return negation(self.is_kind(*self.kinds.difference(possible)))
        names = [tree.Constant(kind.value) for kind in possible]
        return (
            infix(self.kind, "IN", list_of(*names))
            if names[1:]
            else infix(self.kind, "=", names[0])
        )

    @property
    def identity(self) -> Expression:
        """The term as `schema.keys.encode` writes it."""
        datatype = self.facet(storage.DATATYPE)
        if isinstance(datatype, tree.Constant):
            return plus('"', self.text, tree.Constant(f'"^^{datatype.value}'))
        return plus('"', self.text, '"^^', datatype)

    @property
    def distinct_key(self) -> Expression:
        """The cheapest expression that is equal exactly for equal terms."""
        return self.identity

    @property
    def text(self) -> Expression:
        """A literal's lexical form, or an IRI."""
        return NULL

    def facet(self, name: str) -> Expression:
        """What a vertex would have as its property of that name."""
        return NULL

    def ratio(self) -> Ratio | None:
        """The exact number, if the value is one and Cypher can hold it. Null for other kinds."""
        return None

    def exported(self) -> tuple[Expression, Decoder]:
        """What to return to Python, and how to make the term of it there."""
        return self.identity, decode

    def over(self, carrier: Expression) -> Self:
        return replace(self, carrier=carrier)

    def forgetting(self) -> Self:
        """The same term, without any unit that it remembers."""
        if not self.profile.remembers:
            return self
        return replace(self, profile=replace(self.profile, memory=frozenset({False})))

    def as_record(self) -> "Record":
        return self.with_entries()

    def with_entries(self, **more: Expression) -> "Record":
        """A record of its facets, and of these."""
        names = dict.fromkeys(
            name for kind in sorted(self.kinds) for name in _FACETS_OF_KIND.get(kind, ())
        )
        names |= {storage.TIME: None} if self.profile.blurs.of_times else {}
        names |= dict.fromkeys(_OF_TRACKS if self.profile.track_axes else ())
        names |= dict.fromkeys(inner_facets(self.profile))
        names |= {storage.UNIT: None} if self.profile.remembers else {}
        entries = map_of(
            key=self.identity,
            kind=self.kind,
            name=self.text if self.kinds & LITERALS else NULL,
            **{name: self.facet(name) for name in (storage.DATATYPE, *names)},
            **more,
        )
        return Record(when(self.bound, entries), self.profile, self.optional)


def inner_facets(profile: TermProfile) -> list[str]:
    """Those in which its triple terms hold their innermost objects."""
    kinds = profile.objects.kinds
    names = [storage.KIND] * bool(kinds) + [storage.NAME, storage.DATATYPE] * bool(kinds & LITERALS)
    names += [name for kind in sorted(kinds) for name in _FACETS_OF_KIND.get(kind, ())]
    names += [storage.TIME] * bool(profile.objects.blurs.of_times)
    names += _OF_TRACKS if profile.objects.track_axes else ()
    return [storage.INNER + it for it in dict.fromkeys(names)]


@dataclass(frozen=True, eq=False)
class Unbound(Value):
    @property
    def kind(self) -> Expression:
        return NULL

    @property
    def identity(self) -> Expression:
        return NULL


UNBOUND = Unbound(NULL, TermProfile(), optional=True)


@dataclass(frozen=True, eq=False)
class Record(Value):
    """A vertex's node, or a map with the same keys."""

    home: object = None
    """Set if it is surely a node of one known graph. Such nodes are equal when their terms are."""

    @property
    def kind(self) -> Expression:
        return self.facet(storage.KIND)

    @property
    def identity(self) -> Expression:
        return coalesce(
            self.facet(storage.TERM) if self.profile.long else NULL, self.facet(storage.KEY)
        )

    @property
    def distinct_key(self) -> Expression:
        return self.carrier if self.home else self.identity

    @property
    def text(self) -> Expression:
        return case(
            (self.is_kind(*LITERALS), self.facet(storage.NAME)),
            (self.is_kind(Kind.IRI), self.identity),
        )

    def facet(self, name: str) -> Expression:
        if name == storage.LANGUAGE and Kind.LANG_STRING not in self.kinds:
            return NULL
        if name == storage.UNIT and not self.profile.remembers:
            return NULL
        if name == storage.EXCESS and not self.profile.wide:
            return NULL
        return self._stored(name)

    def _stored(self, name: str) -> Expression:
        return prop(self.carrier, name)

    def ratio(self) -> Ratio | None:
        profile, number = (
            self.profile,
            when(self.is_kind(*EXACT_NUMBERS), self.facet(storage.VALUE)),
        )
        if profile.wide or (
            Kind.DECIMAL in self.kinds and profile.digits + profile.scale > FLOAT_DIGITS
        ):
            return None
        return scaled(number, profile.scale) if Kind.DECIMAL in self.kinds else (number, 1)

    def exported(self) -> tuple[Expression, Decoder]:
        as_written = plus('"', self.facet(storage.NAME), '"@', self.facet(storage.LANGUAGE))
        written = coalesce(as_written, self.identity)
        if self.profile.remembers:
            return when(self.bound, list_of(written, self.facet(storage.UNIT))), _with_unit
        return written, decode

    def as_record(self) -> "Record":
        return self


def _with_unit(parts: list[str]) -> Term:
    return remembering(decode(parts[0]), parts[1])


@dataclass(frozen=True, eq=False)
class Sent(Record):
    """A record as Python sends it, whose instants and point are not yet native values."""

    def _raw(self, name: str) -> Expression:
        return prop(self.carrier, name)

    def _srid(self, raw: Expression) -> Expression:
        return raw

    def _stored(self, name: str) -> Expression:
        raw = self._raw(name)
        if name == storage.POINT:
            srid = self._srid(item(raw, 2))
            return call("point", map_of(x=item(raw, 0), y=item(raw, 1), srid=srid))
        is_dated = self.kinds & DATED or self.profile.track_axes
        if is_dated and name in (storage.VALUE, *storage.INSTANT_PROPERTIES):
            return case((tree.Postfix(raw, "IS :: STRING"), call("datetime", raw)), default=raw)
        return raw

    def as_record(self) -> "Record":
        if self.kinds & (DATED | {Kind.PLACE}):
            return self.with_entries()
        return Record(self.carrier, self.profile, self.optional)


@dataclass(frozen=True, eq=False)
class Native(Value):
    """A term of one kind that a plain Cypher value stands for, in that value's canonical form."""

    @cached_property
    def _only(self) -> Kind:
        [kind] = self.kinds
        return kind

    @property
    def form(self) -> object:
        return Native, self.kinds

    @property
    def identity(self) -> Expression:
        if self._only in RESOURCES:
            return self.carrier
        return plus('"', self.carrier, '"') if self._only is Kind.STRING else super().identity

    @property
    def distinct_key(self) -> Expression:
        return self.identity if self._only is Kind.DOUBLE else self.carrier

    @property
    def text(self) -> Expression:
        if self._only in (Kind.IRI, Kind.STRING, Kind.BLANK):
            return NULL if self._only is Kind.BLANK else self.carrier
        text = call("toString", self.carrier)
        if self._only is Kind.DOUBLE:
            return call("replace", text, "Infinity", "INF")
        return call("replace", text, "+", "") if self._only is Kind.DATE_TIME else text

    def facet(self, name: str) -> Expression:
        if name == storage.DATATYPE:
            return tree.Constant(_DATATYPES.get(self._only))
        if self._only is Kind.DATE_TIME:
            return (
                TRUE
                if name == storage.ZONED
                else self.carrier
                if name in (storage.VALUE, storage.START, storage.END)
                else NULL
            )
        return self.carrier if name == storage.VALUE and self._only in _FACETS_OF_KIND else NULL

    def ratio(self) -> Ratio | None:
        return (self.carrier, 1) if self._only is Kind.INTEGER else None

    def exported(self) -> tuple[Expression, Decoder]:
        if self._only in RESOURCES or self._only is Kind.DATE_TIME:
            return super().exported()
        return self.carrier, from_python


def native(kind: Kind, carrier: Expression, *, optional: bool = True) -> Value:
    if carrier == NULL:
        return UNBOUND
    digits = 19 if kind is Kind.INTEGER else 0
    return Native(carrier, TermProfile(frozenset({kind}), digits), optional)


def boolean(condition: Expression) -> Value:
    return native(Kind.BOOLEAN, condition)


@dataclass(frozen=True, eq=False)
class Text(Value):
    """A computed string, as [text, language tag with any direction, or null]."""

    @property
    def witness(self) -> Expression:
        return self.text

    @property
    def text(self) -> Expression:
        return item(self.carrier, 0)

    @property
    def _language(self) -> Expression:
        return item(self.carrier, 1)

    @property
    def kind(self) -> Expression:
        return self._by_tag(Kind.LANG_STRING.value, Kind.STRING.value)

    @property
    def identity(self) -> Expression:
        return self._written(call("toLower", self._language))

    def facet(self, name: str) -> Expression:
        if name == storage.DATATYPE:
            is_directed = all_of(self.bound, infix(self._language, "CONTAINS", "--"))
            undirected = self._by_tag(voc.LANG_STRING, voc.STRING)
            return case((is_directed, tree.Constant(voc.DIR_LANG_STRING)), default=undirected)
        return when(self.bound, self._language) if name == storage.LANGUAGE else NULL

    def exported(self) -> tuple[Expression, Decoder]:
        return self._written(self._language), decode

    def _written(self, language: Expression) -> Expression:
        return plus('"', self.text, '"', coalesce(plus("@", language), ""))

    def _by_tag(self, tagged: str, plain: str) -> Expression:
        has_tag = is_not_null(self._language)
        return when(
            self.bound, case((has_tag, tree.Constant(tagged)), default=tree.Constant(plain))
        )


def string(text: Expression, language: Expression = NULL) -> Value:
    """A string, with a language tag where that is not null."""
    if language == NULL or text == NULL:
        return native(Kind.STRING, text)
    return Text(list_of(text, language), TermProfile(STRINGS), True)


def scaled(number: Expression, scale: int) -> Ratio:
    """A float that stands for a decimal of at most `scale` places, as a ratio."""
    unit = 10**scale
    return call("toInteger", call("round", infix(number, "*", unit)) if scale else number), unit
