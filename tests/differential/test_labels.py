"""Random writes, by every way in, against a model that derives all from what was given."""

import io
from itertools import product
from random import Random

import pytest

from fst_neo4j.store.write import ingest, label_changes, transaction
from tests.support.seeds import seeds

# What each label gives: a place, times and a reference.
LABELS = {
    ("TimeSlice", "t = 8t and k = 0t"): (None, ["8t"], 0),
    ("TimeSlice", "t = 8t and t = 18t"): (None, ["8t", "18t"], None),
    ("TimeSlice", "([9t, 14t], 2t)"): (None, ["9t/14t"], 2),
    ("SpatialGeometry", "L = 2°N and D = 2°E"): ("POINT(2 2)", [], None),
    ("hasGeometry", "L = 50°N and D = 50°E"): ("POINT(50 50)", [], None),
    ("SpatiotemporalGeo", "t = 30t and L = 2°N and D = 2°E"): ("POINT(2 2)", ["30t"], None),
    ("hasTrajectory", "t = 8t and k = 1t and L = 50°N and D = 50°E"): ("POINT(50 50)", ["8t"], 1),
}
FORMATS = ("turtle", "ntriples", "csv", "jsonl")


class Model:
    def __init__(self):
        self.labels, self.given = set(), {}

    def extents(self, name):
        own = [LABELS[label] for subject, label in self.labels if subject == name]
        places = [it for it in own if it[0] and not it[1]]
        times = [it for it in own if it[1] and not it[0]]
        apart = [(a[0], *b[1:]) for a, b in product(places, times)] or places + times
        whole = [it for it in own if it[0] and it[1]]
        return [(at, time, k) for at, times, k in whole + apart for time in times or [None]]

    def statements(self):
        found = {}
        for (s, p, o, place, time, _), (degree, reference) in self.given.items():
            extents = self.extents(p) or [(None, None, None)]
            extents = [it for it in extents if time and it[1] == time] or extents
            for at, when, k in [it for it in extents if place and it[0] == place] or extents:
                made = degree, k if reference is None else reference
                merge(found, (s, p, o, place or at, time or when), *made)
        return found

    def places(self):
        incoming = {}
        for _, _, o, place, _ in self.statements():
            incoming.setdefault(o, set()).update({place} - {None})
        found = {name: min(it) for name, it in incoming.items() if len(it) == 1}
        for name in {name for name, _ in self.labels} - {it[1] for it in self.given}:
            if own := sorted({place for place, _, _ in self.extents(name) if place}):
                found[name] = own[0] if len(own) == 1 else "MULTIPOINT"
        return found


def merge(statements, identity, degree, reference):
    known = statements.get(identity, (0, None))
    references = [it for it in (known[1], reference) if it is not None]
    statements[identity] = max(degree, known[0]), min(references, default=None)


def read(graph):
    def name(term):
        return term.rpartition("/")[2]

    listed = [it for it in graph.statements() if "strdf" not in it.predicate]
    statements = {
        (*map(name, it[:3]), it.place and it.place.wkt, it.time and str(it.time)): (
            it.degree,
            it.reference and it.reference.start,
        )
        for it in listed
    }
    assert len(statements) == len(listed)
    places = {
        name(it.term): "MULTIPOINT" if it.place.box else it.place.wkt
        for it in graph.vertices()
        if it.place
    }
    return statements, places


def arrive(db, graph, random, rows):
    """Each row is a subject, predicate, object, degree, place, time and reference."""
    way = random.choice(["add", "csv", "turtle", "update", "ADD"])
    if way == "update" and not any(row[6] for row in rows):
        triples = (
            f"{s} {d}/{p} {o} " + " ".join(f'"{it}"' if it else "[]" for it in (place, time))
            for s, p, o, d, place, time, _ in rows
        )
        graph.update("INSERT DATA { " + " . ".join(triples) + " }")
    elif way == "csv":
        lines = ["subject|predicate|object|degree|place|time|reference"]
        lines += ["|".join(str(it or "").replace('"', "") for it in row) for row in rows]
        graph.load("\n".join(lines).encode(), format="csv", delimiter="|")
    elif way == "turtle":
        text = "@prefix ex: <http://example.org/> . @prefix fst: <urn:fst:> ."
        text += "@prefix strdfs: <http://strdf.di.uoa.gr/ontology#> ."
        for s, p, o, *values in rows:
            names = zip(("degree", "place", "time", "reference"), values, strict=True)
            said = " ; ".join(f'fst:{name} "{it}"' for name, it in names if it)
            text += f"{s} {p} {o} " + ("." if "strdfs" in p else f"{{| {said} |}} .")
        graph.load(text.encode(), format="turtle")
    else:
        target = db.graph("other") if way == "ADD" else graph
        for row in rows:
            target.add(*row)
        if way == "ADD":
            graph.update("ADD other TO DEFAULT ; DROP GRAPH other")


def step(db, graph, model, random):
    def label():
        return random.choice("ppqab"), random.choice(list(LABELS))

    def written(subject, label):
        return f"ex:{subject}", f"strdfs:{label[0]}", f'"{label[1]}"'

    choice = random.random()
    if choice < 0.5 or not model.labels:
        new = [label() for _ in range(random.randint(0, 2))]
        model.labels.update(new)
        rows = [(*written(*it), 1, None, None, None) for it in new]
        for _ in range(random.randint(1, 3)):
            triple = random.choice("ab"), random.choice("ppq"), random.choice("ab")
            extent = random.choice([None, None, "POINT(2 2)"]), random.choice([None, None, "8t"])
            degree, k = random.choice([0.3, 0.6, 1]), random.choice([None, None, None, 1, 5])
            merge(model.given, (*triple, *extent, k), degree, k)
            rows.append((*(f"ex:{it}" for it in triple), degree, *extent, k and f"{k}t"))
        arrive(db, graph, random, random.sample(rows, len(rows)))
    elif choice < 0.75:
        old, new = random.choice(sorted(model.labels)), [label()][: random.randint(0, 1)]
        model.labels = model.labels - {old} | set(new)
        inserted = " ".join(word for it in new for word in written(*it))
        graph.update(f"DELETE {{ {' '.join(written(*old))} }} INSERT {{ {inserted} }} WHERE {{}}")
    elif choice < 0.82:
        triple = random.choice(sorted(it[:3] for it in model.given) or [tuple("apb")])
        model.given = {key: it for key, it in model.given.items() if key[:3] != triple}
        graph.update("DELETE DATA { ex:%s ex:%s ex:%s }" % triple)  # noqa: UP031
    elif choice < 0.86:
        name = random.choice(sorted(model.labels))[1][0]
        model.labels = {it for it in model.labels if it[1][0] != name}
        graph.delete_edges([f"strdfs:{name}"])
    elif choice < 0.9:
        name = random.choice("pqa")
        model.labels = {it for it in model.labels if it[0] != name}
        model.given = {key: it for key, it in model.given.items() if name not in (key[0], key[2])}
        graph.delete_vertices([name])
    else:
        graph.export(file := io.BytesIO(), format=(format := random.choice(FORMATS)))
        graph.load(file.getvalue(), format=format, replace=random.random() < 0.7)


@pytest.mark.filterwarnings("ignore:.*several geometries", "ignore:Left out")
@pytest.mark.parametrize("seed", seeds(3))
def test_the_graph_is_always_what_its_labels_make_of_what_was_given(db, seed, monkeypatch, request):
    if seed % 3 == 2:
        request.getfixturevalue("small_pages")
        monkeypatch.setattr(ingest, "IN_PLACE_LIMIT", 2)
        monkeypatch.setattr(ingest, "BATCH_SIZE", 2)
        monkeypatch.setattr(label_changes, "_REMEMBERED_SUBJECTS", 1)
        monkeypatch.setattr(transaction, "CHANGES_PER_TRANSACTION", 4)
    random, model, graph = Random(seed), Model(), db.graph()
    for number in range(20):
        step(db, graph, model, random)
        assert read(graph) == (model.statements(), model.places()), number
    assert db.check() == []
