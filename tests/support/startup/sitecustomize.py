"""Runs first in each Python process that a test starts.

Neo4j's driver imports pandas and pyarrow if it finds them, which is half the time of a short
command. Here it does not find them, as in an installation without extras. All other code does.
"""

import sys


class HiddenFromTheDriver:
    @staticmethod
    def find_spec(name, path=None, target=None):
        if name in ("pandas", "pyarrow"):
            driver = sys.modules.get("neo4j")
            if driver and "GraphDatabase" not in vars(driver):
                raise ModuleNotFoundError(name)


sys.meta_path.insert(0, HiddenFromTheDriver)
