"""The Neo4j releases that we can run, each pinned jar by jar in `locks/`."""

from dataclasses import dataclass
from pathlib import Path

PINNED = "5.26.30"
# Only the tests run this one, to show that the package works on current servers too.
NEWEST = "2026.08.1"

LOCKS = Path(__file__).parent / "locks"


@dataclass(frozen=True)
class Jar:
    """`coordinates` are Maven's `group:artifact:version`, with an optional `:classifier`."""

    coordinates: str
    size: int
    sha256: str

    @property
    def repository_path(self) -> str:
        group, artifact, version, *classifier = self.coordinates.split(":")
        name = "-".join([artifact, version, *classifier])
        return f"{group.replace('.', '/')}/{artifact}/{version}/{name}.jar"

    @property
    def file_name(self) -> str:
        return self.repository_path.rpartition("/")[2]


def locked_jars(version: str) -> list[Jar]:
    lines = (LOCKS / f"{version}.txt").read_text(encoding="utf-8").splitlines()
    rows = (line.split() for line in lines if not line.startswith("#"))
    return [Jar(coordinates, int(size), sha256) for coordinates, size, sha256 in rows]


def is_calendar_version(version: str) -> bool:
    """After 5.26, releases are named by year and month."""
    return not version.startswith("5.")
