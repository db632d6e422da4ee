"""Notes on round brackets after a predicate or an object, which have several meanings."""

from collections.abc import Iterator

from fst_neo4j.compiler.algebra.analysis import walk
from fst_neo4j.compiler.algebra.expressions import Call, Variable
from fst_neo4j.compiler.algebra.operators import Basic, Extend, Triple
from fst_neo4j.compiler.plan import Plan
from fst_neo4j.compiler.translate.fsa import TRUTH, UNREAD_PAIR
from fst_neo4j.literals.meanings import RESOURCES
from fst_neo4j.model.vocabulary import FUZZY, RDF
from fst_neo4j.schema.profiles import PredicateProfile

OF_LISTS = (RDF + "first", RDF + "rest")


def unread_pair(plan: Plan) -> str | None:
    """For a list that ends in a degree, where the data has degrees, or has no lists."""
    triples = (it for it in walk(plan.query.pattern) if isinstance(it, Triple))
    predicates = [
        it.predicate
        for it in triples
        if isinstance(it.object, Variable) and it.object.name.startswith(f".{UNREAD_PAIR}")
    ]
    has_degrees = any(it.weakest < 1 for each in predicates for it in _profiles(plan, each))
    lacks_lists = OF_LISTS[0] in plan.lookups.unknown_predicates
    if not (predicates and (has_degrees or lacks_lists or _profiles(plan, TRUTH))):
        return None
    return (
        "An object in brackets was read as an RDF list, since the query never mentions f:. For a "
        "pair of an object and its degree, write (object, ?d) with a comma, or begin with "
        f"PREFIX f: <{FUZZY}>."
    )


def idle_splits(plan: Plan) -> Iterator[str]:
    """For `(?l, ?t)` after an object that is never a literal."""
    for part in walk(plan.query.pattern):
        match part:
            case Extend(Basic((triple,)), place, Call("POINT_SET_PLACE")):
                profiles = _profiles(plan, triple.predicate)
                if any(it.placed or it.timed for it in profiles) and all(
                    it.objects.kinds <= RESOURCES for it in profiles
                ):
                    yield (
                        f"With a comma, ({place}, …) splits the object, which is no point set. "
                        "For the statement's own place and time, leave the comma out."
                    )


def _profiles(plan: Plan, predicate: object) -> list[PredicateProfile]:
    found = (it.predicates.get(str(predicate)) for it in plan.catalog.graphs.values())
    return list(filter(None, found))
