"""The merged tables of functions."""

import importlib
import pkgutil

import pytest

from fst_neo4j import functions
from fst_neo4j.functions.library import by_name, declared


def test_a_name_that_is_defined_twice_is_refused():
    with pytest.raises(ValueError, match="RAND is defined twice"):
        by_name([declared("RAND", 0, 0)], [declared("RAND", 1, 1)])


@pytest.mark.parametrize("table", ["FUNCTIONS", "AGGREGATES"])
def test_the_merged_table_is_read_only(table):
    with pytest.raises(TypeError):
        getattr(functions, table)["NEW"] = declared("NEW", 0, 0)


@pytest.mark.parametrize("table", ["FUNCTIONS", "AGGREGATES"])
def test_the_table_of_every_module_is_merged(table):
    modules = pkgutil.walk_packages(functions.__path__, "fst_neo4j.functions.")
    rows = [row for it in modules for row in getattr(importlib.import_module(it.name), table, ())]
    assert {row.name: row for row in rows} == getattr(functions, table)
