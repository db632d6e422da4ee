"""`=`, `<` and their kin. Where the kinds are known, one plain Cypher comparison is left."""

from functools import partial

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    NULL,
    TRUE,
    all_of,
    any_of,
    call,
    case,
    coalesce,
    infix,
    list_of,
    map_of,
    negation,
    plus,
    times,
    when,
)
from fst_neo4j.compiler.cypher.tree import Expression, Parameter
from fst_neo4j.compiler.lowering.core.context import Rules
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import same_term, shared
from fst_neo4j.compiler.lowering.functions.time_arithmetic_rules import nanoseconds_in
from fst_neo4j.compiler.lowering.functions.time_rules import compare_times
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import SINGLE_DIGITS, Value, boolean
from fst_neo4j.compiler.lowering.values.float_values import INEXACT, to_single
from fst_neo4j.compiler.lowering.values.number_values import Measure, Rational
from fst_neo4j.compiler.lowering.values.time_values import (
    Elapsed,
    exact_length,
    kept_from_the_index,
)
from fst_neo4j.compiler.lowering.values.triple_values import head_of, innermost_of
from fst_neo4j.functions.comparisons import KNOWN_APART, SIGNS, UNKNOWN_VALUES
from fst_neo4j.literals.meanings import (
    DURATIONS,
    EXACT_NUMBERS,
    NUMBERS,
    Kind,
    meaning,
    single_precision,
)
from fst_neo4j.model.durations import MONTHS, NANOS_PER_SECOND
from fst_neo4j.schema import storage
from fst_neo4j.schema.records import NO_EXCESS

MIRRORED = {"=": "=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}
_MEASURED = DURATIONS | {Kind.QUANTITY}


def _compare(sign: str, site: Site, left: Value, right: Value) -> Value | None:
    if sign == "!=":
        equal = _compare("=", site, left, right)
        return equal and boolean(negation(equal.carrier))
    if isinstance(left, Constant):
        return _compare(MIRRORED[sign], site, right, left)
    has_quantities = not site.context.environment.strict
    if isinstance(right, Constant) and not left.kinds & NUMBERS and left.kinds & _MEASURED:
        right = site.with_unit(right)
    if has_quantities:
        left, right = _measured_beside(site, left, right), _measured_beside(site, right, left)
    if _needs_units(left, right) or _needs_units(right, left) or _needs_calendar(left, right):
        return None
    if has_quantities and (limit := limit_of_measure(left, right)):
        return boolean(_with_limit(left, sign, limit))

    def both(mine: frozenset[Kind] | set[Kind], its: frozenset[Kind] | set[Kind]) -> Expression:
        return all_of(left.is_kind(*mine), right.is_kind(*its))

    def by(facet: str, its: str | None = None) -> Expression:
        return infix(left.facet(facet), sign, right.facet(its or facet))

    branches: list[tuple[Expression, Expression]] = []
    if sign == "=" and Kind.TRIPLE in left.kinds & right.kinds:
        objects = (shared(site.block, innermost_of(it)) for it in (left, right))
        if (equal := _compare(sign, site, *objects)) is None:
            return None
        is_alike = infix(head_of(left), "=", head_of(right))
        branches.append((both({Kind.TRIPLE}, {Kind.TRIPLE}), all_of(is_alike, equal.carrier)))
    if both(NUMBERS, NUMBERS) != FALSE:
        if (numbers := _compare_numbers(sign, site, left, right)) is None:
            return None
        branches.append((both(NUMBERS, NUMBERS), numbers))
    if has_quantities:
        quantity = {Kind.QUANTITY}
        is_alike = _of_one_dimension(left, right)
        branches += [
            (both(quantity, _MEASURED), when(is_alike, by(storage.VALUE))),
            (both(DURATIONS, quantity), when(is_alike, _by_length(sign, site, left, right))),
            (both(quantity, NUMBERS), by(storage.MAGNITUDE, storage.VALUE)),
            (both(NUMBERS, quantity), by(storage.VALUE, storage.MAGNITUDE)),
        ]
    branches.append((both(DURATIONS, DURATIONS), _by_length(sign, site, left, right)))
    branches.append((both({Kind.STRING}, {Kind.STRING}), infix(left.text, sign, right.text)))
    branches += [
        (both({it}, {it}), by(storage.VALUE))
        for it in (Kind.BOOLEAN, Kind.DATE_TIME, Kind.TIME_OF_DAY)
    ]
    is_decided = any_of(infix(left.facet(storage.ZONED), "=", right.facet(storage.ZONED)), NULL)
    dates = all_of(by(storage.VALUE), is_decided) if sign == "=" else by(storage.VALUE)
    branches.append((both({Kind.DATE}, {Kind.DATE}), dates))
    branches.append((both({Kind.TIME}, {Kind.TIME}), compare_times(sign, left, right)))
    unknown = UNKNOWN_VALUES if has_quantities else UNKNOWN_VALUES | {Kind.QUANTITY}
    return boolean(
        case(*branches, default=_equal_terms(left, right, unknown) if sign == "=" else NULL)
    )


def _of_one_dimension(left: Value, right: Value) -> Expression:
    dimensions = left.profile.dimensions
    if dimensions and len(dimensions) == 1 and dimensions == right.profile.dimensions:
        return TRUE
    return infix(left.facet(storage.DIMENSION), "=", right.facet(storage.DIMENSION))


def _measured_beside(site: Site, number: Value, other: Value) -> Value:
    """Where a side is a float anyway, Python converts each number and Cypher tests the pairs."""
    is_inexact = isinstance(other, Measure) or (
        isinstance(other, Elapsed) and number.kinds == {Kind.DOUBLE}
    )
    return site.with_unit(number) if is_inexact else number


def _needs_units(number: Value, other: Value) -> bool:
    """Whether a unit that the number remembers may meet another."""
    return number.profile.remembers and (other.profile.remembers or bool(other.kinds & _MEASURED))


def _needs_calendar(left: Value, right: Value) -> bool:
    """Whether months may meet days, or days of the year each other."""
    if Kind.RECURRING in left.kinds & right.kinds:
        return True
    in_months = (it.kinds & DURATIONS and it.profile.may_measure(MONTHS) for it in (left, right))
    if not (any(in_months) and left.kinds & _MEASURED and right.kinds & _MEASURED):
        return False
    return (left.kinds | right.kinds) & _MEASURED != {Kind.YEAR_MONTH}


def _by_length(sign: str, site: Site, duration: Value, other: Value) -> Expression:
    """With a duration or a constant it is exact. A stored quantity has only a float."""
    count = nanoseconds_in(site, other) if isinstance(other, Constant) else None
    if count is None:
        by_floats = infix(duration.facet(storage.VALUE), sign, other.facet(storage.VALUE))
        exactly = infix(exact_length(duration), sign, exact_length(other))
        return case((other.is_kind(*DURATIONS), exactly), default=by_floats)
    whole, rest = divmod(count, NANOS_PER_SECOND)
    seconds, nanoseconds = Parameter("seconds", whole), Parameter("nanoseconds", rest)
    if sign in ("<", ">=") and not rest:
        return infix(duration.facet(storage.SECONDS), sign, seconds)
    if sign == "=" and isinstance(duration, Elapsed):
        length = call("duration", map_of(seconds=seconds, nanoseconds=nanoseconds))
        return infix(duration.carrier, sign, length)
    return infix(exact_length(duration), sign, list_of(seconds, nanoseconds))


def _with_limit(measured: Value, sign: str, limit: Expression) -> Expression:
    """`limit` is on the scale of the carrier. A distance is measured once for an upper limit."""
    match measured.carrier:
        case tree.Case(((tree.Call("isNaN") as is_nan, tree.Constant(float(most))),), number) if (
            sign in ("<", "<=")
        ):
            is_short = isinstance(limit, Parameter) and limit.value < most
            at_the_antipode = FALSE if is_short else all_of(infix(most, sign, limit), is_nan)
            return kept_from_the_index(any_of(infix(number, sign, limit), at_the_antipode))
    return infix(measured.carrier, sign, limit)


def limit_of_measure(measured: Value, limit: Value) -> Expression | None:
    """The limit on the scale of Neo4j's own measurement, so that an index can serve the test."""
    if not isinstance(measured, Measure):
        return None
    if not isinstance(limit, Constant):
        # Dividing another measurement could move a limit that this one exactly meets.
        is_computed = isinstance(limit, Measure) and limit.form == (Measure, measured.unit, 1)
        is_scaled = is_computed and measured.factor != 1
        return infix(limit.carrier, "/", measured.factor) if is_scaled else None
    kind, value = meaning(limit.term)
    if kind is Kind.QUANTITY and tree.Constant(value.dimension) == measured.facet(
        storage.DIMENSION
    ):
        return Parameter("limit", float(value.magnitude_in(measured.unit)) / measured.factor)
    return (
        Parameter("limit", limit.record[storage.VALUE] / measured.factor)
        if kind in NUMBERS
        else None
    )


def _compare_numbers(sign: str, site: Site, left: Value, right: Value) -> Expression | None:
    a, b = left.facet(storage.VALUE), right.facet(storage.VALUE)
    if not (left.kinds | right.kinds) & INEXACT:
        if isinstance(left, Rational) or isinstance(right, Rational):
            mine, its = left.ratio(), right.ratio()
            if not (mine and its) or site.context.compilation.safe_mode:
                return None
            return infix(times(mine[0], its[1]), sign, times(its[0], mine[1]))
        if left.profile.wide or right.profile.wide:
            zero = tree.Constant(NO_EXCESS)
            a, b = (
                list_of(it.facet(storage.VALUE), coalesce(it.facet(storage.EXCESS), zero))
                for it in (left, right)
            )
            return when(all_of(left.bound, right.bound), infix(a, sign, b))
        return infix(a, sign, b)

    if not (isinstance(right, Constant) and right.record[storage.VALUE]):
        a, b = unsigned_zero(left), unsigned_zero(right)
    # Beside a float or double, an exact number is first rounded to that type.
    for exact, other in ((left, right), (right, left)):
        if exact.kinds & EXACT_NUMBERS and other.kinds & INEXACT:
            is_wide = any(it.profile.wide or it.profile.digits > 15 for it in (left, right))
            if is_wide and other.kinds & EXACT_NUMBERS:
                return None
            is_rounded = Kind.FLOAT in other.kinds and (
                exact.profile.scale or exact.profile.digits > SINGLE_DIGITS
            )
            if is_rounded and not isinstance(exact, Constant):
                is_plain = other.kinds & NUMBERS == {Kind.FLOAT} and not exact.kinds & INEXACT
                if not is_plain or site.context.compilation.safe_mode:
                    return None
                rounded = to_single(
                    call("toFloat", when(exact.is_kind(*NUMBERS), a if exact is left else b))
                )
                return infix(rounded, sign, b) if exact is left else infix(a, sign, rounded)
            if is_rounded and isinstance(exact, Constant):
                single = Parameter("single", single_precision(exact.record[storage.VALUE]))
                b = case((left.is_kind(Kind.FLOAT), single), default=b)
            elif is_wide:
                a, b = call("toFloat", a), call("toFloat", b)
    return infix(a, sign, b)


def unsigned_zero(number: Value) -> Expression:
    """Its value. Cypher holds -0.0 to be less than 0.0."""
    return (
        plus(number.facet(storage.VALUE), 0)
        if number.kinds & INEXACT
        else number.facet(storage.VALUE)
    )


def _equal_terms(left: Value, right: Value, unknown: frozenset[Kind]) -> Expression:
    """`=` where the values do not decide: an error if two different literals might be equal."""
    is_plain = any_of(*(it.is_kind(*KNOWN_APART) for it in (left, right)))
    is_doubtful = all_of(
        negation(is_plain), any_of(left.is_kind(*unknown), right.is_kind(*unknown))
    )
    same = same_term(left, right)
    result = same if is_doubtful == FALSE else case((same, TRUE), (negation(is_doubtful), FALSE))
    return when(all_of(left.bound, right.bound), result)


RULES = Rules(native={sign: partial(_compare, sign) for sign in (*SIGNS, "!=")})
