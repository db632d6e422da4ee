"""BLUR, and the margins by which a comparison of blurred places holds or fails."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from fst_neo4j.errors import DataError, FstError, QueryError, quoted
from fst_neo4j.functions.amounts import as_quantity
from fst_neo4j.functions.library import (
    Environment,
    Undefined,
    declared,
    function,
    of_kind,
    term,
)
from fst_neo4j.functions.space import relations as space
from fst_neo4j.functions.space.unusable import on_figures
from fst_neo4j.functions.time.time_functions import times_in
from fst_neo4j.literals.blur_text import as_place_blur, as_time_blur
from fst_neo4j.literals.meanings import NUMBERS, Kind, meaning
from fst_neo4j.literals.track_text import track_in
from fst_neo4j.model.blurs import KILOMETRES, TICK, Blur
from fst_neo4j.model.places import Place
from fst_neo4j.model.terms import Literal, Term
from fst_neo4j.model.times import Interval, is_writable

if TYPE_CHECKING:
    from fst_neo4j.geometry.figures import Figure

BLUR, CERTAINLY, SHARP = "BLUR", "CERTAINLY", "SHARP"
SHORTFALL, CERTAIN_SHORTFALL = "SHORTFALL", "CERTAIN_SHORTFALL"
"""By how much a comparison fails, as a share of the bands. It is negative if there is some to
spare. With no bands, it is 1 or -1."""
RADIUS, REACH = "RADIUS", "REACH"
"""How far a place reaches with some share of its band, and the sum of some lengths."""
BOXES = "BOXES"
"""True wherever a condition on places is. Only their boxes are compared."""
SEPARATION, OVERHANG = "SEPARATION", "OVERHANG"

UNITS_HINT = (
    "Give a length such as 50 km for a place, a length of time such as 10 d for a date, or a "
    "number for ticks. A number gets its unit as in ?diameter * 0.5 nmi."
)


def blur_from(radii: Sequence[Term], environment: Environment) -> Blur | None:
    """From the outer radius, or the inner and the outer one. Raises QueryError."""
    texts = [_spelled(as_quantity(environment, it)) for it in radii]
    for read in (as_place_blur, as_time_blur):
        with suppress(DataError):
            return read(texts[0] if len(texts) == 1 else tuple(texts))
    shown = " to ".join(str(getattr(it, "lexical", it)) for it in radii)
    raise QueryError(
        f"{quoted(shown)} is not a blur",
        hint=f"No radius is negative, and the inner one is not the larger. {UNITS_HINT}",
    )


def _spelled(radius: Term) -> str:
    kind, value = meaning(radius)
    if kind in NUMBERS:
        return f"{radius.lexical}{TICK}" if value and isinstance(radius, Literal) else "0"
    return radius.lexical if isinstance(radius, Literal) else str(radius)


def blurred(environment: Environment, of: Term, *radii: Term) -> Place | Interval:
    """The radii tell whether a text is a place or a time. Raises FstError, or Undefined."""
    blur = blur_from(radii, environment)
    if blur and blur.unit != KILOMETRES and meaning(of).kind is Kind.PLACE and not track_in(of):
        raise QueryError(f"a place cannot be blurred by {blur}", hint=UNITS_HINT)
    if blur is None or blur.unit == KILOMETRES:
        try:
            return space.place(of, environment).blurred(blur)
        except Undefined:
            if blur:
                message = f"{quoted(of)} is not a place, and so cannot be blurred by {blur}"
                raise QueryError(message, hint=UNITS_HINT) from None
    ticks = blur.unit == TICK if blur else environment.ticks
    times = times_in(of, environment.literal_crs, ticks=ticks).times
    if len(times) != 1 or not is_writable(times[0]) or times[0] == Interval(None, None, ticks):
        raise Undefined
    return times[0].blurred(blur)


def _blurred_or_undefined(environment: Environment, of: Term, *radii: Term) -> Place | Interval:
    try:
        return blurred(environment, of, *radii)
    except FstError:
        raise Undefined from None


def sharp(environment: Environment, of: Term) -> Term | Place | Interval:
    kind, value = environment.meaning(of)
    return value.blurred(None) if kind in (Kind.PLACE, Kind.TIME) and value.blur else of


def _margin(name: str, a: "Figure", b: "Figure", reach: float, with_depth: bool) -> str:
    """As a text, which goes back to Neo4j without the record that a number would need."""
    from fst_neo4j.geometry import margins

    with on_figures(a, b):
        measure = margins.separation if name == SEPARATION else margins.overhang
        return str(float(measure(a, b, reach, with_depth)))


FUNCTIONS = (
    function(
        BLUR,
        _blurred_or_undefined,
        *(term, term, term),
        optional=1,
        returns=(Kind.PLACE, Kind.TIME),
        reason="Cypher cannot write a blur's text",
        with_environment=True,
        extension=True,
    ),
    function(
        SHARP,
        sharp,
        term,
        returns=frozenset(Kind),
        reason="Cypher cannot take a blur from a literal",
        with_environment=True,
        internal=True,
        by_kind=True,
    ),
    *(
        function(
            name,
            partial(_margin, name),
            *(space.figure, space.figure, of_kind(Kind.DOUBLE), of_kind(Kind.BOOLEAN)),
            returns=Kind.STRING,
            reason=space.GEOMETRY,
            internal=True,
        )
        for name in (SEPARATION, OVERHANG)
    ),
    declared(CERTAINLY, 1, 1, extension=True),
    *(declared(it, 1, 1, internal=True) for it in (SHORTFALL, CERTAIN_SHORTFALL, BOXES)),
    declared(RADIUS, 2, 2, internal=True),
    declared(REACH, 1, None, internal=True),
)
