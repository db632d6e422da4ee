"""Turns the driver's exceptions into ours."""

from neo4j import exceptions as driver

from fst_neo4j.deadlines import Deadline, timed_out
from fst_neo4j.errors import DataError, FstError, LimitError, QueryError, ServerError

_FULL_DISK = "Its disk may be full. Free some space, and start Neo4j again."
_REFUSALS_TO_WRITE = ("Security.Forbidden", "ReadOnly", "AccessMode")
_HINTS = {
    "AuthenticationRateLimit": "Check NEO4J_USERNAME and NEO4J_PASSWORD, and wait a few seconds.",
    "CredentialsExpired": "Change the initial password first, for instance in Neo4j Browser.",
    "DatabaseNotFound": "Check NEO4J_DATABASE.",
    "Security.Forbidden": "Writing needs the privileges that the manual lists under Deployment.",
    "No space left": _FULL_DISK,
    "File too large": _FULL_DISK,
    "TransactionLogError": _FULL_DISK,
    "DatabaseUnavailable": "It may be starting, or its disk may be full. Look at its log.",
}


class OutOfMemory(LimitError):
    """Neo4j refused to hold more for one transaction."""


class MemoryInUse(ServerError):
    """The memory that Neo4j's transactions share is used up, which may pass."""


class Ended(ServerError):
    """Someone terminated the transaction."""


class NeedsRestart(ServerError):
    """Neo4j has shut the database after a write that failed, as one does on a full disk."""


class Vanished(ServerError):
    """Another client deleted a node or relationship that the statement had already found."""


class WriteRefused(ServerError):
    """The user may only read, or the database is read-only."""


class Overflow(QueryError):
    """Cypher's 64-bit arithmetic was not enough."""


def translated(error: BaseException, uri: str, deadline: Deadline) -> FstError | None:
    """Our error for one of the driver's. None for any other."""
    if isinstance(error, driver.Neo4jError | driver.DriverError):
        ours = _ours(error, uri)
        is_cut_short = isinstance(ours, Ended) or isinstance(error, driver.ConnectionPoolError)
        return timed_out() if is_cut_short and deadline.has_passed else ours
    if isinstance(error, UnicodeEncodeError):
        return DataError(
            "a text holds half of a surrogate pair, which is not a character",
            hint="Check how the text was decoded.",
        )
    return None


def is_passing(error: FstError) -> bool:
    """Whether the driver calls the failure passing. The failed transaction changed nothing then.

    Work that used up all memory by itself would only do so again, at everyone's cost.
    """
    cause = error.__cause__
    return (
        isinstance(error, ServerError)
        and not isinstance(error, MemoryInUse)
        and isinstance(cause, driver.DriverError | driver.Neo4jError)
        and cause.is_retryable()
    )


def is_disconnection(error: BaseException) -> bool:
    return isinstance(error.__cause__, driver.DriverError)


def interrupt_behind(error: BaseException, earlier: BaseException | None) -> BaseException | None:
    """Ctrl-C or an exit, also where the driver's own clean-up then failed and hid it.

    `earlier` is the exception that was already being handled when the driver was called.
    """
    found = None if isinstance(error, FstError) else error
    while found is not None and found is not earlier:
        if isinstance(found, KeyboardInterrupt | SystemExit):
            return found
        found = found.__context__
    return None


def ended() -> Ended:
    return Ended(
        "this work was ended from outside, and nothing was changed",
        hint="An operator or a shutdown ended it, or its process had sent no heartbeat. "
        "Run it again.",
    )


def _ours(error: Exception, uri: str) -> FstError:
    if isinstance(error, driver.AuthError):
        return ServerError(
            f"Neo4j at {uri} refused the user name or password",
            hint="Set NEO4J_USERNAME and NEO4J_PASSWORD, or pass auth=(user, password).",
        )
    if isinstance(error, driver.IncompleteCommit):
        return ServerError(
            f"the connection to {uri} broke while committing",
            hint="The change was stored whole or not at all. Look before you repeat it.",
        )
    if isinstance(error, driver.ConnectionAcquisitionTimeoutError):
        return ServerError(
            f"Neo4j at {uri} did not accept a connection in time",
            hint="It may be overloaded or hung. Look at its log.",
        )
    if not isinstance(error, driver.Neo4jError):
        return ServerError(
            f"cannot reach Neo4j at {uri}: {str(error).splitlines()[0] if str(error) else ''}",
            hint="Check that it is running and that the address is right.",
        )
    code = error.code or ""
    if "TimedOut" in code:
        return timed_out()
    if "Terminated" in code or "LockClientStopped" in code:
        return ended()
    if "MemoryPoolOutOfMemory" in code and "db.memory.transaction.max" not in str(error.message):
        return MemoryInUse(
            "the memory that Neo4j's transactions share is used up; nothing was changed",
            hint="Try again. If it fails while nothing else runs, narrow the work or split it, or "
            "give Neo4j a larger heap.",
        )
    if "OutOfMemory" in code or "MemoryLimit" in code:
        return OutOfMemory(
            "this needs more memory than Neo4j allows one transaction; nothing was changed",
            hint="Narrow the work or split it, or give Neo4j a larger heap.",
        )
    if "ArithmeticError" in code:
        return Overflow(f"Neo4j could not compute a value: {error.message}")
    reported = f"{error.message} ({code})"
    if "needs to be restarted" in reported:
        return NeedsRestart(f"Neo4j at {uri} failed: {reported}", hint=_FULL_DISK)
    if "EntityNotFound" in code:
        return Vanished(f"data was deleted while it was being read: {reported}", hint="Try again.")
    hint = next((hint for sign, hint in _HINTS.items() if sign in reported), None)
    kind = WriteRefused if any(sign in code for sign in _REFUSALS_TO_WRITE) else ServerError
    return kind(f"Neo4j at {uri} failed: {reported}", hint=hint)
