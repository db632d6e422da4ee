"""Collects the bad rows of a file, so that one error or warning lists them."""

from fst_neo4j.errors import DataError, FstError
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.report import counted

LISTED_FAULTS = 20


class Faults:
    """The bad rows of one file. They end the load, or with `skip_bad` are left out and counted."""

    def __init__(self, load: LoadContext, name: str, unit: str = "row") -> None:
        self._load, self._name, self._unit = load, name, unit
        self._listed: list[FstError] = []
        self.count = 0

    @property
    def fatal(self) -> bool:
        return bool(self.count) and not self._load.skip_bad

    def add(self, error: FstError) -> None:
        self.count += 1
        if self.count <= LISTED_FAULTS:
            self._listed.append(error)
        elif self.fatal:
            self.settle()

    def settle(self) -> None:
        """Raise the error that lists them, or put them in the report."""
        if not self.count:
            return
        lines = [f"{it.where}: {it.message}" for it in self._listed]
        bad = f"bad {self._unit}"
        if self._load.skip_bad:
            self._load.report.skipped += self.count
            first = f"; the first {LISTED_FAULTS}" if self.count > LISTED_FAULTS else ""
            heading = f"Left out {counted(self.count, bad)} of {self._name}{first}:"
            self._load.warn("\n  ".join([heading, *lines]))
            return
        hints = list(dict.fromkeys(it.hint for it in self._listed if it.hint))[:3]
        hints.append(f"Nothing was loaded. skip_bad (--skip-bad) leaves {bad}s out.")
        hint = "\n".join(hints)
        if self.count == 1:
            raise DataError(self._listed[0].message, hint=hint, where=self._listed[0].where)
        more = self.count > LISTED_FAULTS
        heading = f"more than {LISTED_FAULTS} {bad}s" if more else counted(self.count, bad)
        raise DataError("\n  ".join([f"{heading}:", *lines]), hint=hint, where=self._name)
