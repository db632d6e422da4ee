"""Blurs: how far a place or a time reaches beyond itself."""

from dataclasses import dataclass
from decimal import Decimal

from fst_neo4j.errors import DataError, LimitError

MARK = " ~ "
"""Stands between the text of a place or a time, and that of its blur."""
KILOMETRES, SECONDS, TICK = "km", "s", "t"
MAX_BLUR = 1e15
SECONDS_IN = {"a": 31_557_600, "mo": 2_629_800, "d": 86_400, "h": 3600, "min": 60, "s": 1}
"""The units in which the blur of a date is written: the first that leaves no fraction."""


@dataclass(frozen=True, slots=True)
class Blur:
    """A place or time is fully there up to `inner` beyond itself, and fades out at `outer`.

    The `unit` is `km`, `s`, or `t` for ticks. `str()` gives the text of a table's cell.
    """

    inner: float
    outer: float
    unit: str

    def __str__(self) -> str:
        radii, unit = [self.inner, self.outer] if self.inner else [self.outer], self.unit
        if unit == SECONDS:
            whole = (it for it, size in SECONDS_IN.items() if not any(r % size for r in radii))
            unit = next(whole, SECONDS)
            radii = [radius / SECONDS_IN[unit] for radius in radii]
        suffix = TICK if unit == TICK else f" {unit}"
        return "..".join(f"{Decimal(repr(it)).normalize():f}{suffix}" for it in radii)


def blur_of(inner: float, outer: float, unit: str) -> Blur | None:
    """None if it reaches nowhere. It is rounded, so that 400 m and 0.4 km are one blur."""
    if not (inner >= 0 and outer >= 0):
        raise DataError("a blur cannot be negative", hint="Give 0 or more, or leave it out.")
    if max(inner, outer) > MAX_BLUR:
        raise LimitError(f"a blur is wider than {MAX_BLUR:g} {unit}", hint="Give a smaller one.")
    inner, outer = (round(float(f"{it:.13g}"), 9) + 0.0 for it in (inner, outer))
    blur = Blur(inner, outer, unit)
    if blur.inner > blur.outer:
        raise DataError(
            f"the blur {blur} fades out before it begins to fade",
            hint="Give the inner radius first, and the outer one second.",
        )
    return blur if blur.outer else None
