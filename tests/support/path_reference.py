"""Paths by their definition: relations over vertices, composed until nothing improves.

A path is a nested tuple. A route is (degree, distance, weakest step, steps), in exact fractions.
"""

from collections import defaultdict
from fractions import Fraction
from heapq import heappop, heappush
from typing import NamedTuple

EX = "http://example.org/"
PREDICATES = ("p", "q", "r")
ONE = Fraction(1)
DEFINITIONS = """
DEFINEDESC short AS (2, 9) DEFINEDESC brief AS (4, 4)
DEFINEASC strong AS (0.3, 0.9) DEFINEASC mighty AS (0.2, 1.2)
"""
TERMS = {
    "DISTANCE IS short": lambda x: (9 - x) / 7,
    "DISTANCE IS VERY short": lambda x: max(0, (9 - x) / 7) ** 2,
    "DISTANCE IS brief": lambda x: Fraction(x <= 4),
    "STRENGTH IS strong": lambda x: (x - Fraction(3, 10)) / Fraction(6, 10),
    "STRENGTH IS mighty": lambda x: x - Fraction(2, 10),
}


class Edge(NamedTuple):
    subject: str
    predicate: str
    object: str
    degree: Fraction
    year: int | None = None


def random_edges(random, *, degrees, vertices=7, count=16):
    """With cycles, loops, and triples that have several statements."""
    edges = {}
    while len(edges) < count:
        subject, object_ = (f"v{random.randrange(vertices)}" for _ in range(2))
        triple = (subject, random.choice(PREDICATES), object_)
        for year in random.sample([None, 2001, 2002], random.choice([1, 1, 1, 2])):
            edges[*triple, year] = Edge(*triple, random.choice(degrees), year)
    return list(edges.values())


def random_path(random, depth, *, graded=False):
    if depth == 0:
        leaves = [*PREDICATES, *PREDICATES, "absent", ("any",), ("not", random.choice(PREDICATES))]
        return random.choice(leaves)
    operator = random.choice(["/", "|", "^", "+", "+", "*", "?", *["graded"] * (3 * graded)])
    first, second = (
        random_path(random, it, graded=graded) for it in (depth - 1, random.randrange(depth))
    )
    if operator == "graded":
        return operator, first, random.choice(list(TERMS))
    return (operator, *random.sample([first, second], 2)) if operator in "/|" else (operator, first)


def written(path):
    match path:
        case ("any",):
            return "(*)"
        case ("not", predicate):
            return f"(!ex:{predicate})"
        case ("^", inner):
            return f"(^{written(inner)})"
        case ("graded", inner, condition):
            return f"({written(inner)} | {condition})"
        case (modifier, inner):
            return f"({written(inner)}{modifier})"
        case (operator, first, second):
            return f"({written(first)}{operator}{written(second)})"
    return f"ex:{path}"


def pairs(path, edges, threshold=0, constants=(), both=min):
    """The degree of each pair. `constants` are the terms that the query writes as an end."""
    found = best_routes(path, edges, threshold, constants, both, step=0)
    return {pair: degree for pair, (degree, _) in found.items()}


def best_routes(path, edges, threshold=0, constants=(), both=min, step=1):
    """The degree of each pair, and the fewest steps of a route that has it."""
    edges = [it for it in edges if it.degree >= threshold]
    resting = defaultdict(Fraction)
    for edge in edges:
        for end in (edge.subject, edge.object):
            resting[end] = max(resting[end], edge.degree)
    resting.update(dict.fromkeys(constants, ONE))
    best = {
        (start, end): max((it[0] if it[1] else both(it[0], resting[start]), -it[3]) for it in found)
        for (start, end), found in _routes(path, edges, list(resting), both, step).items()
    }
    return {pair: (it, -n) for pair, (it, n) in best.items() if it >= threshold and it > 0}


def _routes(path, edges, vertices, both, step):
    def of(inner):
        return _routes(inner, edges, vertices, both, step)

    still = {(it, it): {(ONE, Fraction(0), ONE, 0)} for it in vertices}
    match path:
        case ("^", inner):
            return {(end, start): routes for (start, end), routes in of(inner).items()}
        case ("/", first, second):
            return _composed(of(first), of(second), both)
        case ("|", first, second):
            return _united(of(first), of(second))
        case ("?", inner):
            return _united(still, of(inner))
        case ("*", inner):
            return _united(still, of(("+", inner)))
        case ("+", inner):
            once = closure = of(inner)
            while closure != (closure := _united(closure, _composed(closure, once, both))):
                pass
            return closure
        case ("graded", inner, condition):
            measure = 1 if condition.startswith("DISTANCE") else 2

            def grade(route):
                return min(1, max(0, TERMS[condition](route[measure])))

            return {
                pair: {(both(it[0], grade(it)), *it[1:]) for it in found}
                for pair, found in of(inner).items()
            }
    return _united(
        *(
            {(it.subject, it.object): {(it.degree, 1 / it.degree, it.degree, step)}}
            for it in edges
            if follows(path, it)
        )
    )


def follows(step, edge):
    return step == edge.predicate if isinstance(step, str) else edge.predicate not in step[1:]


def _composed(left, right, both):
    def joined(a, b):
        return both(a[0], b[0]), a[1] + b[1], min(a[2], b[2]), a[3] + b[3]

    return _united(
        *(
            {(start, end): {joined(a, b) for a in x for b in y}}
            for (start, via), x in left.items()
            for (other, end), y in right.items()
            if via == other
        )
    )


def _united(*relations):
    united = defaultdict(set)
    for relation in relations:
        for pair, routes in relation.items():
            united[pair] |= routes
    return {
        pair: {a for a in routes if not any(_beats(b, a) for b in routes)}
        for pair, routes in united.items()
    }


def _beats(b, a):
    """A route of no steps has yet to get the degree of its vertex."""
    is_as_good = b[0] >= a[0] and b[1] <= a[1] and b[2] >= a[2] and b[3] <= a[3]
    return is_as_good and b != a and bool(a[1]) == bool(b[1])


def distances(weighted_edges, start):
    """The length of the shortest route of one step or more to each vertex."""
    leaving, found = defaultdict(list), {}
    for source, target, length in weighted_edges:
        leaving[source].append((length, target))
    queue = sorted(leaving[start])
    while queue:
        far, vertex = heappop(queue)
        if vertex not in found:
            found[vertex] = far
            for length, target in leaving[vertex]:
                heappush(queue, (far + length, target))
    return found
