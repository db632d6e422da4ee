"""What a user should know about an answer, although it is right. A module for each subject."""

from dataclasses import replace
from itertools import chain, islice
from weakref import WeakKeyDictionary

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.operators import InGraph, Path, Triple
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.compiler.request import Request
from fst_neo4j.engine.notes.bracket_notes import idle_splits
from fst_neo4j.engine.notes.claim_notes import unknown_provenances, weaker_claims
from fst_neo4j.engine.notes.degree_notes import faded_matches, ignored_blurs, weaker_statements
from fst_neo4j.engine.notes.expression_notes import futile_expressions
from fst_neo4j.engine.notes.graph_notes import empty_default, missing_graphs
from fst_neo4j.engine.notes.join_notes import shared_extents
from fst_neo4j.engine.notes.name_notes import absent_literals, unknown_names
from fst_neo4j.engine.notes.note_text import MOST_NAMES
from fst_neo4j.engine.notes.place_notes import placeless_subjects
from fst_neo4j.engine.notes.probes import Findings, Prober
from fst_neo4j.engine.notes.variable_notes import unbound_variables
from fst_neo4j.store.dataset import Dataset

_KNOWN: WeakKeyDictionary[Plan, list[str]] = WeakKeyDictionary()


def notes_on(plan: Plan, dataset: Dataset, text: str = "") -> list[str]:
    """Some of them take a look at the data, so they are made only when they are asked for."""
    return [*_from_the_data(plan, dataset, text), *_from_the_plan(plan)]


def _from_the_data(plan: Plan, dataset: Dataset, text: str) -> list[str]:
    return [
        *weaker_statements(plan, dataset),
        *missing_graphs(plan),
        *unknown_names(plan, dataset, text),
    ]


def _from_the_plan(plan: Plan) -> list[str]:
    """These read no data, so they are made once for a plan."""
    if (notes := _KNOWN.get(plan)) is None:
        found = dict.fromkeys(
            chain(
                faded_matches(plan),
                ignored_blurs(plan),
                absent_literals(plan),
                idle_splits(plan),
                futile_expressions(plan),
            )
        )
        notes = _KNOWN[plan] = [*unbound_variables(plan.query.pattern), *islice(found, MOST_NAMES)]
    return notes


def notes_on_update(plan: Plan, dataset: Dataset, request: Request) -> list[str]:
    """`plan` is that of one WHERE."""
    parts = list(walk(plan.query.pattern))
    return [
        *notes_on(plan, dataset, request.text),
        *shared_extents(plan, parts, Prober(dataset, request, None)),
    ]


def notes_on_query(plan: Plan, dataset: Dataset, request: Request, findings: Findings) -> list[str]:
    """`findings` keeps what a look at the data found, for later queries."""
    default = request.graph
    catalog, parts = plan.catalog, list(walk(plan.query.pattern))
    matches = any(isinstance(it, Triple | Path) for it in parts)
    names_graphs = plan.query.sources or any(isinstance(it, InGraph) for it in parts)
    if not matches or names_graphs or default in catalog.graphs:
        notes = _from_the_data(plan, dataset, request.text)
    elif default:
        notes = _from_the_data(
            replace(plan, lookups=replace(plan.lookups, missing_graphs=(default,))),
            dataset,
            request.text,
        )
    else:
        notes = _from_the_data(plan, dataset, request.text) or list(empty_default(catalog))
    prober = Prober(dataset, request, findings)
    is_told = any("WITH <0>" in it for it in notes)
    return [
        *notes,
        *(() if is_told else weaker_claims(plan, parts, prober)),
        *unknown_provenances(plan, parts, prober),
        *_from_the_plan(plan),
        *shared_extents(plan, parts, prober),
        *placeless_subjects(plan, parts, prober),
    ]
