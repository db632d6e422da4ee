"""Altitudes, in metres.

A place's text carries its altitude as Z. A range is the collection of the shape at its lowest
and at its highest, which any GIS reads.
"""

from fst_neo4j.errors import DataError
from fst_neo4j.model.places import Place, check_magnitude, number_text, point_between


def with_altitude(place: Place, low: float, high: float | None = None) -> Place:
    """The place at this altitude or range, instead of any that it had."""
    low, high = altitude_range(float(low), float(low if high is None else high))
    if not place.box:
        return point_between(place, low, high)
    from fst_neo4j.model.shapes import shape_between

    return shape_between(place, low, high)


def altitude_range(low: float, high: float) -> tuple[float, float]:
    check_magnitude(low, high)
    if low > high:
        raise DataError(
            f"the altitude from {number_text(low)} m to {number_text(high)} m runs backwards",
            hint="Give the lowest first.",
        )
    return low, high
