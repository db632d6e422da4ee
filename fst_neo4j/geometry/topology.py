"""Topological relations: simple features, Egenhofer, RCC8, and the eight of stRDFS.

Each is a condition on the DE-9IM matrix of two geometries, so reading this table needs no Shapely.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache

POINT_AND_AREA = ("FF0FFF212", "F0FFFF212", "0FFFFF212")
"""The matrix of a point outside an area, on its boundary, and inside it."""
TWO_POINTS = ("FF0FFF0F2", "0FFFFFFF2")
"""That of two different points, and of equal ones."""


class Implies(Enum):
    """What a relation says about the boxes of two geometries that are not empty."""

    NOTHING = auto()
    CONTACT = auto()
    FIRST_IN_SECOND = auto()
    SECOND_IN_FIRST = auto()


@dataclass(frozen=True)
class Relation:
    holds: Callable[[str], bool]
    implies: Implies


def check_pattern(pattern: str) -> None:
    if not re.fullmatch(r"[TFtf012*]{9}", pattern):
        raise ValueError("a DE-9IM pattern is nine of T, F, 0, 1, 2 and *")


def fits(matrix: str, *patterns: str) -> bool:
    return any(
        all(
            wanted in ("*", found) or (wanted == "T" and found != "F")
            for wanted, found in zip(pattern.upper(), matrix, strict=True)
        )
        for pattern in patterns
    )


def relating(*patterns: str) -> Relation:
    """The relation that holds where any of the patterns fits."""

    def implies(pattern: str) -> Implies:
        if all(pattern[cell] in "F*" for cell in (0, 1, 3, 4)):
            return Implies.NOTHING
        if pattern[2] == pattern[5] == "F":
            return Implies.FIRST_IN_SECOND
        return Implies.SECOND_IN_FIRST if pattern[6] == pattern[7] == "F" else Implies.CONTACT

    # Several patterns of one relation always imply the same.
    return Relation(cache(lambda matrix: fits(matrix, *patterns)), implies(patterns[0].upper()))


def _dimensions(matrix: str) -> tuple[int, int]:
    first, second = (max(cells.replace("F", "/")) for cells in (matrix[:3], matrix[::3]))
    return ord(first) - ord("0"), ord(second) - ord("0")


@cache
def _crosses(matrix: str) -> bool:
    first, second = _dimensions(matrix)
    if first == second:
        return first == 1 and matrix[0] == "0"
    return fits(matrix, "T*T******" if first < second else "T*****T**")


@cache
def _overlaps(matrix: str) -> bool:
    first, second = _dimensions(matrix)
    return first == second >= 0 and fits(matrix, f"{first}*T***T**")


_DISJOINT = "FF*FF****"
_MEET = ("FT*******", "F**T*****", "F***T****")
WITHIN = relating("T*F**F***", "*TF**F***", "**FT*F***", "**F*TF***")
"""The first lies in the second, boundary included."""

GEOSPARQL = {
    # The standard's pattern asks for a boundary, which would leave equal points unequal.
    "sfEquals": Relation(relating("**F**FFF*").holds, Implies.FIRST_IN_SECOND),
    "sfDisjoint": relating(_DISJOINT),
    "sfIntersects": relating("T********", "*T*******", "***T*****", "****T****"),
    "sfTouches": relating(*_MEET),
    "sfCrosses": Relation(_crosses, Implies.CONTACT),
    "sfWithin": relating("T*F**F***"),
    "sfContains": relating("T*****FF*"),
    "sfOverlaps": Relation(_overlaps, Implies.CONTACT),
    "ehEquals": relating("TFFFTFFFT"),
    "ehDisjoint": relating(_DISJOINT),
    "ehMeet": relating(*_MEET),
    "ehOverlap": relating("T*T***T**"),
    "ehCovers": relating("T*TFT*FF*"),
    "ehCoveredBy": relating("TFF*TFT**"),
    "ehInside": relating("TFF*FFT**"),
    "ehContains": relating("T*TFF*FF*"),
    "rcc8eq": relating("TFFFTFFFT"),
    "rcc8dc": relating("FFTFFTTTT"),
    "rcc8ec": relating("FFTFTTTTT"),
    "rcc8po": relating("TTTTTTTTT"),
    "rcc8tppi": relating("TTTFTTFFT"),
    "rcc8tpp": relating("TFFTTFTTT"),
    "rcc8ntpp": relating("TFFTFFTTT"),
    "rcc8ntppi": relating("TTTFFTFFT"),
}

_EGENHOFER = {
    "Disjoint": (_DISJOINT, Implies.NOTHING),
    "Equals": ("**F**FFF*", Implies.FIRST_IN_SECOND),
    "Meet": ("F********", Implies.CONTACT),
    "Inside": ("*FF*FF***", Implies.FIRST_IN_SECOND),
    "Contains": ("***FF*FF*", Implies.SECOND_IN_FIRST),
    "CoveredBy": ("**F**F***", Implies.FIRST_IN_SECOND),
    "Covers": ("******FF*", Implies.SECOND_IN_FIRST),
    "Overlap": ("*********", Implies.CONTACT),
}


@cache
def egenhofer(matrix: str) -> str:
    """The one stRDFS relation that holds: the first whose pattern fits."""
    return next(name for name, (pattern, _) in _EGENHOFER.items() if fits(matrix, pattern))


def _is(name: str) -> Relation:
    return Relation(lambda matrix: egenhofer(matrix) == name, _EGENHOFER[name][1])


STRDFS = {name: _is(name) for name in _EGENHOFER}
