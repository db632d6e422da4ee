"""The notes on what a query has passed over: weak statements, and blurs."""

from collections.abc import Iterator
from contextlib import suppress

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.blurred import comparison, is_fading
from fst_neo4j.compiler.algebra.expressions import Call
from fst_neo4j.compiler.algebra.operators import Triple
from fst_neo4j.compiler.optimizer.blurs.blur_sources import Sources
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.notes.note_text import shown
from fst_neo4j.errors import FstError
from fst_neo4j.functions.space.relations import RELATIONS
from fst_neo4j.store.dataset import Dataset
from fst_neo4j.store.fixed_cypher import fixed


def faded_matches(plan: Plan) -> Iterator[str]:
    if not plan.info.graded and (
        plan.info.fades_as_of or any(map(is_fading, walk(plan.query.pattern)))
    ):
        yield (
            "Blurred places or times were compared, and only matches of degree 1 were kept. "
            "Add WITH <0> to see those that may hold."
        )


def ignored_blurs(plan: Plan) -> Iterator[str]:
    """On the relations that look like those which blurs make a matter of degree."""
    calls = [
        it
        for it in walk(plan.query.pattern)
        if isinstance(it, Call) and it.function in RELATIONS and not comparison(it)
    ]
    sources = Sources(plan.info) if calls else None
    for call in calls:
        if sources and any(map(sources.of_place, call.arguments)):
            yield (
                f"{shown(call.function, plan.catalog)} sees only the sharp shape of a blurred "
                "place. WITHIN, DISTANCE, geof:sfIntersects and geof:sfDisjoint see its blur."
            )


def weaker_statements(plan: Plan, dataset: Dataset) -> Iterator[str]:
    # An FSA-SPARQL pair sees statements of every degree.
    paired = {
        it.predicate
        for it in walk(plan.query.pattern)
        if isinstance(it, Triple) and it.crisp and not it.claim
    }
    catalog = plan.catalog
    suspects = {it: ids for it, ids in plan.lookups.passed_over.items() if it not in paired}
    if not suspects:
        return
    found: str | None = min(suspects)
    # The catalog may overstate. Where it can no longer be checked, it has the last word.
    with suppress(FstError):
        graphs = sorted(set().union(*suspects.values()))
        if set(graphs) <= {entry.id for entry in dataset.catalog(cached=True).graphs.values()}:
            parameters = {"graphs": graphs, "types": [catalog.types[it] for it in suspects]}
            rows = dataset.reader().run(fixed("notes/weaker"), parameters)
            found = catalog.predicates[rows[0][0]] if rows else None
    if found:
        yield (
            f"Statements of {shown(found, catalog)} with a degree below 1 were passed over. "
            "Add WITH <0> to see them."
        )
