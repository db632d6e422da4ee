"""Tests and parts of terms, and the functions that make new ones by chance."""

from functools import partial

from fst_neo4j.compiler.algebra.expressions import Expression
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    NULL,
    all_of,
    call,
    coalesce,
    infix,
    item,
    list_of,
    negation,
    plus,
    prop,
    when,
)
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import same_term
from fst_neo4j.compiler.lowering.values import triple_values
from fst_neo4j.compiler.lowering.values.facets import Value, boolean, native, string
from fst_neo4j.compiler.lowering.values.number_values import degree
from fst_neo4j.functions.term_functions import TRUTH, WITHOUT_TRUTH
from fst_neo4j.literals.meanings import LITERALS, NUMBERS, Kind
from fst_neo4j.model.terms import DIRECTIONS, LANGUAGE_TAG
from fst_neo4j.schema import storage


def _has_kind(kinds: frozenset[Kind], _: Site, value: Value) -> Value:
    return boolean(when(value.bound, value.is_kind(*kinds)))


def only_if(value: Value, kinds: frozenset[Kind], result: tree.Expression) -> tree.Expression:
    """The result where the value is bound and of one of the kinds, else null."""
    return when(all_of(value.bound, value.is_kind(*kinds)), result)


def same(_: Site, left: Value, right: Value) -> Value:
    return boolean(when(all_of(left.bound, right.bound), same_term(left, right)))


def text(_: Site, value: Value) -> Value:
    return string(value.text)


def _part_of_tag(value: Value, index: int) -> tree.Expression:
    tag = value.facet(storage.LANGUAGE)
    return coalesce(NULL if tag == NULL else item(call("split", tag, "--"), index), "")


def _of_tag(index: int, _: Site, value: Value) -> Value:
    return string(only_if(value, LITERALS, _part_of_tag(value, index)))


def has_direction(_: Site, value: Value) -> Value:
    return boolean(when(value.bound, infix(_part_of_tag(value, 1), "<>", "")))


def truth(site: Site, value: Value) -> Value:
    return boolean(when(negation(value.is_kind(*WITHOUT_TRUTH)), site.truth_of(value)))


def datatype(_: Site, value: Value) -> Value:
    return native(Kind.IRI, only_if(value, LITERALS, value.facet(storage.DATATYPE)))


def iri(_: Site, value: Value) -> Value | None:
    return (
        None
        if Kind.STRING in value.kinds
        else native(Kind.IRI, when(value.is_kind(Kind.IRI), value.text))
    )


def tagged(_: Site, text: Value, tag: Value) -> Value:
    is_tag = infix(tag.text, "=~", tree.Constant(LANGUAGE_TAG.pattern))
    is_usable = all_of(text.is_kind(Kind.STRING), tag.is_kind(Kind.STRING), is_tag)
    return string(when(is_usable, text.text), tag.text)


def directed(site: Site, text: Value, tag: Value, direction: Value) -> Value:
    is_known = infix(direction.text, "IN", list_of(*map(tree.Constant, DIRECTIONS)))
    usable = when(all_of(direction.is_kind(Kind.STRING), is_known), tagged(site, text, tag).text)
    return string(usable, plus(tag.text, "--", direction.text))


def vertex_degree(site: Site, value: Value) -> Value:
    return degree(prop(site.context.graph.find(value), storage.MU), optional=True)


def _drawn(site: Site, kind: Kind, value: tree.Expression) -> Value:
    """In a column, so that all its facets are those of one draw."""
    return native(kind, site.block.column(value, "random"), optional=False)


def random_number(site: Site) -> Value:
    return _drawn(site, Kind.DOUBLE, call("rand"))


def random_iri(site: Site) -> Value:
    return _drawn(site, Kind.IRI, plus("urn:uuid:", call("randomUUID")))


def random_text(site: Site) -> Value:
    return _drawn(site, Kind.STRING, call("randomUUID"))


def blank_node(site: Site, *label: Expression) -> Value:
    if not label:
        return _drawn(site, Kind.BLANK, plus("_:b", call("randomUUID")))
    # The hash keeps the user's text out of the label, which a file could not hold.
    digest = site.call("MD5", site.argument(label[0]))
    seed = site.solutions.seed or site.block.column(call("randomUUID"), "seed")
    return native(Kind.BLANK, plus("_:b", seed, digest.text))


RULES = Rules(
    native={
        "SAMETERM": same,
        "STR": text,
        "LANG": partial(_of_tag, 0),
        "LANGDIR": partial(_of_tag, 1),
        "HASLANG": partial(_has_kind, frozenset({Kind.LANG_STRING})),
        "HASLANGDIR": has_direction,
        "STRLANGDIR": directed,
        "TRIPLE": lambda _, *parts: triple_values.triple_of(*parts),
        "SUBJECT": lambda _, value: triple_values.subject_of(value),
        "PREDICATE": lambda _, value: triple_values.predicate_of(value),
        "OBJECT": lambda _, value: triple_values.object_of(value),
        "ISTRIPLE": partial(_has_kind, frozenset({Kind.TRIPLE})),
        TRUTH: truth,
        "DATATYPE": datatype,
        "IRI": iri,
        "URI": iri,
        "STRLANG": tagged,
        "VERTEX_DEGREE": vertex_degree,
        "ISIRI": partial(_has_kind, frozenset({Kind.IRI})),
        "ISURI": partial(_has_kind, frozenset({Kind.IRI})),
        "ISBLANK": partial(_has_kind, frozenset({Kind.BLANK})),
        "ISLITERAL": partial(_has_kind, LITERALS),
        "ISNUMERIC": partial(_has_kind, NUMBERS),
    },
    forms={"RAND": random_number, "UUID": random_iri, "STRUUID": random_text, "BNODE": blank_node},
)
