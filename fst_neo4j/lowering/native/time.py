"""Times, as comparisons of their native `start` and `end`."""

from functools import partial

from fst_neo4j.algebra.expressions import Expression
from fst_neo4j.emit import tree
from fst_neo4j.emit.build import all_of, infix
from fst_neo4j.lowering.expressions import FORMS, Site
from fst_neo4j.lowering.values import Constant, Value, boolean
from fst_neo4j.model.time_text import as_time
from fst_neo4j.model.values import Kind

_TESTS = {
    "=": (("start", "=", "start"), ("end", "=", "end")),
    # What the second of each pair adds is implied, and lets the index on `start` serve.
    "<": (("end", "<", "start"), ("start", "<", "start")),
    ">": (("start", ">", "end"),),
    "<=": (("end", "<=", "end"), ("start", "<=", "end")),
    ">=": (("start", ">=", "start"),),
    "DURING": (("start", ">=", "start"), ("end", "<=", "end"), ("start", "<=", "end")),
    "AT": (("start", "<=", "end"), ("end", ">=", "start")),
}


def compare_times(sign: str, a: Value, b: Value) -> tree.Expression:
    return all_of(*(infix(a.facet(mine), test, b.facet(its)) for mine, test, its in _TESTS[sign]))


def time_argument(site: Site, expression: Expression) -> Value:
    value = site.argument(expression)
    if isinstance(value, Constant) and Kind.STRING in value.kinds and (time := as_time(value.term)):
        return site.context.constant(time.literal())
    return value


def _compare(sign: str, site: Site, a: Expression, b: Expression) -> Value:
    return boolean(compare_times(sign, time_argument(site, a), time_argument(site, b)))


FORMS.update({f"TIME {sign}": partial(_compare, sign) for sign in _TESTS})
