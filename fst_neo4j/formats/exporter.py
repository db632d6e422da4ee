"""The one way out: graphs become a file of any format."""

from collections.abc import Callable, Mapping, Sequence
from typing import IO

from fst_neo4j.errors import DataError
from fst_neo4j.formats import kinds
from fst_neo4j.formats.content import Content
from fst_neo4j.formats.kinds import Format
from fst_neo4j.formats.report import counted
from fst_neo4j.model.names import graph_label
from fst_neo4j.model.places import PLANAR


def write(
    graphs: Sequence[Content],
    kind: Format,
    out: IO[bytes],
    prefixes: Mapping[str, str],
    warn: Callable[[str], None],
) -> None:
    """`graphs` begins with the file's default graph."""
    if kind in kinds.GIS_FORMATS:
        raise DataError(
            f"{kind.title} can be loaded, but not written",
            hint="Export GeoJSON, which any GIS reads and converts.",
        )
    graphs = _those_held(graphs, kind, warn)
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


def _those_held(
    graphs: Sequence[Content], kind: Format, warn: Callable[[str], None]
) -> Sequence[Content]:
    """Only TriG can hold a named graph with nothing in it, and even that not its CRS."""
    empty = {it.name: it for it in graphs[1:] if next(iter(it.vertices()), None) is None}
    if kind is kinds.TRIG:
        if planar := [name for name, it in empty.items() if it.crs == PLANAR]:
            warn(
                f"TriG cannot say the CRS of {counted(len(planar), 'empty planar graph')}, such as "
                f"{graph_label(planar[0])}. Choose it again (--crs planar) after loading."
            )
        return graphs
    if empty:
        example = graph_label(next(iter(empty)))
        warn(
            f"Left out {counted(len(empty), 'empty graph')}, such as {example}: "
            "only TriG can hold a graph with nothing in it."
        )
    return [it for it in graphs if it.name not in empty]
