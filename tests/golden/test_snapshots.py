"""A change in the algebra, the plan or the Cypher of a request shows in a diff."""

import pytest

from tests.golden.case_files import CASES
from tests.golden.snapshots import frozen_catalog, snapshot


@pytest.mark.parametrize("case", CASES, ids=str)
def test_it_compiles_to_what_its_file_holds(case):
    assert snapshot(case, frozen_catalog()) == case.compiled, "if this is meant, run `make golden`"
