"""What the operator of a server chooses."""

import math
import re
from dataclasses import dataclass, field

from fst_neo4j.errors import DataError, quoted

WRITE_TOKEN = "FST_NEO4J_TOKEN"
READ_TOKEN = "FST_NEO4J_READ_TOKEN"
MEGABYTE = 1 << 20
LONGEST_QUERY = MEGABYTE

_ORIGIN = re.compile(r"https?://(?:[A-Za-z0-9.\-]+|\[[0-9A-Fa-f:]+\])(?::\d+)?(?=/)")


@dataclass(frozen=True)
class Settings:
    hosts: tuple[str, ...]
    """The names that the server answers to, beside those of loopback and its own address."""
    origins: tuple[str, ...]
    """Other sites whose pages may read."""
    timeout: float
    max_body: int
    tiles: str | None
    write_token: str | None = field(repr=False)
    read_token: str | None = field(repr=False)
    request_log: bool = True
    slow_query: float = math.inf
    """The seconds from which a query or update is logged with its text."""

    def __post_init__(self) -> None:
        if self.tiles and not (
            self.tile_origin and all(it in self.tiles for it in ("{z}", "{x}", "{y}"))
        ):
            raise DataError(
                f"{quoted(self.tiles)} is not an address of tiles",
                hint="Write it as https://tiles.example.org/{z}/{x}/{y}.png.",
            )
        if self.read_token and self.read_token == self.write_token:
            raise DataError(
                f"{READ_TOKEN} equals {WRITE_TOKEN}, so every reader could write",
                hint="Choose two tokens. The one for writing also reads.",
            )

    @property
    def tile_origin(self) -> str | None:
        found = _ORIGIN.match(self.tiles or "")
        return found[0] if found else None
