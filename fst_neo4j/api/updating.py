from fst_neo4j.algebra.requests import Update
from fst_neo4j.api.explanation import Explanation
from fst_neo4j.api.requests import Request
from fst_neo4j.errors import QueryError
from fst_neo4j.schema.catalog import Catalog
from fst_neo4j.store.connection import Deadline
from fst_neo4j.store.dataset import Dataset


class UpdateReport:
    pass


def run_update(dataset: Dataset, request: Request, deadline: Deadline) -> UpdateReport:
    raise QueryError("this construct is not built yet")


def explain_update(request: Request, update: Update, catalog: Catalog) -> Explanation:
    raise QueryError("this construct is not built yet")
