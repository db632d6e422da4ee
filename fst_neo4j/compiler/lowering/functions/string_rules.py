"""Functions on strings. Cypher counts code points, as SPARQL does."""

from functools import partial

from fst_neo4j.compiler.cypher.build import (
    NULL,
    all_of,
    any_of,
    call,
    case,
    coalesce,
    infix,
    is_not_null,
    is_null,
    item,
    negation,
    plus,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.values.facets import Value, boolean, native, string
from fst_neo4j.literals.meanings import NUMBERS, STRINGS, Kind
from fst_neo4j.schema import storage

_LONGEST = 2**30


def _text(value: Value) -> Expression:
    return when(value.is_kind(*STRINGS), value.text)


def _tag(value: Value) -> Expression:
    language = value.facet(storage.LANGUAGE)
    return coalesce(NULL if language == NULL else call("toLower", language), "")


def _sought(text: Value, part: Value) -> Expression:
    """The part's text, if its language allows looking for it in the text."""
    fits = any_of(is_null(part.facet(storage.LANGUAGE)), infix(_tag(text), "=", _tag(part)))
    return when(fits, _text(part))


def _test(operator: str, _: Site, text: Value, part: Value) -> Value:
    return boolean(infix(_text(text), operator, _sought(text, part)))


def length(_: Site, text: Value) -> Value:
    return native(Kind.INTEGER, call("size", _text(text)))


def upper(_: Site, text: Value) -> Value:
    return string(call("toUpper", _text(text)), text.facet(storage.LANGUAGE))


def lower(_: Site, text: Value) -> Value:
    return string(call("toLower", _text(text)), text.facet(storage.LANGUAGE))


def substring(site: Site, text: Value, *bounds: Value) -> Value | None:
    if any(it.kinds & NUMBERS != {Kind.INTEGER} or it.profile.wide for it in bounds):
        return None
    start, *count = (when(it.is_kind(Kind.INTEGER), it.facet(storage.VALUE)) for it in bounds)

    def index(position: Expression) -> Expression:
        zero_based = site.block.column(infix(position, "-", 1), "index")
        return case(
            (infix(zero_based, "<", 0), 0),
            (infix(zero_based, ">", _LONGEST), _LONGEST),
            default=zero_based,
        )

    if site.context.compilation.safe_mode and any(it.profile.digits > 18 for it in bounds):
        return None
    first = index(start)
    head = _text(text)
    if count:
        last = index(plus(start, count[0]))
        head = when(is_not_null(last), call("left", head, last))
    return string(
        when(is_not_null(first), call("substring", head, first)), text.facet(storage.LANGUAGE)
    )


def _beside(is_before: bool, site: Site, text: Value, part: Value) -> Value:
    whole, sought = _text(text), site.block.column(_sought(text, part), "sought")
    is_found = infix(whole, "CONTAINS", sought)
    before = case((infix(sought, "=", ""), ""), default=item(call("split", whole, sought), 0))
    after = call("substring", whole, plus(call("size", before), call("size", sought)))
    result = case((is_found, before if is_before else after), (negation(is_found), ""))
    return string(result, when(is_found, text.facet(storage.LANGUAGE)))


def concatenate(_: Site, first: Value, *others: Value) -> Value:
    may_be_tagged = all(Kind.LANG_STRING in it.kinds for it in (first, *others))
    one_language = all_of(*(infix(_tag(first), "=", _tag(it)) for it in others))
    language = when(one_language, first.facet(storage.LANGUAGE)) if may_be_tagged else NULL
    return string(plus(*map(_text, (first, *others))), language)


def language_matches(_: Site, tag: Value, wanted: Value) -> Value:
    mine, its = (call("toLower", when(it.is_kind(Kind.STRING), it.text)) for it in (tag, wanted))
    is_within = infix(plus(mine, "-"), "STARTS WITH", plus(its, "-"))
    return boolean(case((infix(its, "=", "*"), infix(mine, "<>", "")), default=is_within))


RULES = Rules(
    native={
        "STRLEN": length,
        "UCASE": upper,
        "LCASE": lower,
        "SUBSTR": substring,
        "CONCAT": concatenate,
        "LANGMATCHES": language_matches,
        "STRSTARTS": partial(_test, "STARTS WITH"),
        "STRENDS": partial(_test, "ENDS WITH"),
        "CONTAINS": partial(_test, "CONTAINS"),
        "STRBEFORE": partial(_beside, True),
        "STRAFTER": partial(_beside, False),
    }
)
