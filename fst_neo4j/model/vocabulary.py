"""The namespaces and datatypes that the package knows by name."""

BASE = "http://example.org/"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
GEO = "http://www.opengis.net/ont/geosparql#"
GEOF = "http://www.opengis.net/def/function/geosparql/"
UOM = "http://www.opengis.net/def/uom/OGC/1.0/"
TIME = "http://www.w3.org/2006/time#"
CDT = "http://w3id.org/lindt/custom_datatypes#"
MATH = "http://www.w3.org/2005/xpath-functions/math#"
FST = "urn:fst:"
STRDFS = "http://strdf.di.uoa.gr/ontology#"
FUZZY = "http://www.fuzzy.org#"
LATTICE = "http://www.lattice.org#"

COMMON_PREFIXES = {
    "rdf": RDF,
    "rdfs": RDFS,
    "xsd": XSD,
    "geo": GEO,
    "geof": GEOF,
    "uom": UOM,
    "time": TIME,
    "cdt": CDT,
    "fst": FST,
    "strdfs": STRDFS,
    "f": FUZZY,
    "l": LATTICE,
    "ex": BASE,
    "": BASE,
}

IMPLIED_PREFIXES = {"owl": OWL}
"""Read where nothing else binds them. Writing them too would rename relationship types."""

GRAPH_NAMESPACE = FST + "graph:"
REIFIES = RDF + "reifies"
CLAIM_DEGREE, CLAIM_PLACE, CLAIM_TIME = FST + "degree", FST + "place", FST + "time"
CLAIM_REFERENCE, CLAIM_PROVENANCE = FST + "reference", FST + "provenance"
CLAIM_NAMES = (
    *("degree", "place", "placeBlur", "time", "timeBlur", "reference", "provenance"),
    *("subjectDegree", "objectDegree"),
)
CLAIM_PROPERTIES = {FST + it: it for it in CLAIM_NAMES} | {
    FST + "place_blur": "placeBlur",
    FST + "time_blur": "timeBlur",
}
"""What an annotation says of its claim, in a file, a pattern or a template, by its usual name."""
UNNAMED_REIFIER = "unnamed"
"""Begins the label that a pattern gives to a claim with no reifier."""

STRING = XSD + "string"
LANG_STRING = RDF + "langString"
DIR_LANG_STRING = RDF + "dirLangString"
BOOLEAN = XSD + "boolean"
INTEGER = XSD + "integer"
DECIMAL = XSD + "decimal"
FLOAT = XSD + "float"
DOUBLE = XSD + "double"
DATE = XSD + "date"
DATE_TIME = XSD + "dateTime"
DATE_TIME_STAMP = XSD + "dateTimeStamp"
TIME_OF_DAY = XSD + "time"
YEAR = XSD + "gYear"
YEAR_MONTH = XSD + "gYearMonth"
DURATION = XSD + "duration"
DAY_TIME_DURATION = XSD + "dayTimeDuration"
YEAR_MONTH_DURATION = XSD + "yearMonthDuration"
QUANTITY = CDT + "ucum"
WKT = GEO + "wktLiteral"
GEOJSON = GEO + "geoJSONLiteral"
GML = GEO + "gmlLiteral"
KML = GEO + "kmlLiteral"
INTERVAL = FST + "interval"
TRACK = FST + "track"
BLURRED_PLACE = FST + "blurredPlace"
