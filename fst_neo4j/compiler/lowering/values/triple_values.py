"""The parts of a triple term, cut from its key, and the triple term that three values make."""

from dataclasses import dataclass, replace

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    NULL,
    all_of,
    call,
    case,
    infix,
    is_not_null,
    item,
    let,
    list_of,
    map_of,
    negation,
    plus,
    prop,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.values.facets import (
    UNBOUND,
    Record,
    Sent,
    Value,
    inner_facets,
    native,
)
from fst_neo4j.literals.meanings import LITERALS, RESOURCES, Kind
from fst_neo4j.schema import storage
from fst_neo4j.schema.keys import TRIPLE_MARK
from fst_neo4j.schema.profiles import TermProfile

_MARK = tree.Constant(TRIPLE_MARK)


@dataclass(frozen=True, eq=False)
class Resource(Value):
    """An IRI or a blank node, as its encoding."""

    @property
    def kind(self) -> Expression:
        return resource_kind(self.carrier)

    @property
    def identity(self) -> Expression:
        return self.carrier

    @property
    def text(self) -> Expression:
        return when(self.is_kind(Kind.IRI), self.carrier)


@dataclass(frozen=True, eq=False)
class Inner(Sent):
    """An object in a triple term, as [its encoding, the record of the whole term]."""

    @property
    def identity(self) -> Expression:
        return item(self.carrier, 0)

    def _raw(self, name: str) -> Expression:
        if name == storage.KEY:
            return self.identity
        if name.startswith(storage.INNER):
            return prop(item(self.carrier, 1), name)
        raw = prop(item(self.carrier, 1), storage.INNER + name)
        if Kind.TRIPLE not in self.kinds:
            return raw
        is_triple = infix(self.identity, "STARTS WITH", _MARK)
        return case((is_triple, "triple" if name == storage.KIND else None), default=raw)

    def _srid(self, raw: Expression) -> Expression:
        return call("toInteger", raw)

    def as_record(self) -> Record:
        return self.with_entries()


def resource_kind(encoding: Expression) -> Expression:
    is_blank = infix(encoding, "STARTS WITH", "_:")
    return case((is_blank, "blank"), (negation(is_blank), "iri"))


def encoded(
    subject: Value, predicate: Value | None = None, object_: Expression = NULL
) -> Expression:
    """That of a triple term, or its start. Misplaced parts give the encoding of no term."""
    rest = [] if predicate is None else [predicate.identity, tree.Constant(" ")]
    return plus(_MARK, subject.identity, " ", *rest, *([] if object_ == NULL else [object_]))


def triple_of(subject: Value, predicate: Value, object_: Value) -> Value:
    if not (subject.kinds & RESOURCES and Kind.IRI in predicate.kinds):
        return UNBOUND
    profile, inner = object_.profile.as_objects(), {}
    for name in inner_facets(profile):
        own = _as_inner(object_, name.removeprefix(storage.INNER))
        nested = object_.facet(name) if Kind.TRIPLE in object_.kinds else NULL
        inner[name] = case((object_.is_kind(Kind.TRIPLE), nested), default=own)
    record = map_of(key=encoded(subject, predicate, object_.identity), kind="triple", **inner)
    fits = all_of(
        *(it.bound for it in (subject, predicate, object_)),
        subject.is_kind(*RESOURCES),
        predicate.is_kind(Kind.IRI),
    )
    return Record(when(fits, record), profile, optional=True)


def _as_inner(value: Value, name: str) -> Expression:
    if name == storage.KIND:
        return value.kind
    if name == storage.NAME:
        return value.text if value.kinds & LITERALS else NULL
    facet = value.facet(name)
    if name == storage.LANGUAGE and facet != NULL:
        return call("toLower", facet)
    if name == storage.POINT:
        return when(is_not_null(facet), list_of(*(prop(facet, it) for it in ("x", "y", "srid"))))
    return facet


def _text(triple: Value) -> Expression:
    return when(triple.is_kind(Kind.TRIPLE), triple.identity)


def _word(triple: Value, index: int) -> Expression:
    return item(call("split", _text(triple), " "), index)


def _may_fail(triple: Value) -> bool:
    return triple.optional or triple.kinds != {Kind.TRIPLE}


def subject_of(triple: Value) -> Value:
    if Kind.TRIPLE not in triple.kinds:
        return UNBOUND
    key = call("substring", _word(triple, 0), 1)
    return Resource(key, TermProfile(RESOURCES), _may_fail(triple))


def predicate_of(triple: Value) -> Value:
    if Kind.TRIPLE not in triple.kinds:
        return UNBOUND
    return native(Kind.IRI, _word(triple, 1), optional=_may_fail(triple))


def object_of(triple: Value) -> Value:
    if Kind.TRIPLE not in triple.kinds:
        return UNBOUND

    def start(words: Expression) -> Expression:
        return plus(call("size", item(words, 0)), call("size", item(words, 1)), 2)

    text = call("substring", triple.identity, let(call("split", triple.identity, " "), start))
    return _inner(triple, text, triple.profile.objects)


def head_of(triple: Value) -> Expression:
    """Its encoding up to the innermost object. No other part holds a quotation mark or a space."""
    text = _text(triple)
    last = call("size", call("last", call("split", text, " ")))
    return case(
        (infix(text, "CONTAINS", '"'), item(call("split", text, '"'), 0)),
        (is_not_null(text), call("left", text, infix(call("size", text), "-", last))),
    )


def equality_key(triple: Value) -> Expression:
    """The same for triple terms that are `=`, which different literals can be."""
    text = _text(triple)
    return NULL if text == NULL else item(call("split", text, '"'), 0)


def innermost_of(triple: Value) -> Value:
    objects = triple.profile.objects
    profile = replace(objects, kinds=objects.kinds - {Kind.TRIPLE}, inner=None)
    text = call("substring", triple.identity, call("size", head_of(triple)))
    return _inner(triple, text, profile)


def _inner(triple: Value, text: Expression, profile: TermProfile) -> Value:
    if isinstance(triple, Inner):
        whole = item(triple.carrier, 1)
    else:
        whole = triple.carrier if isinstance(triple, Record) else triple.as_record().carrier
    is_triple = all_of(triple.bound, triple.is_kind(Kind.TRIPLE))
    return Inner(when(is_triple, list_of(text, whole)), profile, _may_fail(triple))
