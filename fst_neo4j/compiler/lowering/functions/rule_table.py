"""The rules of all the modules beside this one, as one table."""

from fst_neo4j.compiler.lowering.functions import (
    arithmetic_rules,
    cast_rules,
    comparison_rules,
    connective_rules,
    date_rules,
    interval_rules,
    logic_rules,
    math_rules,
    place_rules,
    regex_rules,
    string_rules,
    term_rules,
    time_rules,
    track_rules,
)

RULES = (
    arithmetic_rules.RULES
    | cast_rules.RULES
    | comparison_rules.RULES
    | connective_rules.RULES
    | date_rules.RULES
    | interval_rules.RULES
    | logic_rules.RULES
    | math_rules.RULES
    | place_rules.RULES
    | regex_rules.RULES
    | string_rules.RULES
    | term_rules.RULES
    | time_rules.RULES
    | track_rules.RULES
)
