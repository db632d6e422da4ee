"""Joins the points of a track or route into one feature."""

from contextlib import suppress
from typing import Any

from fst_neo4j.errors import DataError
from fst_neo4j.formats.features import xml_features as xml
from fst_neo4j.formats.features.feature import OWN_TIME, Feature
from fst_neo4j.formats.io.json_text import Numeral
from fst_neo4j.literals.time_text import everyday_time, parse_time
from fst_neo4j.model.places import WGS84, check_bounds


class Track:
    def __init__(self) -> None:
        self._segments: list[list[list[float]]] = [[]]
        self._count = 0
        self._ends: list[tuple[int, str]] = []

    def add(self, point: Feature, kind: str, name: str) -> None:
        """The point learns whose it is. If it is bad, that is reported for the point alone."""
        self._count += 1
        point.properties = {kind: name, "point": Numeral(self._count), **point.properties}
        if point.geometry is None:
            return
        with suppress(DataError):
            x, y, *_ = position = point.geometry["coordinates"]
            check_bounds((x, y, x, y), WGS84)
            self._segments[-1].append(position)
            text = point.extras.get(OWN_TIME)
            if (
                text
                and (time := everyday_time(text) or parse_time(text))
                and time.start is not None
            ):
                ends = [*self._ends, (time.start, text)]
                self._ends = [min(ends), max(ends)]

    def end_segment(self) -> None:
        self._segments.append([])

    def lines(self) -> list[dict[str, Any]]:
        """They have heights only if every point has one."""
        width = min((len(it) for segment in self._segments for it in segment), default=2)
        return [xml.line([it[:width] for it in segment]) for segment in self._segments if segment]

    @property
    def time(self) -> str:
        """From its earliest point to its latest."""
        return "/".join(text for _, text in self._ends)

    def completing(self, feature: Feature) -> Feature:
        feature.geometry = xml.joined(self.lines())
        if self.time:
            feature.extras = {OWN_TIME: self.time}
        return feature
