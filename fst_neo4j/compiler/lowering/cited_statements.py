"""For `why`, the last statement also reads the statements that its rows name, each once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import repeat
from typing import Any

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import call, case, coalesce, infix, item, list_of, prop, when
from fst_neo4j.compiler.cypher.tree import Expression, Name
from fst_neo4j.compiler.fetches import Appendix
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.solutions import Scope
from fst_neo4j.compiler.lowering.core.traces import traces
from fst_neo4j.literals.meanings import Kind
from fst_neo4j.literals.time_text import parse_time
from fst_neo4j.model.statements import Statement
from fst_neo4j.model.terms import IRI
from fst_neo4j.schema import storage
from fst_neo4j.schema.keys import decode


def cited_statements(context: Context, scope: Scope) -> Appendix | None:
    """It reads only the properties that the graphs can have, since reading is most of its cost."""
    info = context.info
    graphs = context.builder.active(tuple(info.dataset.read_by(info.query.pattern)))
    if not (cited := traces(scope)) or not (profile := graphs.profile(graphs.predicates)):
        return None
    rows, row, number, subject, statement, object_, columns = map(
        Name, ("rows", "row", "id", "subject", "r", "object", "cited")
    )
    listing: list[tree.Clause] = [tree.Unwind(rows, row), tree.Unwind(item(row, -1), number)]
    wanted: Expression = number
    if any(Kind.STRING in it.kinds for it in cited.values()):
        is_route = tree.Postfix(number, "IS :: STRING")
        steps = case((is_route, call("split", number, " ")), default=list_of(number))
        listing.append(tree.Unwind(steps, number := Name("id")))
        wanted = call("toInteger", number)

    claims, made = context.claims(statement), prop(statement, storage.REFERENCE)
    is_tick = tree.Postfix(made, "IS :: INTEGER")
    reference = infix(call("toString", made), "+", case((is_tick, "t"), default=""))
    if claims.known_at:
        reference = when(infix(made, "<=", claims.known_at), reference)
    crs = {it.id: it.effective_crs for it in graphs.entries}
    cells = {
        "ids": number,
        "subjects": graphs.vertex(subject, profile.subjects).exported()[0],
        "types": call("type", statement),
        "objects": graphs.vertex(object_, profile.objects).exported()[0],
        "degrees": claims.stated,
        "references": coalesce(reference, ""),
    }
    if profile.placed:
        cells["places"] = coalesce(prop(statement, storage.PLACE), "")
        if len(set(crs.values())) > 1:
            cells["graphs"] = prop(statement, storage.GRAPH)
    if profile.timed:
        cells["times"] = coalesce(prop(statement, storage.TIME), "")
    pattern = (tree.Node(subject), tree.Relationship(statement), tree.Node(object_))
    clauses = (
        *listing,
        tree.With(((number, number),), keep_all=False, distinct=True),
        tree.Match(pattern, infix(call("id", statement), "=", wanted)),
        tree.Return(((list_of(*(call("collect", it) for it in cells.values())), columns),)),
    )
    reader = _Reader(tuple(cells), info.dataset.catalog.predicates, crs)
    return Appendix(rows, clauses, columns, reader)


@dataclass(frozen=True)
class _Reader:
    """Gives the statements by their ids. A column at a time is three times as fast as a row."""

    names: tuple[str, ...]
    predicates: Mapping[str, str]
    crs: dict[str, str]

    def __call__(self, columns: Sequence[Sequence[Any]]) -> dict[int | str, Statement]:
        of = dict(zip(self.names, columns, strict=True))
        terms = {it: decode(it) for it in {*of["subjects"], *of["objects"]}}
        predicates = {it: IRI(self.predicates[it]) for it in set(of["types"])}
        crs = map(self.crs.__getitem__, of.get("graphs") or repeat(min(self.crs)))
        parts = zip(
            map(terms.get, of["subjects"]),
            map(predicates.get, of["types"]),
            map(terms.get, of["objects"]),
            of["degrees"],
            map(storage.stored_place, of["places"], crs) if "places" in of else repeat(None),
            [parse_time(it) if it else None for it in of["times"]]
            if "times" in of
            else repeat(None),
            [parse_time(it) if it else None for it in of["references"]],
            strict=False,
        )
        return dict(zip(of["ids"], map(partial(tuple.__new__, Statement), parts), strict=True))
