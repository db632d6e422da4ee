"""Fuzzy spatiotemporal RDF on Neo4j. Start with `connect()`."""

from fst_neo4j import former_modules
from fst_neo4j.api.connecting import connect
from fst_neo4j.api.database import Database
from fst_neo4j.api.graph import Graph, Matches
from fst_neo4j.api.result import Result
from fst_neo4j.engine.explanation import Explanation
from fst_neo4j.engine.subgraphs import Match
from fst_neo4j.engine.updates import UpdateReport
from fst_neo4j.errors import (
    DataError,
    FstError,
    LimitError,
    QueryError,
    QuerySyntaxError,
    QueryTimeout,
    ServerError,
)
from fst_neo4j.formats.report import ExportReport, LoadReport
from fst_neo4j.graph_ops.construction import Changes
from fst_neo4j.model.blurs import Blur
from fst_neo4j.model.places import Place
from fst_neo4j.model.quantities import Quantity
from fst_neo4j.model.statements import Claim, Statement, Vertex
from fst_neo4j.model.terms import IRI, BlankNode, Literal, TripleTerm
from fst_neo4j.model.times import Interval
from fst_neo4j.model.tracks.moving_points import Track
from fst_neo4j.results.rows import Row
from fst_neo4j.store.summary import Summary

former_modules.install()

__all__ = [
    "IRI",
    "BlankNode",
    "Blur",
    "Changes",
    "Claim",
    "DataError",
    "Database",
    "Explanation",
    "ExportReport",
    "FstError",
    "Graph",
    "Interval",
    "LimitError",
    "Literal",
    "LoadReport",
    "Match",
    "Matches",
    "Place",
    "Quantity",
    "QueryError",
    "QuerySyntaxError",
    "QueryTimeout",
    "Result",
    "Row",
    "ServerError",
    "Statement",
    "Summary",
    "Track",
    "TripleTerm",
    "UpdateReport",
    "Vertex",
    "connect",
]
