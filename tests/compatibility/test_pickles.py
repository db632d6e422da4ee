"""What a program pickled with the first release still loads, though modules have moved."""

import pickle
import subprocess
import sys
from importlib import import_module

import pytest

import fst_neo4j
from tests.compatibility.dumps import FORMAT_1
from tests.compatibility.pickled import values

FROZEN = FORMAT_1 / "values.pickle"
FIRST_MODULES = {
    "api.connecting": "connect",
    "api.database": "Database",
    "api.explanation": "Explanation",
    "api.graph": "Graph",
    "api.matches": "Match Matches",
    "api.result": "Result",
    "api.updating": "UpdateReport",
    "errors": "DataError FstError LimitError QueryError QuerySyntaxError QueryTimeout ServerError",
    "formats.report": "ExportReport LoadReport",
    "model.places": "Place",
    "model.quantities": "Quantity",
    "model.statements": "Statement Vertex",
    "model.terms": "IRI BlankNode Literal",
    "model.times": "Interval",
    "results.rows": "Row",
    "store.operations.construction": "Changes",
    "store.summary": "Summary",
}


def test_old_pickles_equal_todays_values_and_those_can_be_pickled(db):
    old, error = pickle.loads(FROZEN.read_bytes())
    new = values(db)
    assert old == new == pickle.loads(pickle.dumps(new))
    assert [type(it) for it in old.values()] == [type(it) for it in new.values()]
    assert (type(error), str(error)) == (fst_neo4j.QuerySyntaxError, "wrong\nMend it.")


@pytest.mark.parametrize("module", FIRST_MODULES)
def test_a_public_name_is_found_where_the_first_release_defined_it(module):
    for name in FIRST_MODULES[module].split():
        assert getattr(import_module(f"fst_neo4j.{module}"), name) is getattr(fst_neo4j, name)


def test_a_pickle_loads_in_a_program_that_has_not_imported_the_package():
    naming = b"cfst_neo4j.store.operations.construction\nChanges\n."
    program = "import pickle, sys; print(pickle.load(sys.stdin.buffer)())"
    done = subprocess.run([sys.executable, "-c", program], input=naming, capture_output=True)
    assert done.stdout.strip() == b"nothing changed", done.stderr
