"""The wait that a busy repository has asked for. It holds for all the threads of a download."""

import sys
import threading
import time

LONGEST_WAIT = 300

# Otherwise a repository that always asks for no wait would be asked without end.
_SHORTEST_WAIT = 1.0


class Pause:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._end = self._total = 0.0

    def extend(self, seconds: float) -> bool:
        """False if the waits would then add up to more than the longest."""
        seconds = max(seconds, _SHORTEST_WAIT)
        with self._lock:
            now = time.monotonic()
            added = max(0, now + seconds - max(self._end, now))
            if self._total + added > LONGEST_WAIT:
                return False
            if added > _SHORTEST_WAIT / 2:
                print(f"The repository is busy. Waiting {seconds:.0f} s.", file=sys.stderr)
            self._total += added
            self._end = max(self._end, now + seconds)
            return True

    def wait(self, cancelled: threading.Event) -> bool:
        """False if the download was cancelled."""
        while (left := self._end - time.monotonic()) > 0 and not cancelled.wait(left):
            pass
        return not cancelled.is_set()
