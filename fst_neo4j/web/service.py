"""What every route shares: the dataset, the settings, and the threads that wait for Neo4j."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar
from urllib.parse import quote

from starlette.responses import Response

from fst_neo4j.api.database import Database
from fst_neo4j.deadlines import NO_DEADLINE, Deadline
from fst_neo4j.engine.core import Engine
from fst_neo4j.errors import quoted
from fst_neo4j.web.downloads import download
from fst_neo4j.web.refusals import Refusal
from fst_neo4j.web.settings import Settings
from fst_neo4j.web.threads import Threads

T = TypeVar("T")

# Together fewer than the driver's 100 connections. Writers take turns anyway, and those that wait
# must not use up the readers' threads.
_READERS, _WRITERS = 64, 4
_LONGEST_NOTE = 2000
_PRINTABLE = "".join(map(chr, range(0x20, 0x7F))).replace("%", "")


class Service:
    def __init__(self, engine: Engine, graph: str | None, settings: Settings) -> None:
        self.engine, self.settings = engine, settings
        self.dataset, self.database = engine.dataset, Database(engine)
        self.graph = self.database.graph(graph)
        """The default graph of every request."""
        self.readers, self.writers = Threads(_READERS), Threads(_WRITERS)

    def deadline(self, asked: str | None = None) -> Deadline:
        """A client may shorten the server's timeout, and never lengthen it."""
        try:
            seconds = float(asked) if asked else math.inf
        except ValueError:
            raise Refusal(400, f"{quoted(asked)} is not a timeout", "Give it in seconds.") from None
        return Deadline(min(seconds, self.settings.timeout))

    async def read(self, work: Callable[[], T], deadline: Deadline = NO_DEADLINE) -> T:
        return await self.readers.run(work, deadline)

    async def write(self, work: Callable[[], T], deadline: Deadline = NO_DEADLINE) -> T:
        return await self.writers.run(work, deadline)

    async def stream(
        self,
        pieces: Iterator[bytes],
        media_type: str,
        headers: Mapping[str, str],
        deadline: Deadline,
    ) -> Response:
        return await download(pieces, media_type, headers, self.readers, deadline)


def note_header(notes: Iterable[str]) -> dict[str, str]:
    """Notes quote the user's text, so whatever is not printable ASCII is percent-encoded."""
    text = " ".join(" ".join(notes).split())
    encoded = quote(text, safe=_PRINTABLE, errors="replace")[:_LONGEST_NOTE].strip()
    return {"Fst-Note": encoded} if text else {}
