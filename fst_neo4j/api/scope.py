"""What a database and a graph have in common: a dataset, seen from one default graph."""

from fst_neo4j.model.cells import CellReader
from fst_neo4j.model.terms import IRI
from fst_neo4j.store.dataset import Dataset


class Scope:
    def __init__(self, dataset: Dataset, name: IRI | None = None) -> None:
        self._dataset = dataset
        self._name = name

    def _cells(self) -> CellReader:
        """Reads strings as terms, with the prefixes of the loaded files."""
        return CellReader(prefixes=self._dataset.catalog().prefixes)
