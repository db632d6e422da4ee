"""The algebra in plain Python, written from the papers' definitions, and random graphs for it."""

from itertools import permutations
from typing import NamedTuple
from urllib.parse import quote

from fst_neo4j import IRI, BlankNode, Literal, Statement, Vertex
from fst_neo4j.literals.place_text import as_place
from fst_neo4j.literals.time_text import as_instant, as_time
from fst_neo4j.model.statements import Assertion
from fst_neo4j.store.write.ingest import add_all

XSD = "http://www.w3.org/2001/XMLSchema#"


def ex(name):
    return IRI("http://example.org/" + name)


RESOURCES = [*map(ex, ["a", "b", "c", "\ufb01", "\U0001f30d", "long" * 300]), BlankNode("n")]
LITERALS = [Literal("a b:%"), Literal("x", language="de"), Literal("-012.50", XSD + "decimal")]
PLACES = [None, None, "POINT(1 1)", "POINT(5 5)", "MBR((0, 2)(0, 2))"]
TIMES = [None, None, "2019", "2018/2020", "2019-06/.."]
DEGREES = [0.0, 0.2, 0.5, 0.8, 1.0, 1.0]


class Node(NamedTuple):
    degree: float
    stated: bool = False
    place: object = None
    """Only one that was stated."""


class Plain(NamedTuple):
    vertices: dict
    statements: dict
    """(subject, predicate, object, place, time) to (degree, reference)."""

    def place_of(self, term):
        if self.vertices[term].place or isinstance(term, Literal):
            return self.vertices[term].place
        places = {place for _, _, end, place, _ in self.statements if end == term and place}
        return places.pop() if len(places) == 1 else None


def read(graph):
    """The graph as a Plain, once it is seen to keep the rules on degrees and places."""
    vertices, statements = list(graph.vertices()), list(graph.statements())
    plain = Plain(
        {
            it.term: Node(it.degree, it.degree_stated, it.place if it.place_stated else None)
            for it in vertices
        },
        {(*it[:3], it.place, it.time): (it.degree, it.reference) for it in statements},
    )
    assert len(plain.statements) == len(statements)
    assert {it.term: it.place for it in vertices} == {
        term: plain.place_of(term) for term in plain.vertices
    }
    for it in statements:
        assert it.degree <= min(plain.vertices[it.subject][0], plain.vertices[it.object][0])
    return plain


def fill(graph, items):
    """Adds statements, assertions and vertices in one write."""
    with graph._dataset.writing() as write:
        wrapped = (Assertion(it) if isinstance(it, Statement) else it for it in items)
        add_all(write, [(graph.name, it) for it in wrapped])
    return graph


def random_items(random, size):
    items = []
    for _ in range(size):
        statement = Statement(
            random.choice(RESOURCES),
            ex(random.choice("pq")),
            random.choice(RESOURCES + LITERALS),
            random.choice(DEGREES),
            as_place(random.choice(PLACES)),
            as_time(random.choice(TIMES)),
            as_instant(random.choice([None, "2001-01-01T00:00", "2002-01-01T00:00"])),
        )
        items.append(Assertion(statement, random.choice([0.6, 1]), random.choice([0.3, 0.9, 1])))
    for term in random.sample([*RESOURCES, *LITERALS, ex("alone")], 3):
        place = as_place(random.choice(PLACES))
        items.append(
            Vertex(term, random.choice(DEGREES), place, random.random() < 0.7, bool(place))
        )
    return items


def random_graphs(db, random, names, size=14):
    """Graphs that share about half of their statements, with degrees of their own."""
    common = [it for it in random_items(random, size) if isinstance(it, Assertion)]
    graphs = []
    for name in names:
        shared = [
            it._replace(statement=it.statement._replace(degree=random.choice(DEGREES)))
            for it in random.sample(common, size * 2 // 3)
        ]
        graphs.append(fill(db.graph(name), shared + random_items(random, size // 2)))
    return graphs


def earliest(*references):
    return min(filter(None, references), key=lambda it: it.start, default=None)


def _combine(a, b, keys, choose):
    vertices, statements = {}, {}
    for term in keys(a.vertices.keys(), b.vertices.keys()):
        nodes = [it.vertices[term] for it in (a, b) if term in it.vertices]
        place = next((node.place for node in nodes if node.place), None)
        vertices[term] = Node(*choose(node[:2] for node in nodes), place)
    for identity in keys(a.statements.keys(), b.statements.keys()):
        found = [it.statements[identity] for it in (a, b) if identity in it.statements]
        statements[identity] = choose(it[0] for it in found), earliest(*(it[1] for it in found))
    return Plain(vertices, statements)


def union(a, b):
    return _combine(a, b, lambda x, y: x | y, max)


def intersection(a, b):
    return _combine(a, b, lambda x, y: x & y, min)


def spanned(a, statements):
    ends = {end for subject, _, object_, *_ in statements for end in (subject, object_)}
    return Plain({term: a.vertices[term] for term in ends}, statements)


def difference(a, b):
    return spanned(a, {key: it for key, it in a.statements.items() if key not in b.statements})


def cut(a, alpha):
    return spanned(a, {key: it for key, it in a.statements.items() if it[0] >= alpha})


def pair(*terms):
    def encoded(term):
        text = str(term).replace("^^<", "^^").removesuffix(">")
        return "".join(it if it.isalnum() else quote(it, safe="") for it in text)

    return IRI("urn:fst:pair:" + ":".join(map(encoded, terms)))


def product(a, b):
    vertices = {
        pair(u, v): Node(min(one.degree, two.degree))
        for u, one in a.vertices.items()
        for v, two in b.vertices.items()
    }
    statements = {}
    for moving, fixed, order in ((a, b, 1), (b, a, -1)):
        for (s, p, o, place, time), (rho, reference) in moving.statements.items():
            for w, node in fixed.vertices.items():
                identity = pair(*(s, w)[::order]), p, pair(*(o, w)[::order]), place, time
                before = statements.get(identity, (0.0, None))
                degree = max(before[0], min(rho, node.degree))
                statements[identity] = degree, earliest(before[1], reference)
    return Plain(vertices, statements)


def renamings(a, b):
    """Every one-to-one mapping of a's blank nodes to b's, as a function on terms."""
    mine, theirs = ([it for it in g.vertices if isinstance(it, BlankNode)] for g in (a, b))
    for images in permutations(theirs, len(mine)):
        mapping = dict(zip(mine, images, strict=True))
        yield lambda term, mapping=mapping: mapping.get(term, term)


def is_subgraph(a, b, partial=False):
    def allows(mine, theirs):
        return mine <= theirs if partial or mine == 0 else mine == theirs

    return any(
        all(
            h(term) in b.vertices
            and allows(node.degree, b.vertices[h(term)].degree)
            and node.place in (None, b.place_of(h(term)))
            for term, node in a.vertices.items()
        )
        and all(
            allows(rho, b.statements.get((h(s), p, h(o), *extent), [-1])[0])
            for (s, p, o, *extent), (rho, _) in a.statements.items()
        )
        for h in renamings(a, b)
    )


def is_isomorphic(a, b):
    def labels(graph, h):
        return (
            {(h(term), it.degree, graph.place_of(term)) for term, it in graph.vertices.items()},
            {(h(s), p, h(o), *at, it[0]) for (s, p, o, *at), it in graph.statements.items()},
        )

    return any(labels(a, h) == labels(b, lambda term: term) for h in renamings(a, b))
