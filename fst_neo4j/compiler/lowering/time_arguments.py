"""What a time argument stands for. A point set, or a resource that has some, is several times."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fst_neo4j.compiler.algebra.expressions import Expression, Variable
from fst_neo4j.compiler.algebra.operators import Triple
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    FALSE,
    NULL,
    TRUE,
    call,
    case,
    force_retry,
    infix,
    is_not_null,
    list_of,
    prop,
    when,
)
from fst_neo4j.compiler.cypher.tree import Name, Parameter
from fst_neo4j.compiler.lowering.core import client_steps
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import same_term
from fst_neo4j.compiler.lowering.triples import lower_triple
from fst_neo4j.compiler.lowering.values.constants import Constant
from fst_neo4j.compiler.lowering.values.facets import UNBOUND, Sent, Value
from fst_neo4j.compiler.lowering.values.time_values import Span, is_closed
from fst_neo4j.errors import DataError, QueryError
from fst_neo4j.functions import Environment
from fst_neo4j.functions.time.time_functions import times_in
from fst_neo4j.geometry.allen import mixed_axes
from fst_neo4j.literals.meanings import DATED, RESOURCES, Kind
from fst_neo4j.literals.point_sets import PointSet
from fst_neo4j.model.places import WGS84
from fst_neo4j.model.times import DATES, TICKS
from fst_neo4j.model.vocabulary import INTERVAL
from fst_neo4j.schema import storage
from fst_neo4j.schema.keys import decode
from fst_neo4j.schema.profiles import TermProfile
from fst_neo4j.schema.records import interval_record, term_record
from fst_neo4j.schema.storage import REMOTE_YEAR, Record, time_columns

_OF_TIMES = (storage.START, storage.END, storage.TIME)
_UNREAD = frozenset({Kind.STRING, Kind.OTHER, Kind.INTEGER})


@dataclass(frozen=True)
class Times:
    """One time, or with `listed`, a list of records that `each` stands for in turn."""

    each: Value
    axes: frozenset[str]
    """Those that it may lie on."""
    listed: tree.Expression | None = None
    given: Value = UNBOUND
    """The argument's own value."""

    def mapped(self, result: tree.Expression) -> tree.Expression:
        """The list of the result for each of them."""
        if self.listed is None:
            return list_of(result)
        assert isinstance(self.each.carrier, Name)
        return tree.Comprehension(self.each.carrier, self.listed, result=result)


def time_argument(site: Site, expression: Expression) -> Times:
    value = site.argument(expression)
    return replace(_times(site, value), given=value)


def _times(site: Site, value: Value) -> Times:
    if isinstance(value, Constant) and not value.kinds & RESOURCES:
        return _constant(site.context, value)
    if value.kinds & (_UNREAD | RESOURCES):
        remote = value.profile.remote or site.context.graph.terms.remote
        return _listed(_read_in_python(site, value), frozenset({DATES, TICKS}), remote=remote)
    return native_times(value)


def native_times(value: Value) -> Times:
    """The time of a date, an interval or a track. Here no other term has one."""
    if not value.profile.track_axes:
        return Times(value if value.kinds & DATED else UNBOUND, value.profile.axes)
    axes = value.profile.axes | value.profile.track_axes
    profile = replace(value.profile, kinds=frozenset({Kind.TIME}), dimensions=axes)
    return Times(_SpanOf(value.carrier, profile, True, of=value), axes)


@dataclass(frozen=True, eq=False)
class _SpanOf(Value):
    """What may be a track, as a time."""

    of: Value = field(kw_only=True)

    def _span(self) -> Value:
        start, end = (self.facet(it) for it in (storage.START, storage.END))
        return Span(when(is_not_null(start), list_of(start, end)), self.profile, True)

    @property
    def form(self) -> object:
        return _SpanOf, self.of.form

    @property
    def witness(self) -> tree.Expression:
        return self.facet(storage.START)

    @property
    def text(self) -> tree.Expression:
        return self._span().text

    def facet(self, name: str) -> tree.Expression:
        if name == storage.DATATYPE:
            return tree.Constant(INTERVAL)
        return self.of.over(self.carrier).facet(name) if name in _OF_TIMES else NULL


def is_tick(instant: tree.Expression, axes: frozenset[str]) -> tree.Expression:
    if len(axes) > 1:
        return tree.Postfix(instant, "IS :: INTEGER NOT NULL")
    return TRUE if TICKS in axes else FALSE


def is_remote(instant: tree.Expression) -> tree.Expression:
    return infix(call("abs", prop(instant, "year")), ">=", REMOTE_YEAR - 10_000)


def is_in_reach(site: Site, value: Value) -> bool:
    """Whether Cypher may compute with its dates. A remote one makes the query run in safe mode."""
    if not (value.profile.remote and value.kinds & DATED):
        return True
    if site.context.compilation.safe_mode or isinstance(value, Constant):
        return False
    start = value.facet(storage.START)
    is_far = case(
        (is_tick(start, value.profile.axes), FALSE),
        (is_closed(value, storage.START, DATES), is_remote(start)),
    )
    site.block.where(case((is_far, infix(force_retry(start), "=", 0)), default=TRUE))
    return True


def mixed(a: Times, b: Times) -> QueryError:
    return mixed_axes(*(_described(it) for it in (a, b)))


def _described(times: Times) -> str:
    if isinstance(times.each, Constant):
        return f"the time {times.each.record[storage.NAME]}"
    return f"a time in {min(times.axes)}"


def _listed(records: tree.Expression, axes: frozenset[str], *, remote: bool = False) -> Times:
    profile = TermProfile(frozenset({Kind.TIME}), remote=remote, dimensions=axes)
    return Times(Sent(Name("time"), profile), axes, records)


def _constant(context: Context, value: Constant) -> Times:
    found = times_in(value.term, context.literal_crs, ticks=context.environment.ticks)
    axes = frozenset(TICKS if time.ticks else DATES for time in found.times)
    if len(found.times) != 1 or found.reference:
        return _listed(Parameter("times", _records(found)), axes)
    [record] = _records(found)
    return Times(
        Constant(value.carrier, TermProfile.of([record]), term=value.term, record=record), axes
    )


def _records(found: PointSet) -> list[Record]:
    records = []
    for time in found.times:
        record = term_record(time.literal(), WGS84) | interval_record(time)
        record[storage.KIND] = Kind.TIME.value
        if found.reference:
            record[storage.REFERENCE] = time_columns(found.reference)[1]
        records.append(record)
    return records


def _read_in_python(site: Site, value: Value) -> tree.Expression:
    context = site.context
    texts = when(value.bound, list_of(value.identity))
    if value.kinds & RESOURCES:
        texts = case((value.is_kind(*RESOURCES), _texts_of_resource(site, value)), default=texts)
    ticks = context.environment.ticks

    def read(inputs: Sequence[Any], _: Environment) -> list[Record]:
        records: list[Record] = []
        for text in inputs[0] or ():
            try:
                records += _records(times_in(decode(text), context.literal_crs, ticks=ticks))
            except DataError:
                continue
        return records

    turn = client_steps.graph_in_turn(context)
    description = "Reads times from point sets and other texts, which Cypher cannot parse"
    handle = client_steps.handle_of([value, *turn])
    return client_steps.look_up(context, site.block, handle, [texts], read, description)


def _texts_of_resource(site: Site, resource: Value) -> tree.Expression:
    if not (predicates := site.context.graph.time_predicates):
        return list_of()
    subject, text, inner = Variable(".timed"), Variable(".text"), site.block.nested()
    triple = Triple(subject, predicates, text, may_repeat=True)
    found = lower_triple(site.context, triple, inner, {subject: resource})
    inner.where(same_term(resource, found[subject]))
    returned = tree.Return(((found[text].identity, Name("text")),))
    return tree.Subquery("COLLECT", (*inner.clauses, returned))
