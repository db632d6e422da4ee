"""An update counts what it changed, whether it is written in place or staged."""


def counts(graph, update):
    report = graph.update(update)
    return report.inserted, report.deleted


def test_insertions(graph):
    assert counts(graph, "INSERT DATA { :a 0.2/:p :b . :a 0.5/:p :b . :a :p :c . :a :p :c }") == (
        2,
        0,
    )
    same = graph.update("INSERT DATA { :a 0.5/:p :b . :a 0.3/:p :c }")
    assert (str(same), same.notes) == ("nothing changed", [])
    raised_twice = "INSERT DATA { :a 0.6/:p :b . :a 0.7/:p :b . :a 0.1/:p :d . :a 0.2/:p :d }"
    assert counts(graph, raised_twice) == (2, 0)
    assert counts(graph, 'INSERT DATA { :a :p :c [] "2019" }') == (1, 0)
    assert counts(graph, "INSERT { ?s :q 1 } WHERE { ?s :p ?o } WITH <0>") == (1, 0)


def test_vertices(graph):
    graph.insert_vertex("ex:a", 0.5)
    assert counts(graph, "INSERT DATA { :a :p 0.5/:b }") == (1, 0)
    capped = graph.update("INSERT DATA { :a :p :b }")
    assert capped.inserted == 0
    assert "vertex" in capped.notes[0]


def test_deleting_and_inserting_in_one_operation(graph):
    graph.update('INSERT DATA { :a :p :b . :a :p :b [] "2019" . :a :p :c }')
    again = "DELETE { ?s :p ?o } INSERT { ?s :p ?o ?l ?t } WHERE { ?s :p ?o ?l ?t }"
    assert counts(graph, again) == (0, 0)
    assert counts(graph, "DELETE { :a :p :b } INSERT { :a :p :b } WHERE {}") == (0, 1)
    assert counts(graph, "DELETE { :a :p :b } INSERT { :a 0.5/:p :b } WHERE {}") == (1, 1)
    assert counts(graph, "DELETE DATA { :a :p :c, :c, :z } ; INSERT DATA { :a :p :c }") == (1, 1)


def test_load(graph, save):
    def load(reference):
        rows = f"subject,predicate,object,time,reference\na,p,b,2019,{reference}\na,p,c,2019,\n"
        return counts(graph, f"LOAD <{save(rows).as_uri()}>")[0]

    assert [load(it) for it in ("", "", "2020-01-02", "2020-01-03", "2020-01-01")] == [
        2,
        0,
        1,
        1,
        1,
    ]
    assert counts(graph, "DELETE { :a :p :b } INSERT { :a :p :b [] '2019' } WHERE {}") == (1, 1)
