"""Standard SPARQL on the shop. Each LIMIT follows a total order, so that answers agree."""

PROLOGUE = """PREFIX ex: <http://example.org/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
"""

_COUNT = "SELECT (COUNT(*) AS ?n)"

QUERIES = {
    # Stars and chains
    "describe": "SELECT ?p ?o { ex:product40 ?p ?o }",
    "incoming": "SELECT ?s ?p { ?s ?p ex:product40 }",
    "small-star": """SELECT ?p ?label ?w { ?p a ex:Product ; ex:feature ex:feature3 ;
        ex:weight ?w ; rdfs:label ?label FILTER (?w > 1500) }""",
    "large-star": f"{_COUNT} {{ ?o ex:product ?p ; ex:vendor ?v ; ex:price ?price }}",
    "small-chain": """SELECT ?name ?title { ?p ex:maker ex:maker150 . ?r ex:about ?p ;
        ex:title ?title ; ex:author ?c . ?c ex:name ?name }""",
    "large-chain": f"{_COUNT} {{ ?r ex:about ?p . ?p ex:maker ?m . ?m ex:country ?c }}",
    "many-to-many": f"{_COUNT} {{ ?o ex:product ?p . ?r ex:about ?p }}",
    "triangle": f"{_COUNT} {{ ?a ex:follows ?b . ?b ex:follows ?c . ?a ex:follows ?c }}",
    "cycle": """SELECT ?o { ?o ex:product ?p ; ex:vendor ?v . ?p ex:maker ?m .
        ?m ex:country ex:country9 . ?v ex:country ex:country9 }""",
    "similar": """SELECT ?other (COUNT(*) AS ?n) { ex:product40 ex:feature ?f .
        ?other ex:feature ?f FILTER (?other != ex:product40) }
        GROUP BY ?other ORDER BY DESC(?n) ?other LIMIT 10""",
    "values": """SELECT ?p ?price { VALUES ?p { ex:product7 ex:product70 ex:product700 }
        ?o ex:product ?p ; ex:price ?price }""",
    "many-rows": "SELECT ?o ?v ?days { ?o ex:vendor ?v ; ex:deliveryDays ?days }",
    # OPTIONAL, MINUS, EXISTS and UNION
    "small-optional": """SELECT ?r ?rating ?email { ?r ex:about ex:product12 ; ex:author ?c
        OPTIONAL { ?r ex:rating ?rating } OPTIONAL { ?c ex:email ?email } }""",
    "large-optional": """SELECT (COUNT(*) AS ?n) (COUNT(?rating) AS ?rated)
        { ?r ex:about ?p OPTIONAL { ?r ex:rating ?rating } }""",
    "not-bound": f"""{_COUNT} {{ ?p a ex:Product OPTIONAL {{ ?r ex:about ?p }}
        FILTER (!BOUND(?r)) }}""",
    "large-minus": f"{_COUNT} {{ ?s a ?class MINUS {{ ?s ex:rating ?rating }} }}",
    "minus-join": f"""{_COUNT} {{ ?o ex:product ?p
        MINUS {{ ?p ex:maker ?m . ?m ex:country ex:country0 }} }}""",
    "exists": f"{_COUNT} {{ ?p ex:maker ?m FILTER EXISTS {{ ?r ex:about ?p ; ex:rating 10 }} }}",
    "cheapest": """SELECT ?o { ?o ex:vendor ex:vendor100 ; ex:product ?p ; ex:price ?price
        FILTER NOT EXISTS { ?other ex:product ?p ; ex:price ?less FILTER (?less < ?price) } }""",
    "counted-union": f"{_COUNT} {{ {{ ?s ex:product ?p }} UNION {{ ?s ex:about ?p }} }}",
    "joined-union": """SELECT ?s ?p { ?p ex:category ex:category200
        { ?s ex:product ?p } UNION { ?s ex:about ?p } }""",
    # Sub-selects
    "joined-groups": f"""{_COUNT} {{
        {{ SELECT ?p (COUNT(*) AS ?offers) {{ ?o ex:product ?p }} GROUP BY ?p }}
        {{ SELECT ?p (COUNT(*) AS ?reviews) {{ ?r ex:about ?p }} GROUP BY ?p }}
        FILTER (?reviews > ?offers) }}""",
    "groups-unbound": """SELECT ?c ?kind ?makers ?vendors ?customers {
        { SELECT ?c ?kind (COUNT(*) AS ?makers) { ?p ex:maker ?m . ?m ex:country ?c
            OPTIONAL { ?m ex:email ?kind } } GROUP BY ?c ?kind }
        { SELECT ?c ?kind (COUNT(*) AS ?vendors) { ?o ex:vendor ?v ; ex:deliveryDays ?kind .
            ?v ex:country ?c } GROUP BY ?c ?kind }
        { SELECT ?c (COUNT(*) AS ?customers) { ?r ex:author ?a . ?a ex:country ?c }
            GROUP BY ?c } }""",
    "above-average": f"""{_COUNT} {{ ?p ex:weight ?w
        {{ SELECT (AVG(?any) AS ?mean) {{ ?q ex:weight ?any }} }} FILTER (?w > ?mean) }}""",
    "top-then-join": """SELECT ?label ?n { ?p rdfs:label ?label
        { SELECT ?p (COUNT(*) AS ?n) { ?r ex:about ?p } GROUP BY ?p
          ORDER BY DESC(?n) ?p LIMIT 10 } }""",
    # Grouping
    "all-triples": f"{_COUNT} {{ ?s ?p ?o }}",
    "by-predicate": "SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p",
    "all-subjects": "SELECT (COUNT(DISTINCT ?s) AS ?n) { ?s ?p ?o }",
    "by-class": "SELECT ?class (COUNT(?s) AS ?n) { ?s a ?class } GROUP BY ?class",
    "count": f"{_COUNT} {{ ?p ex:feature ?f }}",
    "sum": "SELECT (SUM(?price) AS ?total) { ?o ex:price ?price }",
    "min-max": "SELECT (MIN(?price) AS ?low) (MAX(?price) AS ?high) { ?o ex:price ?price }",
    "min-text": "SELECT (MIN(?name) AS ?first) { ?s rdfs:label ?name }",
    "distinct-count": "SELECT (COUNT(DISTINCT ?p) AS ?n) { ?o ex:product ?p }",
    "distinct": "SELECT DISTINCT ?days { ?o ex:deliveryDays ?days }",
    "top-groups": """SELECT ?f (COUNT(?p) AS ?n) { ?p ex:feature ?f }
        GROUP BY ?f ORDER BY DESC(?n) ?f LIMIT 10""",
    "having": """SELECT ?v (AVG(?price) AS ?mean) { ?o ex:vendor ?v ; ex:price ?price }
        GROUP BY ?v HAVING (COUNT(*) > 200)""",
    "by-year": """SELECT ?year (COUNT(*) AS ?n) { ?r ex:written ?when }
        GROUP BY (YEAR(?when) AS ?year)""",
    "concatenate": """SELECT (SUM(STRLEN(?all)) AS ?n) {
        SELECT (GROUP_CONCAT(?name) AS ?all) { ?c ex:country ?k ; ex:name ?name } GROUP BY ?k }""",
    # Functions
    "strends": 'SELECT (SUM(xsd:integer(STRENDS(?l, "a"))) AS ?n) { ?s rdfs:label ?l }',
    "strlen": 'SELECT (SUM(STRLEN(STRBEFORE(?title, " "))) AS ?n) { ?r ex:title ?title }',
    "round": "SELECT (SUM(ROUND(?price)) AS ?n) { ?o ex:price ?price }",
    "ceil": "SELECT (SUM(CEIL(?width)) AS ?n) { ?p ex:width ?width }",
    "month": "SELECT (SUM(MONTH(?day)) AS ?n) { ?o ex:validUntil ?day }",
    "cast": "SELECT (SUM(xsd:integer(?code)) AS ?n) { ?c ex:postcode ?code }",
    "upper-case": f'{_COUNT} {{ ?s rdfs:label ?l FILTER CONTAINS(UCASE(?l), "KA") }}',
    "regex": 'SELECT ?r { ?r ex:title ?title FILTER REGEX(?title, "^ba.*zu$") }',
    "language": f'{_COUNT} {{ ?r ex:title ?title FILTER LANGMATCHES(LANG(?title), "de") }}',
    "date-range": f"""{_COUNT} {{ ?r ex:written ?when
        FILTER (?when >= "2022-06-01T00:00:00Z"^^xsd:dateTime) }}""",
    "literals": f"{_COUNT} {{ ?s ?p ?o FILTER isLiteral(?o) }}",
    # Paths
    "descendants": f"{_COUNT} {{ ?p ex:category/ex:broader* ex:category2 }}",
    "reachable": f"{_COUNT} {{ ex:customer100 ex:follows+ ?c }}",
    "closure": f"{_COUNT} {{ ?p ex:replaces+ ?old }}",
    "alternatives": """SELECT DISTINCT ?k {
        ex:product3 ^(ex:product|ex:about)/(ex:vendor|ex:author)/ex:country ?k }""",
    # Order
    "top-prices": "SELECT ?o ?price { ?o ex:price ?price } ORDER BY DESC(?price) ?o LIMIT 10",
    "page": """SELECT ?label { ?p a ex:Product ; rdfs:label ?label }
        ORDER BY ?label LIMIT 20 OFFSET 500""",
    "latest": """SELECT ?r ?name { ?r ex:written ?when ; ex:author/ex:name ?name }
        ORDER BY DESC(?when) ?r LIMIT 10""",
}
