"""The radii of a blur in a row, and the shortfall of a comparison of blurred times."""

from collections.abc import Callable
from dataclasses import dataclass

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    NULL,
    TRUE,
    all_of,
    call,
    case,
    coalesce,
    expression,
    extreme,
    infix,
    item,
    let,
    list_of,
    map_of,
    negation,
    plus,
    prop,
    times,
)
from fst_neo4j.compiler.cypher.tree import Expression, Name, Parameter
from fst_neo4j.compiler.lowering.values.extent_values import is_instant
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.compiler.lowering.values.number_values import rounded
from fst_neo4j.compiler.lowering.values.time_values import is_closed
from fst_neo4j.model.blurs import MARK, SECONDS_IN, TICK, Blur
from fst_neo4j.model.times import TICKS
from fst_neo4j.schema.storage import END, START

ZERO = expression(0.0)
_BOTH_OPEN = -1e300
# In each test, an end of the first time must not be later (1) or earlier (-1) than the other's.
_TESTS = {
    "<": [(END, START, 1)],
    ">": [(START, END, -1)],
    "<=": [(END, END, 1)],
    ">=": [(START, START, -1)],
    "DURING": [(START, START, -1), (END, END, 1)],
    "AT": [(START, END, 1), (END, START, -1)],
    "=": [(it, it, direction) for it in (START, END) for direction in (1, -1)],
}


@dataclass(frozen=True)
class Radii:
    """In km, seconds or ticks. They are null where a BLUR has no value."""

    inner: Expression = ZERO
    outer: Expression = ZERO
    most: float = 0.0
    """No outer radius is larger."""

    @property
    def band(self) -> Expression:
        return self.outer if self.inner is ZERO else infix(self.outer, "-", self.inner)


def fixed_radii(blur: Blur | None) -> Radii:
    if blur is None:
        return Radii()
    inner = Parameter("inner", blur.inner) if blur.inner else ZERO
    return Radii(inner, Parameter("outer", blur.outer), blur.outer)


def sharp_text(text: Expression) -> Expression:
    """That of a stored place or time, without its blur."""
    return item(call("split", text, MARK), 0)


def blur_text(text: Expression) -> Expression:
    """That of a stored place or time. It is null for a sharp one."""
    return item(call("split", text, MARK), 1)


def written_radii(text: Expression, *, of_time: bool, has_inner: bool) -> Expression:
    """From a stored place or time: the outer radius, or if `has_inner`, a list of the two."""

    def radius(written: Expression) -> Expression:
        if not of_time:
            return call("toFloat", call("replace", written, " km", ""))
        words = call("split", call("replace", written, TICK, " s"), " ")
        return let(
            words,
            lambda it: times(call("toFloat", item(it, 0)), item(map_of(**SECONDS_IN), item(it, 1))),
            "words",
        )

    blur = blur_text(text)
    if not has_inner:
        return coalesce(radius(blur), 0.0)
    each = Name("radius")
    radii = tree.Comprehension(each, call("split", blur, ".."), result=radius(each))
    return plus(list_of(0.0, 0.0), coalesce(radii, list_of()))


def radii_in(written: Expression, *, has_inner: bool, most: float) -> Radii:
    """`written` holds what `written_radii` gave."""
    if has_inner:
        return Radii(item(written, -2), item(written, -1), most)
    return Radii(ZERO, written, most)


def with_time_radii(
    text: Expression, inner: float, outer: float, body: Callable[[Radii], Expression]
) -> Expression:
    """`body` of the radii of a stored time, which are at most these."""
    if not outer or text == NULL:
        return body(Radii())
    written = written_radii(text, of_time=True, has_inner=inner > 0)
    return let(written, lambda it: body(radii_in(it, has_inner=inner > 0, most=outer)), "radii")


def total(*parts: Expression) -> Expression:
    return plus(*kept) if (kept := [it for it in parts if it is not ZERO]) else ZERO


def shortfall(
    margin: Expression, bands: Expression, *, is_strict: bool, noise: float = 0.0
) -> Expression:
    """`margin` is by how much the comparison fails. One within `noise` of 0 is a tie."""

    def of(it: Expression, width: Expression) -> Expression:
        holds = infix(it, "<", -noise) if is_strict else infix(it, "<=", noise)
        is_banded = FALSE if width is ZERO else infix(width, ">", 0)
        is_sharp = TRUE if width is ZERO else infix(width, "=", 0)
        sharply = case((holds, -1.0), (negation(holds), 1.0))
        return case((is_banded, infix(it, "/", width)), (is_sharp, sharply))

    return let(margin, lambda it: let(bands, lambda width: of(it, width), "bands"), "margin")


def possibility(of: Expression) -> Expression:
    """The degree for a shortfall. It is 1 for none."""
    faded = rounded(infix(1.0, "-", of))
    return case((infix(of, ">=", 1), 0.0), (infix(of, ">", 0), faded), default=1.0)


def time_shortfall(
    sign: str, a: Value, b: Value, radii: tuple[Radii, Radii], axis: str, *, certainly: bool = False
) -> Expression:
    # A container's band only reaches outward, so it takes nothing from certainty.
    bands = total(*(it.band for it in (radii[:1] if certainly and sign == "DURING" else radii)))
    margins = []
    for mine, its, direction in _TESTS[sign]:
        later, earlier = ((a, mine, radii[0]), (b, its, radii[1]))[::direction]
        margin = _between(earlier[0].facet(earlier[1]), later[0].facet(later[1]), axis)
        for (time, end, own), is_later in ((later, True), (earlier, False)):
            outward = total(
                own.inner, _running_on(time, bands) if end == END and axis != TICKS else ZERO
            )
            if outward is not ZERO:
                margin = infix(margin, "+" if (end == END) == is_later else "-", outward)
        if mine == its:
            are_open = (negation(is_closed(it, mine, axis)) for it in (a, b))
            margin = case((all_of(*are_open), _BOTH_OPEN), default=margin)
        margins.append(margin)
    return shortfall(extreme(">", margins), bands, is_strict=sign in ("<", ">"))


def _running_on(time: Value, bands: Expression) -> Expression:
    """As in GAP, a day lasts to the next midnight. Sharp times still compare by their ends."""
    if bands is ZERO or is_instant(time):
        return ZERO
    start, end = time.facet(START), time.facet(END)
    is_last = infix(prop(end, "nanosecond"), "=", 999_999_000)
    return case((all_of(is_last, infix(start, "<", end), infix(bands, ">", 0)), 1e-6), default=0.0)


def _between(first: Expression, second: Expression, axis: str) -> Expression:
    """In ticks or seconds, as a float. It does not overflow at open ends."""
    if axis == TICKS:
        halves = infix(infix(second, "/", 2), "-", infix(first, "/", 2))
        return plus(times(halves, 2.0), infix(infix(second, "%", 2), "-", infix(first, "%", 2)))
    return let(
        call("duration.inSeconds", first, second),
        lambda it: plus(prop(it, "seconds"), infix(prop(it, "nanosecondsOfSecond"), "/", 1e9)),
        "length",
    )
