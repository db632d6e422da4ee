"""A client that changes a graph, and sends itself a signal just after a given step."""

import json
import os
import signal
import sys
import time

import fst_neo4j
from fst_neo4j.store import pages
from fst_neo4j.store.bolt import connection
from fst_neo4j.store.fixed_cypher import fixed
from fst_neo4j.store.write import ingest, transaction

OTHER_WORK = {
    "rename": lambda g: g.update(
        "DELETE { ?s ex:p ?o } INSERT { ?s ex:q ?o } WHERE { ?s ex:p ?o }"
    ),
    "extend": lambda g: g.update("INSERT { ?s ex:q ?o } WHERE { ?s ex:p ?o }"),
    "move": lambda g: g.update("CLEAR DEFAULT ; ADD <urn:fst:graph:h> TO DEFAULT"),
    "union": lambda g: g.union("h", into=g, replace=True),
    "delete": lambda g: g.delete_edges(["p"]),
}


def main(server, dataset, file, large, replace, signal_name, step, occurrence, work="load"):
    if large:
        ingest.IN_PLACE_LIMIT = ingest.BATCH_SIZE = 20
        transaction.CHANGES_PER_TRANSACTION = pages.VERTICES_PER_PAGE = 25
    # Inside one transaction, a statement runs without that clause.
    marker = step if step == "commit" else fixed(step).partition("\nIN TRANSACTIONS")[0]
    count = 0

    def reached():
        nonlocal count
        count += 1
        if count == occurrence:
            os.kill(os.getpid(), signal.Signals[signal_name])
            time.sleep(0.05)

    def watched(run):
        def run_and_count(self, text, parameters):
            rows = run(self, text, parameters)
            if text.startswith(marker):
                reached()
            if step == "commit" and text in (fixed("catalog/save"), fixed("catalog/remove")):
                commit = self.commit
                self.commit = lambda: (commit(), reached())
            return rows

        return run_and_count

    for runner in (connection.Transaction, connection.AutoCommit):
        runner.run = watched(runner.run)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with fst_neo4j.connect(**server, dataset=dataset) as db:
        if work == "load":
            db.graph("g").load(file, replace=replace)
        elif work == "clear":
            db.clear()
        else:
            OTHER_WORK[work](db.graph("g"))


if __name__ == "__main__":
    main(**json.load(sys.stdin))
