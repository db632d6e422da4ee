"""Places and times that cover one another, or hold together, when some of them are blurred.

The sharp shapes and ends decide first. The blur of what they share is then the widest that is
nowhere more there than any of them, so no operation claims more than its operands do.
"""

from collections.abc import Sequence
from math import inf

from fst_neo4j.model.blurs import Blur, blur_of
from fst_neo4j.model.calendar import SECOND
from fst_neo4j.model.places import Place
from fst_neo4j.model.times import Interval, common_time

_Room = tuple[float, float]
"""How far beyond a part of it an extent is fully there, and there at all."""


def shared_place(places: Sequence[Place]) -> Place | None:
    from fst_neo4j.geometry import overlay

    first, *others = (it.blurred(None) for it in places)
    core: Place | None = first
    for other in others:
        core = core and overlay.intersection(core, other)
    blurs = [it.blur for it in places if it.blur]
    if not (core and blurs):
        return core
    return core.blurred(_narrowest([_place_room(it, core) for it in places], blurs[0].unit))


def shared_time(times: Sequence[Interval]) -> Interval:
    """They have a moment in common, and one of them is blurred."""
    core = times[0].blurred(None)
    for other in times[1:]:
        core = common_time(core, other.blurred(None)) or core
    unit = next(it.blur.unit for it in times if it.blur)
    return core.blurred(_narrowest([_time_room(it, core) for it in times], unit))


def covers_place(outer: Place, inner: Place) -> bool:
    from fst_neo4j.geometry import overlay

    return overlay.covers(outer.blurred(None), inner.blurred(None)) and (
        not inner.blur or _fits(inner.blur, _place_room(outer, inner))
    )


def covers_time(outer: Interval, inner: Interval) -> bool:
    return _margin(outer, inner) >= 0 and (
        not inner.blur or _fits(inner.blur, _time_room(outer, inner))
    )


def _narrowest(rooms: Sequence[_Room], unit: str) -> Blur | None:
    return blur_of(min(it[0] for it in rooms), min(it[1] for it in rooms), unit)


def _fits(blur: Blur, room: _Room) -> bool:
    return _narrowest([room, (blur.inner, blur.outer)], blur.unit) == blur


def _room(blur: Blur | None, margin: float) -> _Room:
    return (blur.inner + margin, blur.outer + margin) if blur else (margin, margin)


def _time_room(time: Interval, part: Interval) -> _Room:
    return _room(time.blur, _margin(time, part) / (1 if time.ticks else SECOND))


def _margin(time: Interval, part: Interval) -> float:
    """Negative if the part sticks out."""

    def gap(own: int | None, other: int | None, sign: int) -> float:
        return inf if own is None else -inf if other is None else (other - own) * sign

    return min(gap(time.start, part.start, 1), gap(time.end, part.end, -1))


def _place_room(place: Place, part: Place) -> _Room:
    from fst_neo4j.geometry.distances import distance
    from fst_neo4j.geometry.figures import Figure, figure_of

    figure, margin = figure_of(place), 0.0
    if place.box and figure.is_area:
        margin = distance(Figure(figure.world.boundary, figure.system), figure_of(part))
    return _room(place.blur, margin)
