"""How far the blurs among some places and times reach at most. Index seeks are widened by it."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from fst_neo4j.literals.blur_text import as_place_blur, as_time_blur
from fst_neo4j.model.blurs import KILOMETRES, Blur


class Blurs(NamedTuple):
    """The largest radii: of places in km, and of times in seconds or ticks."""

    place_inner: float = 0.0
    place_outer: float = 0.0
    time_inner: float = 0.0
    time_outer: float = 0.0

    @staticmethod
    def of(blurs: Iterable[Blur | None]) -> "Blurs":
        radii = (
            (it.inner, it.outer, 0.0, 0.0)
            if it.unit == KILOMETRES
            else (0.0, 0.0, it.inner, it.outer)
            for it in blurs
            if it
        )
        return Blurs(*map(max, zip(*radii, strict=True)))

    @staticmethod
    def written(texts: Iterable[str]) -> "Blurs":
        """From the texts that end stored places and times."""
        return Blurs.of(
            as_place_blur(it) if it.endswith(KILOMETRES) else as_time_blur(it) for it in texts
        )

    @property
    def of_places(self) -> "Blurs":
        return Blurs(self.place_inner, self.place_outer)

    @property
    def of_times(self) -> "Blurs":
        return Blurs(0.0, 0.0, self.time_inner, self.time_outer)

    def of_place(self, share: float) -> float:
        """How far a place reaches at most, with this share of its band."""
        return _within_band(self.place_inner, self.place_outer, share)

    def of_time(self, share: float) -> float:
        return _within_band(self.time_inner, self.time_outer, share)

    def __bool__(self) -> bool:
        return any(self)

    def __or__(self, other: "Blurs") -> "Blurs":
        return Blurs(*map(max, self, other)) if other else self


def with_slack(share: float) -> float:
    """A little more of a band, since degrees are rounded."""
    return min(share + 1e-9, 1.0)


def _within_band(inner: float, outer: float, share: float) -> float:
    return inner + (outer - inner) * with_slack(share)


SHARP = Blurs()
UNKNOWN = Blurs(*[math.inf] * 4)
