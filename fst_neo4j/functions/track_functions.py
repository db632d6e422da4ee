"""What is asked of tracks: where they are, how they move, their parts, and their encounters."""

from contextlib import suppress
from functools import lru_cache, partial
from typing import TYPE_CHECKING

from fst_neo4j.errors import DataError, QueryError, quoted
from fst_neo4j.functions.amounts import as_quantity
from fst_neo4j.functions.library import Environment, Undefined, declared, function, term
from fst_neo4j.functions.space.relations import figure, may_be_place
from fst_neo4j.functions.space.unusable import Unusable, on_figures
from fst_neo4j.functions.time.interval_functions import united
from fst_neo4j.functions.time.time_arithmetic import duration
from fst_neo4j.functions.time.time_functions import spells_point_set, times_in
from fst_neo4j.geometry.allen import ends, mixed_axes
from fst_neo4j.geometry.sphere import check_same_crs
from fst_neo4j.geometry.tracks import encounters, motion
from fst_neo4j.literals.meanings import NUMBERS, Kind, counts_months, double_text, meaning
from fst_neo4j.literals.quantity_text import spelled_quantity
from fst_neo4j.literals.track_text import parse_track
from fst_neo4j.model import calendar
from fst_neo4j.model import vocabulary as voc
from fst_neo4j.model.places import MAX_COORDINATE, Place, point
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.times import Interval
from fst_neo4j.model.tracks.moving_points import Fix, Track, fix_at

if TYPE_CHECKING:
    from fst_neo4j.geometry.figures import Figure

TRACK = "TRACK"
AT_A_TIME = ("POSITION", "SPEED", "HEADING")
CUTTING = ("CLIP", "NEAR")


def is_track_literal(argument: Term) -> bool:
    return isinstance(argument, Literal) and argument.datatype == voc.TRACK


def track(argument: Term, environment: Environment) -> Track:
    """A malformed one has no value. The compiler has refused such a constant before."""
    if not (isinstance(argument, Literal) and is_track_literal(argument)):
        raise Undefined
    try:
        return parse_track(argument.lexical, environment.crs)
    except DataError as error:
        environment.remark("malformed track", f"A literal gave no value, since {error.message}.")
        raise Undefined from None


def track_or_figure(argument: Term, environment: Environment) -> "Track | Figure":
    return (track if is_track_literal(argument) else figure)(argument, environment)


def kilometres(argument: Term, environment: Environment) -> float:
    """A plain number counts km, as it does beside DISTANCE."""
    kind, value = meaning(spelled_quantity(argument) or as_quantity(environment, argument))
    if kind is Kind.QUANTITY and value.dimension == "m":
        kind, value = Kind.DOUBLE, value.magnitude_in("km")
    if kind not in NUMBERS or value != value or not 0 <= value <= MAX_COORDINATE:
        raise Unusable(
            QueryError(f"{quoted(argument)} is not a distance", hint="Give a length such as 500 m.")
        )
    return float(value)


def longest_gap(argument: Term | None, *, ticks: bool) -> int:
    """The third argument of TRACK, in ticks or microseconds. None if it is no constant."""
    if argument is not None:
        kind, value = meaning(argument)
        if ticks and kind is Kind.INTEGER and value >= 0:
            return int(value)
        try:
            length = duration(spelled_quantity(argument) or argument, Environment())
            if not (ticks or kind in NUMBERS or counts_months(length) or length.value[1] < 0):
                return int(length.value.nanoseconds // 1000)
        except Undefined:
            pass
    wanted = "number of ticks" if ticks else "length of time"
    raise QueryError(
        f"the third argument of TRACK is the longest gap, as a constant {wanted}",
        hint=f"Write TRACK(?place, ?time, {'5' if ticks else '12 h'}).",
    )


def _times(of: Track, argument: Term) -> tuple[Interval, ...]:
    try:
        found = times_in(argument, of.crs, ticks=of.ticks).times
    except DataError:
        return ()
    for time in found:
        _check_axes(of, time)
    return tuple(found)


def _check_axes(of: Track, time: Interval) -> None:
    if time.ticks != of.ticks:
        raise mixed_axes(f"a track in {'ticks' if of.ticks else 'dates'}", time)


def _start(of: Track, time: Term) -> int:
    first = min(_times(of, time), key=ends, default=None)
    if first is None or first.start is None:
        raise Undefined
    return first.start


def _quantity(number: float | None, unit: str) -> Literal | None:
    return None if number is None else Literal(f"{double_text(number)} {unit}", voc.QUANTITY)


def position(of: Track, time: Term) -> Place | None:
    fix = fix_at(of, _start(of, time))
    return fix and point(fix.x, fix.y, of.crs, fix.z)


def speed(of: Track, time: Term) -> Literal | float | None:
    """A tick is no unit, so there it is a plain number of km for each tick."""
    found = motion.speed(of, _start(of, time))
    return found if found is None or of.ticks else _quantity(found * calendar.HOUR, "km/h")


def heading(of: Track, time: Term) -> Literal | None:
    return _quantity(motion.heading(of, _start(of, time)), "deg")


def length(of: Track) -> Literal | None:
    return _quantity(motion.length(of), "km")


def clip(environment: Environment, of: Track, bounds: Term) -> Track | None:
    """A point set may be both a place and times. Another track counts as its time."""
    region = None
    if may_be_place(bounds) and not is_track_literal(bounds):
        with suppress(Undefined):  # It may spell a time.
            region = figure(bounds, environment)
    # The point "0, 5" would also pass for the years 0 to 5.
    is_place = region and not spells_point_set(bounds)
    times = () if is_place else _times(of, bounds)
    if not (region or times):
        raise Undefined
    part = motion.during(of, united(times)) if times else of
    return _inside(part, region) if part and region else part


def _inside(of: Track, region: "Figure") -> Track | None:
    from fst_neo4j.geometry.tracks.clipping import inside

    with on_figures(of, region):
        return None if region.world.is_empty else inside(of, region)


def approach(a: "Track | Figure", b: "Track | Figure") -> Literal | None:
    """A place is there at all times."""
    a, b = (a, b) if isinstance(a, Track) else (b, a)
    if isinstance(a, Track) and (other := _beside(a, b)):
        return _quantity(encounters.approach(a, other), "km")
    from fst_neo4j.geometry.distances import distance
    from fst_neo4j.geometry.figures import figure_of

    with on_figures(a, b):
        figures = (figure_of(it.place) if isinstance(it, Track) else it for it in (a, b))
        return _quantity(distance(*figures), "km")


def near(a: Track, b: "Track | Figure", km: float) -> Track | None:
    if other := _beside(a, b):
        return encounters.near(a, other, km)
    assert not isinstance(b, Track)
    with on_figures(a, b):
        return _inside(a, _surroundings(b, km))


@lru_cache(maxsize=256)
def _surroundings(place: "Figure", km: float) -> "Figure":
    """Many tracks meet one place, whose buffer takes far longer than each of them."""
    from fst_neo4j.geometry.buffers import buffer

    return buffer(place, km) if km else place


def _beside(a: Track, b: "Track | Figure") -> Track | None:
    """The other as a track that can be compared. A point stays put, and a shape is no track."""
    check_same_crs(a.crs, b.crs)
    if isinstance(b, Track):
        _check_axes(a, b.time)
        return b
    if not b.position:
        return None
    staying = (Fix(a.fixes[0].time, *b.position), Fix(a.fixes[-1].time, *b.position))
    return Track((staying,), a.crs, a.ticks)


_of_tracks = partial(
    function,
    reason="Neo4j has no tracks; it narrows by their boxes and times, and Python computes it",
    extension=True,
)
FUNCTIONS = (
    _of_tracks("POSITION", position, track, term, returns=Kind.PLACE),
    _of_tracks(
        "SPEED", speed, track, term, returns={Kind.QUANTITY, Kind.DOUBLE}, dimension="m.s-1"
    ),
    _of_tracks("HEADING", heading, track, term, returns=Kind.QUANTITY, dimension="rad"),
    _of_tracks("LENGTH", length, track, returns=Kind.QUANTITY, dimension="m"),
    _of_tracks("CLIP", clip, track, term, returns=Kind.PLACE, with_environment=True),
    _of_tracks("NEAR", near, track, track_or_figure, kilometres, returns=Kind.PLACE),
    _of_tracks(
        "APPROACH", approach, track_or_figure, track_or_figure, returns=Kind.QUANTITY, dimension="m"
    ),
)
AGGREGATES = (declared(TRACK, 2, 3, extension=True),)
