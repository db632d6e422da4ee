"""The note on `PLACE(?s)`, where it is the statements that have places, and not their subject."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.expressions import Call, Variable
from fst_neo4j.compiler.algebra.forms import Query
from fst_neo4j.compiler.algebra.operators import Triple
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.engine.notes.note_text import shown
from fst_neo4j.engine.notes.probes import Prober
from fst_neo4j.errors import FstError
from fst_neo4j.model.terms import IRI

_SAMPLE = 500
_MOST_PATTERNS = 4
_SUBJECT, _OBJECT, _PLACE, _OWN = map(Variable, (".s", ".o", ".l", ".own"))


def placeless_subjects(plan: Plan, parts: Sequence[object], prober: Prober) -> Iterator[str]:
    """`parts` are all those of the query's pattern."""
    asked = {it.arguments[0] for it in parts if isinstance(it, Call) and it.function == "PLACE"}
    if not asked or any(isinstance(it, ops.InGraph) for it in parts):
        return
    triples = [it for it in parts if isinstance(it, Triple) and it.subject in asked]
    for triple in triples[:_MOST_PATTERNS]:
        if isinstance(triple.predicate, IRI) and _lack_places(triple.predicate, plan.query, prober):
            predicate = shown(triple.predicate, plan.catalog)
            yield (
                f"The statements of {predicate} have places, but their subjects do not, so "
                f"PLACE({triple.subject}) may have no value. For the place of a statement, put a "
                f"variable after its object: {triple.subject} {predicate} ?value ?place."
            )
            return


def _lack_places(predicate: IRI, query: Query, prober: Prober) -> bool:
    """Judged by the first statements."""
    some = ops.Slice(ops.Basic((Triple(_SUBJECT, predicate, _OBJECT, _PLACE),)), limit=_SAMPLE)
    wanted = _PLACE, _OWN
    pattern = ops.Project(ops.Extend(some, _OWN, Call("PLACE", (_SUBJECT,))), wanted)
    try:
        rows = prober.rows(
            replace(query, form="SELECT", pattern=pattern, variables=wanted, template=())
        )
    except FstError:
        return False
    own, theirs = (any(row.terms[it.name] for row in rows) for it in (_OWN, _PLACE))
    return theirs and not own
