"""A client that loads a file, and sends itself a signal just after a given step."""

import json
import os
import signal
import sys
import time

import fst_neo4j
from fst_neo4j.resources import cypher
from fst_neo4j.store import connection, loading


def main(server, dataset, file, large, replace, signal_name, step, occurrence):
    if large:
        loading.IN_PLACE_LIMIT = loading.BATCH_SIZE = 20
    marker = step if step == "commit" else cypher(step)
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
            if text == marker:
                reached()
            if step == "commit" and text == cypher("catalog/save"):
                commit = self.commit
                self.commit = lambda: (commit(), reached())
            return rows

        return run_and_count

    for runner in (connection.Transaction, connection.AutoCommit):
        runner.run = watched(runner.run)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with fst_neo4j.connect(**server, dataset=dataset) as db:
        db.graph("g").load(file, replace=replace)


if __name__ == "__main__":
    main(**json.load(sys.stdin))
