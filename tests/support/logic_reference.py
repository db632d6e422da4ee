"""Graded patterns by their definition, in exact fractions, and random ones to try them on.

A pattern is a nested tuple. A solution is (bindings, degree, derivation), and a derivation lists
the edges of its triples, and a `Route` for each of its paths.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from tests.support import path_reference
from tests.support.path_reference import ONE, PREDICATES

LOGICS = {
    "MINIMUM": min,
    "PRODUCT": lambda x, y: x * y,
    "LUKASIEWICZ": lambda x, y: max(x + y - 1, Fraction(0)),
}
DEFINITIONS = path_reference.DEFINITIONS + "DEFINEASC high AS (-4, 4) DEFINEDESC low AS (1, 11)"
VAGUE = {"high": lambda n: Fraction(n + 4, 8), "low": lambda n: Fraction(11 - n, 10)}
VARIABLES = ("?a", "?b", "?c", "?d")


class Route(NamedTuple):
    start: str
    end: str
    steps: int


def random_pattern(random, depth, *, positive=False, names=None):
    """A `positive` one holds in a graph if it does in a part of that."""
    names = names or count()

    def part(depth=depth - 1):
        return random_pattern(random, depth, positive=positive, names=names)

    if depth <= 0:
        subject, object_ = random.sample([*VARIABLES[:3], *VARIABLES[:3], "?d", "v1"], 2)
        step, other = random.choice(PREDICATES), random.choice(PREDICATES)
        paths = [("?", step), ("?", ("/", step, ("^", other))), ("?", ("|", step, other))]
        paths = paths if positive else [("+", step), ("*", step), ("+", ("|", step, other))]
        if random.random() < 0.2:
            return "path", subject, random.choice(paths), object_
        return "triple", subject, step, object_
    kinds = ["join", "join", "join", "union", "differ", "select"]
    if not positive:
        kinds += ["optional"] * 3 + ["vague", "vague", "minus", "exists", "absent", "lateral"]
        kinds += ["distinct", "count", "degree"]
    kind, first = random.choice(kinds), part()
    bound = sorted(variables(first) & set(VARIABLES)) or ["?a"]
    match kind:
        case "differ":
            return kind, first, random.choice(bound), random.choice([*bound, "v2"])
        case "vague":
            return kind, first, _random_condition(random, bound, 2)
        case "select" | "distinct":
            return kind, first, tuple(random.sample(bound, random.randint(1, len(bound))))
        case "count":
            return kind, first, random.choice(bound), f"?n{next(names)}"
        case "degree":
            return kind, first, f"?n{next(names)}"
        case "exists" | "absent" | "lateral":
            # Of triples alone, so that putting a row's values in is the same as joining with it.
            triples = (it for _ in count() if (it := part(0))[0] == "triple")
            return kind, first, ("join", next(triples), next(triples))
        case "optional" if random.random() < 0.3:
            return kind, first, part(0), _random_condition(random, bound, 1)
    return kind, first, part(random.randrange(depth))


def _random_condition(random, bound, depth):
    sign = random.choice(["IS", "&&", "&&", "||", "!"]) if depth else "IS"
    if sign == "IS":
        return sign, random.choice(bound), random.choice(list(VAGUE))
    return sign, *(_random_condition(random, bound, depth - 1) for _ in range(1 + (sign != "!")))


def variables(pattern):
    match pattern:
        case ("triple" | "path", subject, _, object_):
            return {it for it in (subject, object_) if it[0] == "?"}
        case ("join" | "union" | "optional" | "lateral", first, second, *_):
            return variables(first) | variables(second)
        case ("select" | "distinct", _, kept):
            return set(kept)
        case ("count", _, *kept):
            return set(kept)
        case ("degree", inner, name):
            return variables(inner) | {name}
    return variables(pattern[1])


def written(pattern):
    match pattern:
        case ("triple" | "path", subject, path, object_):
            return f"{{ {_term(subject)} {path_reference.written(path)} {_term(object_)} }}"
        case ("differ", inner, one, other):
            return f"{{ {written(inner)} FILTER ({one} != {_term(other)}) }}"
        case ("vague", inner, condition):
            return f"{{ {written(inner)} FILTER ({_condition(condition)}) }}"
        case ("select" | "distinct" as kind, inner, kept):
            return (
                f"{{ SELECT {'DISTINCT ' * (kind != 'select')}{' '.join(kept)} {written(inner)} }}"
            )
        case ("count", inner, key, name):
            return f"{{ SELECT {key} (COUNT(*) AS {name}) {written(inner)} GROUP BY {key} }}"
        case ("degree", inner, name):
            return f"{{ {written(inner)} BIND (DEGREE() >= 0.35 AS {name}) }}"
        case ("optional", first, second, condition):
            test = f"FILTER ({_condition(condition)})"
            return f"{{ {written(first)} OPTIONAL {{ {written(second)} {test} }} }}"
    kind, first, second = pattern
    word = {"join": "", "exists": "FILTER EXISTS", "absent": "FILTER NOT EXISTS"}.get(kind, kind)
    return f"{{ {written(first)} {word.upper()} {{ {written(second)} }} }}"


def _term(name):
    return name if name[0] == "?" else f"ex:{name}"


def _condition(condition):
    match condition:
        case ("IS", variable, word):
            return f'COALESCE(xsd:integer(STRAFTER(STR({variable}), "/v")), 0) IS {word}'
        case ("!", inner):
            return f"!({_condition(inner)})"
    sign, first, second = condition
    return f"({_condition(first)} {sign} {_condition(second)})"


class Model:
    def __init__(self, edges, both=min, threshold=0):
        self.edges, self.both, self.threshold = edges, both, threshold

    def answer(self, pattern, selected):
        """For each row, its degree and its derivations of that degree."""
        rows = defaultdict(list)
        for row, degree, derivation in self.solutions(pattern):
            rows[tuple(map(row.get, selected))].append((degree, derivation))
        best = {key: max(degree for degree, _ in found) for key, found in rows.items()}
        return {
            key: (best[key], [it for degree, it in found if degree == best[key]])
            for key, found in rows.items()
        }

    def solutions(self, pattern):
        return self._reaching(self._solutions(pattern))

    def _reaching(self, solutions):
        return [it for it in solutions if it[1] >= self.threshold and it[1] > 0]

    def _solutions(self, pattern):
        match pattern:
            case ("triple", subject, predicate, object_):
                twins = defaultdict(list)
                for edge in self.edges:
                    if edge.predicate == predicate:
                        twins[edge.subject, edge.object].append(edge)
                found = {ends: max(it, key=lambda edge: edge.degree) for ends, it in twins.items()}
                # Equally strong statements of one triple are not told apart.
                found = {ends: (it.degree, it[:4]) for ends, it in found.items()}
                return _matches((subject, object_), found)
            case ("path", subject, path, object_):
                constants = [it for it in (subject, object_) if it[0] != "?"]
                best = path_reference.best_routes(
                    path, self.edges, self.threshold, constants, self.both
                )
                found = {ends: (it, Route(*ends, steps)) for ends, (it, steps) in best.items()}
                return _matches((subject, object_), found)
        kind, first, *rest = pattern
        left = self.solutions(first)
        match kind, *rest:
            case "differ", one, other:
                values = ((it, it[0].get(one), it[0].get(other)) for it in left)
                fixed = None if other[0] == "?" else other
                return [it for it, x, y in values if x and (y or fixed) and x != (y or fixed)]
            case "vague", condition:
                return self._graded(left, condition)
            case "select", kept:
                return [(_only(row, kept), *others) for row, *others in left]
            case "distinct", kept:
                return [_best(it, _only(it[0][0], kept)) for it in _grouped(left, kept)]
            case "count", key, name:
                groups = _grouped(left, [key])
                return [_best(it, _only(it[0][0], [key]) | {name: len(it)}) for it in groups]
            case "degree", name:
                return [(row | {name: it >= Fraction("0.35")}, it, why) for row, it, why in left]
        right = self.solutions(rest[0])
        match kind:
            case "union":
                return left + right
            case "join" | "lateral":
                return [it for row in left for it in self._joined(row, right)]
            case "optional":
                matches = (self._graded(self._joined(it, right), *rest[1:]) for it in left)
                return [
                    it for row, found in zip(left, matches, strict=True) for it in found or [row]
                ]
            case "minus":
                return [
                    it
                    for it in left
                    if not any(it[0].keys() & r.keys() and _agree(it[0], r) for r, *_ in right)
                ]
        return [it for it in left if any(_agree(it[0], r) for r, *_ in right) == (kind == "exists")]

    def _joined(self, left, right):
        row, degree, why = left
        pairs = (it for it in right if _agree(row, it[0]))
        return [(row | it[0], self.both(degree, it[1]), (*why, *it[2])) for it in pairs]

    def _graded(self, solutions, condition=None):
        return self._reaching(
            (row, self.both(degree, self._truth(condition, row)), why)
            for row, degree, why in solutions
        )

    def _truth(self, condition, row):
        match condition:
            case None:
                return ONE
            case ("IS", variable, word):
                return min(ONE, VAGUE[word](int(row.get(variable, "v0")[1:])))
            case ("!", inner):
                return 1 - self._truth(inner, row)
        sign, *parts = condition
        return (self.both if sign == "&&" else max)(*(self._truth(it, row) for it in parts))


class AnyOf(NamedTuple):
    """The derivations of the equally strong rows that were merged into one."""

    derivations: list


def _best(solutions, row):
    degree = max(it[1] for it in solutions)
    return row, degree, (AnyOf([it[2] for it in solutions if it[1] == degree]),)


def _grouped(solutions, keys):
    groups = defaultdict(list)
    for it in solutions:
        groups[tuple(map(it[0].get, keys))].append(it)
    return groups.values()


def _only(row, kept):
    return {name: it for name, it in row.items() if name in kept}


def _agree(left, right):
    return all(left[it] == right[it] for it in left.keys() & right.keys())


def _matches(slots, found):
    for ends, (degree, cited) in found.items():
        row = dict(zip(slots, ends, strict=True))
        if tuple(row[it] if it[0] == "?" else it for it in slots) == ends:
            yield {name: it for name, it in row.items() if name[0] == "?"}, degree, (cited,)


def fits(cited, derivation):
    """Whether these edges are the derivation. A route's only have to lead from end to end."""
    match derivation:
        case ():
            return not cited
        case (AnyOf(choices), *rest):
            return any(fits(cited, (*it, *rest)) for it in choices)
        case (Route(start, end, steps), *rest):
            for subject, _, object_, _ in cited[:steps]:
                start = {subject: object_, object_: subject}.get(start)
            return len(cited) >= steps and start == end and fits(cited[steps:], rest)
    return bool(cited) and cited[0] == derivation[0] and fits(cited[1:], derivation[1:])


def local(term):
    return term.rpartition("/")[2] if isinstance(term, str) else term


def edges_of(statements):
    return [(*map(local, it[:3]), Fraction(str(it.degree))) for it in statements]
