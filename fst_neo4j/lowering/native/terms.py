"""Tests and parts of terms, and the functions that make new ones by chance."""

from functools import partial

from fst_neo4j.algebra.expressions import Expression
from fst_neo4j.emit import tree
from fst_neo4j.emit.build import all_of, call, coalesce, infix, plus, prop, when
from fst_neo4j.lowering.expressions import FORMS, NATIVE, Site, registers
from fst_neo4j.lowering.numbers import degree
from fst_neo4j.lowering.solutions import same_term
from fst_neo4j.lowering.values import Value, boolean, native, string
from fst_neo4j.model.terms import LANGUAGE_TAG
from fst_neo4j.model.values import LITERALS, NUMBERS, Kind


def _has_kind(kinds: frozenset[Kind], _: Site, value: Value) -> Value:
    return boolean(when(value.bound, value.is_kind(*kinds)))


for _name, _kinds in {
    "ISIRI": {Kind.IRI},
    "ISURI": {Kind.IRI},
    "ISBLANK": {Kind.BLANK},
    "ISLITERAL": LITERALS,
    "ISNUMERIC": NUMBERS,
}.items():
    NATIVE[_name] = partial(_has_kind, frozenset(_kinds))


def only_if(value: Value, kinds: frozenset[Kind], result: tree.Expression) -> tree.Expression:
    """The result where the value is bound and of one of the kinds, else null."""
    return when(all_of(value.bound, value.is_kind(*kinds)), result)


@registers(NATIVE, "SAMETERM")
def same(_: Site, left: Value, right: Value) -> Value:
    return boolean(when(all_of(left.bound, right.bound), same_term(left, right)))


@registers(NATIVE, "STR")
def text(_: Site, value: Value) -> Value:
    return string(value.text)


@registers(NATIVE, "LANG")
def language(_: Site, value: Value) -> Value:
    return string(only_if(value, LITERALS, coalesce(value.facet("language"), "")))


@registers(NATIVE, "DATATYPE")
def datatype(_: Site, value: Value) -> Value:
    return native(Kind.IRI, only_if(value, LITERALS, value.facet("datatype")))


@registers(NATIVE, "IRI", "URI")
def iri(_: Site, value: Value) -> Value | None:
    return (
        None
        if Kind.STRING in value.kinds
        else native(Kind.IRI, when(value.is_kind(Kind.IRI), value.text))
    )


@registers(NATIVE, "STRLANG")
def tagged(_: Site, text: Value, tag: Value) -> Value:
    is_tag = infix(tag.text, "=~", tree.Constant(LANGUAGE_TAG.pattern))
    is_usable = all_of(text.is_kind(Kind.STRING), tag.is_kind(Kind.STRING), is_tag)
    return string(when(is_usable, text.text), tag.text)


@registers(NATIVE, "VERTEX_DEGREE")
def vertex_degree(site: Site, value: Value) -> Value:
    return degree(prop(site.context.graph.find(value), "mu"), optional=True)


def _by_chance(site: Site, kind: Kind, value: tree.Expression) -> Value:
    """In a column, so that all its facets are those of one draw."""
    return native(kind, site.block.column(value, "random"), optional=False)


@registers(FORMS, "RAND")
def random_number(site: Site) -> Value:
    return _by_chance(site, Kind.DOUBLE, call("rand"))


@registers(FORMS, "UUID")
def random_iri(site: Site) -> Value:
    return _by_chance(site, Kind.IRI, plus("urn:uuid:", call("randomUUID")))


@registers(FORMS, "STRUUID")
def random_text(site: Site) -> Value:
    return _by_chance(site, Kind.STRING, call("randomUUID"))


@registers(FORMS, "BNODE")
def blank_node(site: Site, *label: Expression) -> Value:
    if not label:
        return _by_chance(site, Kind.BLANK, plus("_:b", call("randomUUID")))
    # The hash keeps the user's text out of the label, which a file could not hold.
    digest = site.call("MD5", site.argument(label[0]))
    seed = site.solutions.seed or site.block.column(call("randomUUID"), "seed")
    return native(Kind.BLANK, plus("_:b", seed, digest.text))
