"""SPARQL's LOAD, which names its source by an IRI."""

from urllib.parse import urlsplit

from fst_neo4j.deadlines import Deadline
from fst_neo4j.engine.files.transfers import load
from fst_neo4j.errors import DataError, QueryError
from fst_neo4j.formats.report import LoadReport
from fst_neo4j.model.terms import IRI
from fst_neo4j.model.vocabulary import BASE
from fst_neo4j.store.dataset import Dataset

_PATIENCE_SECONDS = 60
_ACCEPTED = "text/turtle, application/n-triples, application/rdf+xml, */*;q=0.1"


def load_iri(dataset: Dataset, graph: IRI | None, source: IRI, deadline: Deadline) -> LoadReport:
    from urllib.request import Request, url2pathname, urlopen

    address = urlsplit(source)
    if address.scheme == "file":
        return load(dataset, graph, url2pathname(address.path), {})
    if address.scheme not in ("http", "https") or source.startswith(BASE):
        raise QueryError(
            f"LOAD cannot read <{source}>",
            hint="Give an absolute file:, http: or https: IRI, or use `load` with a path.",
        )
    patience = deadline.remaining() or _PATIENCE_SECONDS
    try:
        with urlopen(Request(source, headers={"Accept": _ACCEPTED}), timeout=patience) as response:
            return load(dataset, graph, response, {}, base=str(source))
    except (OSError, ValueError) as error:
        raise DataError(f"cannot fetch <{source}>: {error}", hint="Check the address.") from None
