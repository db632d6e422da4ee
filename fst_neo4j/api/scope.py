"""What a database and a graph have in common: a dataset, seen from one default graph."""

from fst_neo4j.literals.cells import CellReader, split_degree
from fst_neo4j.model.terms import IRI
from fst_neo4j.store.dataset import Dataset


class Scope:
    def __init__(self, dataset: Dataset, name: IRI | None = None) -> None:
        self._dataset = dataset
        self._name = name

    def _cells(self) -> CellReader:
        """Reads strings as terms, with the prefixes of the loaded files."""
        return CellReader(prefixes=self._dataset.catalog().prefixes)


def split_cell(cell: object) -> tuple[float, object]:
    """The degree in front of a string such as `0.9/65 kg`, and the rest. Other values have 1."""
    return split_degree(cell.strip()) if type(cell) is str else (1.0, cell)
