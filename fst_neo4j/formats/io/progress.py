"""A progress bar on standard error, if that is a terminal and the work takes a while."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")

_STEP = 2_000
_QUIET_SECONDS = 0.5


def with_progress(
    items: Iterable[Item], title: str, fraction: Callable[[int], float]
) -> Iterator[Item]:
    """`fraction` says how much is done, given the number of items so far."""
    shown = sys.stderr is not None and sys.stderr.isatty()
    return _shown(iter(items), title, fraction) if shown else iter(items)


def _shown(items: Iterator[Item], title: str, fraction: Callable[[int], float]) -> Iterator[Item]:
    done, started = 0, time.monotonic()
    while time.monotonic() < started + _QUIET_SECONDS:
        if not (batch := list(islice(items, _STEP))):
            return
        done += len(batch)
        yield from batch

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    name = TextColumn("{task.description}", markup=False)
    columns = name, BarColumn(), "{task.fields[done]:,}", TimeElapsedColumn()
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=1, done=done)
        while batch := list(islice(items, _STEP)):
            done += len(batch)
            bar.update(task, completed=min(fraction(done), 0.99), done=done)
            yield from batch
