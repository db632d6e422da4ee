"""Measures a plan: the rows that each operator gives, and the time until it has given them.

Neo4j's own profile has neither times nor our operators. So the statement is cut off after each
operator in turn, and its rows are counted.
"""

import time
from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.notation import Notation
from fst_neo4j.compiler.algebra.physical import Prefilter
from fst_neo4j.compiler.all_pairs import blaming_all_pairs
from fst_neo4j.compiler.optimizer.passes import tuned
from fst_neo4j.compiler.optimizer.planner.expectations import Expectation, expectations
from fst_neo4j.compiler.plan import Plan, Probe
from fst_neo4j.engine.attempts import Attempt
from fst_neo4j.engine.execution import fetch_rows, prepare, run_step
from fst_neo4j.store.bolt.connection import Runner

MOST_COUNTED = 100_000
"""For an operator of which a LIMIT or an EXISTS reads only the first rows."""
_REPEATED_UP_TO_SECONDS = 2


@dataclass(frozen=True)
class OperatorAnalysis:
    operator: str
    depth: int
    """The operators that follow it with a greater depth are its operands."""
    estimated_rows: int
    rows: int | None
    """None for an operator that Neo4j does not run on its own."""
    seconds: float | None
    """The time for it and all that runs before it, client steps included."""


@dataclass(frozen=True)
class Analysis:
    operators: tuple[OperatorAnalysis, ...]
    table: str
    step_seconds: list[float]


def analyze(plan: Plan, attempt: Attempt) -> Analysis:
    """The plan must have its probes."""
    prepare(plan, attempt)
    with blaming_all_pairs(plan):
        return attempt.snapshot.in_one_transaction(partial(_analyze, plan, attempt))


def _analyze(plan: Plan, attempt: Attempt, runner: Runner) -> Analysis:
    results: list[Any] = []
    step_seconds = []
    for step in plan.steps:
        result, taken = _timed_warm(partial(run_step, plan, step, results, attempt, runner))
        results.append(result)
        step_seconds.append(taken)

    # One object can stand in several places of a plan. All three lists have those in one order.
    probes: dict[int, deque[Probe]] = defaultdict(deque)
    for probe in plan.probes:
        probes[id(probe.operator)].append(probe)
    expected: dict[int, deque[Expectation]] = defaultdict(deque)
    for it in expectations(plan.pattern, plan.info):
        expected[id(it.operator)].append(it)

    operators, cells = [], [("estimated", "actual", "time", "operator")]
    filtered = None
    for operator, depth, lead, label in Notation(plan.catalog.prefixes, is_plan=True).outline(
        plan.pattern
    ):
        expectation = expected[id(operator)].popleft()
        probe_of_it = probes[id(operator)].popleft() if probes[id(operator)] else None
        measured = None
        most = MOST_COUNTED if expectation.is_cut_short else None
        # Neo4j tests a triple pattern's filter as it matches, and may never read the other rows.
        if probe_of_it and not (
            operator is filtered and isinstance(operator, ops.Basic | Prefilter)
        ):
            count = partial(
                fetch_rows,
                plan,
                tuned(probe_of_it.counting(most), plan.catalog),
                results,
                attempt,
                runner,
            )
            counted, taken = _timed_warm(count)
            measured = next(counted.rows())[0], taken + sum(step_seconds[: probe_of_it.steps])
        rows, seconds = measured or (None, None)
        filtered = operator.operand if isinstance(operator, ops.Filter | Prefilter) else None
        estimated = round(expectation.rows)
        operators.append(OperatorAnalysis(label, depth, estimated, rows, seconds))
        actual = "" if rows is None else f"{'≥ ' * (rows == most)}{rows:,}"
        cells.append((f"{estimated:,}", actual, milliseconds(seconds), lead + label))
    return Analysis(tuple(operators), _table(cells), step_seconds)


def milliseconds(seconds: float | None) -> str:
    return "" if seconds is None else f"{seconds * 1000:,.1f} ms"


def _timed_warm(work: Callable[[], Any]) -> tuple[Any, float]:
    """A first run also holds Neo4j's planning, which is most of a short one."""
    result, seconds = _timed(work)
    return _timed(work) if seconds < _REPEATED_UP_TO_SECONDS else (result, seconds)


def _timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def _table(cells: list[tuple[str, str, str, str]]) -> str:
    widths = [max(len(row[column]) for row in cells) for column in range(3)]
    return "\n".join("  ".join([*map(str.rjust, row, widths), row[-1]]) for row in cells)
