"""In a hash join, a condition on times, numbers or places picks a run of the sorted right rows.

Each right row has an extent on one line. A left row finds the run by two binary searches among
their starts. The few extents that are far longer than the others are paired with every left row.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from fst_neo4j.compiler.algebra.expressions import Variable
from fst_neo4j.compiler.algebra.physical import Band, Encounter, Nearness, Radius, Window
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    NULL,
    TRUE,
    all_of,
    call,
    case,
    coalesce,
    expression,
    infix,
    is_not_null,
    item,
    list_of,
    map_of,
    negation,
    plus,
    prop,
    times,
    when,
)
from fst_neo4j.compiler.cypher.tree import Column, Expression, Name
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.joining.windows import BANDED_NUMBERS, Scale, limit_of
from fst_neo4j.compiler.lowering.space import boxes, grids
from fst_neo4j.compiler.lowering.space.computed_lengths import kilometres_of
from fst_neo4j.compiler.lowering.space.place_arguments import detached, place_argument
from fst_neo4j.compiler.lowering.time_arguments import native_times
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.extent_values import is_instant, place_of
from fst_neo4j.compiler.lowering.values.facets import Value
from fst_neo4j.compiler.lowering.values.track_values import FAR, count_of
from fst_neo4j.compiler.query_dataset import UNREAD
from fst_neo4j.geometry.sphere import SLACK
from fst_neo4j.literals.meanings import DATED, RESOURCES, Kind
from fst_neo4j.model.times import TICKS
from fst_neo4j.schema import storage
from fst_neo4j.schema.storage import END, START

_USUAL_SHARE, _FAR_LONGER = 0.9, 16
_PLACED = RESOURCES | {Kind.PLACE}


class Limits(NamedTuple):
    first: Expression
    last: Expression
    """These are the starts that may fit."""
    meets: Callable[[Expression], Expression] = lambda _: TRUE
    """Tests the `box` of a right row."""


class Line(NamedTuple):
    start: Expression
    length: Expression
    """These two are those of a right row."""
    limits: Callable[[Site, Expression], "Limits"]
    """For a left row and the longest length."""
    box: Expression = NULL
    """That of a right row's place, as a map."""
    places: tuple[Mapping[Variable, Value], Mapping[Variable, Value]] = ({}, {})
    """For each side, what its variables stand for as places, so that no pair looks that up."""


def line_of(band: Band, left: Site, right: Site) -> Line | None:
    """None if the values are of kinds that lie on no one line."""
    if isinstance(band.within, Window):
        return _of_window(band, band.within, right)
    if isinstance(band.within, Encounter):
        return _of_encounter(band.within, left, right)
    return _of_latitudes(band.within, left, right)


def _of_encounter(met: Encounter, left: Site, right: Site) -> Line | None:
    values = left.argument(met.first), right.argument(met.second)
    mine, its = (native_times(it).axes for it in values)
    if len(mine) != 1 or mine != its:
        is_timeless = (it.kinds <= _PLACED and not it.profile.track_axes for it in values)
        return _of_latitudes(met, left, right) if met.is_near and any(is_timeless) else None

    def end_of(value: Value, facet: str) -> Expression:
        """In whole seconds or ticks. What has no time is there at all times."""
        count = count_of(native_times(value).each, facet, min(mine))
        return coalesce(count, FAR if facet == END else -FAR)

    def limits(site: Site, longest: Expression) -> Limits:
        value = site.argument(met.first)
        return Limits(infix(end_of(value, START), "-", longest), end_of(value, END))

    start, end = (right.block.column(end_of(values[1], it), it) for it in (START, END))
    return Line(start, infix(end, "-", start), limits)


def _of_window(band: Band, window: Window, right: Site) -> Line | None:
    value = right.argument(band.sought)
    if value.kinds == {Kind.PLACE}:
        value = native_times(value).each
    profile, start, end = value.profile, value.facet(START), value.facet(END)
    if value.kinds and value.kinds <= BANDED_NUMBERS and not profile.remembers:
        axis, number = TICKS, value.facet(storage.VALUE)
        start, length = when(negation(call("isNaN", number)), number), expression(0)
    elif value.kinds <= DATED and len(profile.axes) == 1 and not profile.remote:
        [axis] = profile.axes
        if is_instant(value):
            length = expression(0)
        elif axis == TICKS:
            length = times(infix(call("toFloat", end), "-", start), 1 + 1e-9)
        else:
            seconds = prop(call("duration.inSeconds", start, end), "seconds")
            length = case((infix(start, "=", end), 0), default=plus(seconds, 1))
    else:
        return None
    scale = Scale(axis, value.kinds)

    def limits(site: Site, longest: Expression) -> Limits:
        first = limit_of(site, window, scale, START, longest)
        return Limits(first, limit_of(site, window, scale, END))

    return Line(start, length, limits)


def _of_latitudes(near: Nearness, left: Site, right: Site) -> Line | None:
    places = place_argument(left, near.first), place_argument(right, near.second)
    if any(
        isinstance(it, Constant) or Kind.PLACE not in it.kinds or it.kinds & UNREAD for it in places
    ):
        return None
    if any(it.profile.shapes for it in places) and grids.may_bend(left, *places):
        return None

    def limits(site: Site, longest: Expression) -> Limits:
        km = kilometres_of(site, near.km) if isinstance(near.km, Radius) else near.km
        place = place_argument(site, near.first)
        crs = site.context.environment.crs
        around = boxes.around(site.block, place, km, crs)
        sides = [site.block.column(infix(it, "+", 0), "side") for it in around.sides]
        around = replace(around, sides=sides)
        return Limits(
            infix(sides[1], "-", longest),
            sides[3],
            lambda box: around.meets(place_of(box, crs, shapes=True)),
        )

    west, south, east, north = boxes.sides(places[1])
    height = plus(infix(north, "-", south), SLACK) if places[1].profile.shapes else expression(0)
    mine, its = (
        {end: detached(it)} if isinstance(end, Variable) and it is not site.solutions[end] else {}
        for site, end, it in zip((left, right), (near.first, near.second), places, strict=True)
    )
    return Line(
        south, height, limits, map_of(west=west, south=south, east=east, north=north), (mine, its)
    )


class SortedRows:
    """The right rows of each group, as items [start, length, row, box] sorted by start."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self._usual, self._starts, self._rows, self._long, self._longest, self._steps = map(
            Name, ("usual", "starts", "sorted", "long", "longest", "steps")
        )

    def item(self, row: Expression) -> Expression:
        line = self._line
        return when(is_not_null(line.start), list_of(line.start, line.length, row, line.box))

    def sort(self, block: Block, items: Name) -> Column:
        """Before the grouping. Gives an aggregate for that."""
        block.add(tree.With(order=((item(items, 0), False),)))
        return call("percentileDisc", item(items, 1), _USUAL_SHARE), self._usual

    def split(self, block: Block, items: Name) -> None:
        """After the grouping."""
        each, short, most = Name("each"), self._rows, Name("most")
        is_short = infix(item(each, 1), "<=", times(call("toFloat", self._usual), _FAR_LONGER))
        block.add(
            tree.With(
                (
                    (tree.Comprehension(each, items, is_short), short),
                    (tree.Comprehension(each, items, negation(is_short)), self._long),
                )
            )
        )
        longer = case((infix(item(each, 1), ">", most), item(each, 1)), default=most)
        power = call("toInteger", infix(2, "^", each))
        powers = tree.Comprehension(
            each, call("range", 31, 0, -1), infix(power, "<=", call("size", short)), power
        )
        block.add(
            tree.With(
                (
                    (tree.Comprehension(each, short, result=item(each, 0)), self._starts),
                    (tree.Reduce(most, expression(0), each, short, longer), self._longest),
                    (powers, self._steps),
                )
            )
        )

    def fitting(self, left: Site) -> Expression:
        """The list of those that a left row may join with."""
        limits, each = self._line.limits(left, self._longest), Name("each")
        low, high = (left.block.column(it, "limit") for it in (limits.first, limits.last))
        first = self._count(lambda start: infix(start, "<", low))
        last = self._count(lambda start: negation(infix(start, ">", high)))
        run = plus(tree.Item(self._rows, first, last), self._long)
        meets = limits.meets(item(each, 3))
        run = tree.Comprehension(each, run, None if meets == TRUE else meets, item(each, 2))
        return left.block.column(when(all_of(is_not_null(low), is_not_null(high)), run), "fitting")

    def _count(self, holds: Callable[[Expression], Expression]) -> Expression:
        """How many starts pass a test that the first ones pass. Beyond the list it is null."""
        count, step = Name("count"), Name("step")
        further = plus(count, step)
        passes = holds(item(self._starts, infix(further, "-", 1)))
        return tree.Reduce(
            count, expression(0), step, self._steps, case((passes, further), default=count)
        )
