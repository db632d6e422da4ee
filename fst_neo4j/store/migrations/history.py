"""Every change of the stored format, oldest first. A released entry never changes or moves."""

from collections.abc import Callable
from dataclasses import dataclass

from fst_neo4j.store.bolt.connection import Runner
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.migrations.labelled_places import mark_labelled_places
from fst_neo4j.store.migrations.literal_values import recompute_literals
from fst_neo4j.store.migrations.narrower_profiles import narrow_profiles
from fst_neo4j.store.migrations.statement_properties import complete_statements
from fst_neo4j.store.migrations.vertex_words import add_words
from fst_neo4j.store.signals.clock import Tick


@dataclass(frozen=True)
class Migration:
    format: int
    """The format that it belongs to. One format may take several migrations."""
    batch: Callable[[Runner, str, str | None], str | None]
    """Changes the named dataset in one transaction, from a cursor that is None at first.

    It gives the cursor to go on from, or None when it is done. So one that fits a transaction is
    atomic, and a longer one is resumed where it stopped, by any client.
    """


def _relabel_markers(runner: Runner, dataset: str, _: str | None) -> None:
    runner.run(fixed("migrations/relabel_markers"), {"dataset": dataset})


def _start_clock(runner: Runner, dataset: str, _: str | None) -> None:
    runner.run(fixed("migrations/start_clock"), {"dataset": dataset, "tick": int(Tick.first())})


MIGRATIONS: tuple[Migration, ...] = (
    Migration(2, _relabel_markers),
    Migration(2, recompute_literals),
    Migration(2, narrow_profiles),
    Migration(2, complete_statements),
    Migration(2, mark_labelled_places),
    Migration(2, _start_clock),
    Migration(2, add_words),
)
