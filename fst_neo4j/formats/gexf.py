"""Writes a graph as GEXF 1.3, with degrees as weights and times for Gephi's timeline."""

from collections import Counter
from collections.abc import Iterator, Mapping
from xml.sax.saxutils import quoteattr

from fst_neo4j.formats.content import Content, blur_text, written_ends
from fst_neo4j.model.names import local_name
from fst_neo4j.model.places import Place
from fst_neo4j.model.statements import Statement
from fst_neo4j.model.terms import IRI, NOT_IN_XML, Literal, Term

_WHERE = {"place": "string", "latitude": "double", "longitude": "double"}
# Gephi's statistics write a node's number of edges to a column called `degree`.
_ATTRIBUTES = {
    "node": {"mu": "double", **_WHERE},
    "edge": {"predicate": "string", "time": "string", "reference": "string", **_WHERE},
}
# Gephi holds 65,534 kinds of edge, and the predicates need some of them.
_NUMBERED_KINDS = 60_000


def gexf_text(graph: Content) -> Iterator[str]:
    # NetworkX refuses the format `dateTime`. Under `date`, both it and Gephi keep times of day.
    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<gexf xmlns="http://gexf.net/1.3" version="1.3">\n'
        '<graph defaultedgetype="directed" mode="dynamic" timerepresentation="interval" '
        f'timeformat="{"integer" if graph.ticks else "date"}">\n'
    )
    place_blur = {"place_blur": "string"} if graph.blurs.of_places else {}
    time_blur = {"time_blur": "string"} if graph.blurs.of_times else {}
    for kind, blurs in (("node", place_blur), ("edge", place_blur | time_blur)):
        yield f'<attributes class="{kind}" mode="static">\n'
        for name, type_ in (_ATTRIBUTES[kind] | blurs).items():
            yield f'  <attribute id="{name}" title="{name}" type="{type_}"/>\n'
        yield "</attributes>\n"
    yield "<nodes>\n"
    for vertex, _ in graph.vertices():
        own = {"id": vertex.term, "label": _label(vertex.term)}
        yield _element("node", own, {"mu": vertex.degree, **_where(vertex.place)})
    yield "</nodes>\n<edges>\n"
    kinds = _Kinds()
    for number, (statement, *_) in enumerate(graph.assertions()):
        subject, predicate, object_, degree, place, time, reference = statement
        start, end = written_ends(time) if time else (None, None)
        edge: dict[str, object] = {"id": number, "source": subject, "target": object_}
        edge |= {"label": _label(predicate), "kind": kinds.of(statement), "weight": degree}
        edge |= {"start": start, "end": end}
        values = {"predicate": predicate, "time": time, "reference": reference, **_where(place)}
        yield _element("edge", edge, values | {"time_blur": blur_text(time)})
    yield "</edges>\n</graph>\n</gexf>\n"


class _Kinds:
    """Gephi merges the edges of one kind between two nodes, and adds up their weights."""

    def __init__(self) -> None:
        self._subject: Term | None = None
        self._counts: Counter[tuple[IRI, Term]] = Counter()
        self._numbered: set[str] = set()

    def of(self, statement: Statement) -> str:
        """Its predicate, with a number from the second statement of a triple on."""
        subject, predicate, object_, *_ = statement
        if subject != self._subject:
            self._subject = subject
            self._counts.clear()
        self._counts[predicate, object_] += 1
        if (count := self._counts[predicate, object_]) == 1:
            return predicate
        kind = f"{predicate} {count}"
        if len(self._numbered) < _NUMBERED_KINDS:
            self._numbered.add(kind)
        return kind if kind in self._numbered else predicate


def _label(term: Term) -> str:
    if isinstance(term, Literal):
        return term.lexical
    return local_name(term) if isinstance(term, IRI) else str(term)


def _where(place: Place | None) -> dict[str, object]:
    if not place:
        return {}
    blur = blur_text(place)
    return {"place": place, "latitude": place.y, "longitude": place.x, "place_blur": blur}


def _element(tag: str, own: Mapping[str, object], values: Mapping[str, object]) -> str:
    attributes = "".join(f" {key}={_quoted(it)}" for key, it in own.items() if it is not None)
    inner = "".join(
        f'<attvalue for="{key}" value={_quoted(it)}/>'
        for key, it in values.items()
        if it is not None
    )
    return f"  <{tag}{attributes}><attvalues>{inner}</attvalues></{tag}>\n"


def _quoted(value: object) -> str:
    return quoteattr(NOT_IN_XML.sub(lambda it: f"\\u{ord(it[0]):04X}", str(value)))
