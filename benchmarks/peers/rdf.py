"""Statements as plain RDF, in the fewest triples: a node between the two ends, as Wikidata has."""

from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.data import BASE, Row
from benchmarks.workloads import Workload

XSD = "http://www.w3.org/2001/XMLSchema#"
_TO, _ST, _WGS = BASE + "to/", BASE + "statement/", "http://www.w3.org/2003/01/geo/wgs84_pos#"
_NO_END = "9999-12-31T23:59:59+00:00"
_NUMBERS: dict[str | None, Callable[[str], float]] = {
    XSD + "integer": int,
    XSD + "decimal": float,
    XSD + "double": float,
}

PROLOGUE = "".join(
    f"PREFIX {prefix}: <{namespace}>\n"
    for prefix, namespace in {
        "ex": BASE,
        "to": _TO,
        "st": _ST,
        "wgs": _WGS,
        "xsd": XSD,
        "geo": "http://www.opengis.net/ont/geosparql#",
        "geof": "http://www.opengis.net/def/function/geosparql/",
        "uom": "http://www.opengis.net/def/uom/OGC/1.0/",
        "spatial": "http://jena.apache.org/spatial#",
        "spatialF": "http://jena.apache.org/function/spatial#",
    }.items()
)


def python_value(text: str, datatype: str | None) -> str | float:
    return _NUMBERS[datatype](text) if datatype in _NUMBERS else text


def ntriples_file(workload: Workload, folder: Path) -> Path:
    path = folder / "statements.nt"
    if not path.exists():
        with path.open("w", encoding="utf-8") as file:
            for number, row in enumerate(workload.rows()):
                node = f"<{_ST}{number}>"
                file.write(f"<{BASE}{row.subject}> <{BASE}{row.predicate}> {node} .\n")
                file.writelines(f"{node} <{name}> {value} .\n" for name, value in _properties(row))
    return path


def _properties(row: Row) -> Iterator[tuple[str, str]]:
    def typed(value: object, name: str) -> str:
        return f'"{value}"^^<{XSD}{name}>'

    is_name = isinstance(row.object, str)
    yield _TO + row.predicate, f"<{BASE}{row.object}>" if is_name else typed(row.object, "integer")
    yield _ST + "degree", typed(row.degree, "decimal")
    if row.lat is not None:
        yield _WGS + "lat", typed(row.lat, "double")
        yield _WGS + "long", typed(row.lon, "double")
    if row.start:
        yield _ST + "start", typed(row.start.isoformat(), "dateTime")
        yield _ST + "end", typed(row.end.isoformat() if row.end else _NO_END, "dateTime")
