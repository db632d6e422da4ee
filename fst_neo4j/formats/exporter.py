"""The one way out: graphs become a file of any format."""

from collections.abc import Callable, Mapping, Sequence
from typing import IO

from fst_neo4j.errors import DataError
from fst_neo4j.formats import kinds
from fst_neo4j.formats.content import Content
from fst_neo4j.formats.kinds import Format
from fst_neo4j.model.names import graph_label


def write(
    graphs: Sequence[Content],
    kind: Format,
    out: IO[bytes],
    prefixes: Mapping[str, str],
    warn: Callable[[str], None],
) -> None:
    """`graphs` begins with the file's default graph."""
    if graphs[1:] and not kind.named_graphs:
        raise DataError(
            f"{kind.title} holds one graph, but the dataset has named graphs, such as "
            f"{graph_label(graphs[1].name)}",
            hint="Export one graph (--graph NAME or --default-graph), "
            "or use TriG, N-Quads or a table.",
        )
    if kind in kinds.TABLE_FORMATS:
        from fst_neo4j.formats.tables.table_writer import write_table

        write_table(graphs, kind, out)
        return
    if kind is kinds.GEOJSON:
        from fst_neo4j.formats.geojson.geojson_writer import geojson_text

        pieces = geojson_text(graphs[0], prefixes, warn)
    elif kind is kinds.GEXF:
        from fst_neo4j.formats.gexf import gexf_text

        pieces = gexf_text(graphs[0])
    else:
        from fst_neo4j.formats.rdf.rdf_writer import graphs_text

        pieces = graphs_text(graphs, kind, prefixes, warn)
    for piece in pieces:
        out.write(piece.encode())
