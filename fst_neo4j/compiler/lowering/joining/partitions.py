"""Hash joins. Cypher has no map to build, but a grouping of both sides' rows does the same."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.expressions import Call, Exists
from fst_neo4j.compiler.algebra.physical import HashJoin, SemiJoin
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    NULL,
    TRUE,
    all_of,
    call,
    case,
    infix,
    is_not_null,
    is_null,
    item,
    list_of,
    plus,
    when,
)
from fst_neo4j.compiler.cypher.tree import Column, Expression, Name
from fst_neo4j.compiler.lowering.core.blocks import Block
from fst_neo4j.compiler.lowering.core.context import Context
from fst_neo4j.compiler.lowering.core.row_lists import packed, unwound
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, called, term_keys
from fst_neo4j.compiler.lowering.joining.bands import SortedRows, line_of
from fst_neo4j.compiler.lowering.space.place_arguments import keep_place
from fst_neo4j.compiler.lowering.values.facets import Native, Record, Value
from fst_neo4j.literals.meanings import DATED, NUMBERS, RESOURCES, Kind
from fst_neo4j.schema import storage

Key = tuple[Expression, Expression]
"""As the left side has it, and as the right side has it."""

_EQUAL_ONLY_IF_SAME = RESOURCES | {Kind.STRING, Kind.LANG_STRING, Kind.PLACE}


@dataclass(frozen=True, slots=True)
class Partition(ops.Unary):
    """In the place of one side, its rows that have the present key."""

    rows: Callable[[Block], Solutions]


def lower_partition(_: Context, partition: Partition, block: Block, __: Scope) -> Solutions:
    return partition.rows(block)


def lower_semi_join(context: Context, join: SemiJoin, block: Block, bindings: Scope) -> Solutions:
    exists = Exists(ops.Filter(join.right, join.condition))
    test = Call("!", (exists,)) if join.is_negated else exists
    return context.lower(ops.Filter(join.left, test), block, bindings)


def lower_hash_join(context: Context, join: HashJoin, block: Block, bindings: Scope) -> Solutions:
    operator = join.operand
    assert isinstance(operator, ops.Join | ops.LeftJoin | ops.Minus)
    is_inner = isinstance(operator, ops.Join)
    first, second = (
        operator.operands if isinstance(operator, ops.Join) else (operator.left, operator.right)
    )

    # The lists live in a subquery of their own, or a later sort would count them for each row.
    inner = block.nested()
    blocks = inner.nested(), inner.nested()
    left = Site(context, blocks[0], context.lower(first, blocks[0], bindings))
    right = Site(context, blocks[1], context.lower(second, blocks[1], bindings if is_inner else {}))
    sure, doubtful, all_bound = _keys(left, right, join.equal)
    line = line_of(join.band, left, right) if join.band and not doubtful else None
    in_order = SortedRows(line) if line else None
    places = line.places if line else ({}, {})
    if not (sure or doubtful or line):
        context.builder.unkeyed.append(join)

    def rows_of(side: int, listed: Expression, block: Block) -> Solutions:
        solutions, row = unwound(block, listed, (left, right)[side].solutions)
        for variable, place in places[side].items():
            keep_place(block, context.graph, solutions[variable], place.over(item(row, -1)))
        return solutions

    key, rest, mine, its, lefts, rights = map(
        Name, ("key", "rest", "left", "right", "lefts", "rights")
    )
    branches = []
    for index, side in enumerate((left, right)):
        row = packed(side.solutions, [it.carrier for it in places[index].values()])
        columns = [(_whole(it[index] for it in sure), key)]
        if doubtful:
            columns.append((when(all_bound[index], _whole(it[index] for it in doubtful)), rest))
        rows = (NULL, in_order.item(row) if in_order else row) if index else (row, NULL)
        columns += zip(rows, (mine, its), strict=True)
        branches.append((*side.block.clauses, tree.Return(tuple(columns))))
    inner.add(tree.CallSubquery(tuple(branches)))
    grouped: list[Column] = [(key, key), *[(rest, rest)] * bool(doubtful)]
    grouped += [(call("collect", mine), lefts), (call("collect", its), rights)]
    grouped += [in_order.sort(inner, its)] if in_order else []
    inner.add(tree.With(tuple(grouped), keep_all=False))
    if in_order:
        in_order.split(inner, rights)
    own, matching = _with_unbound(inner, key, rest, lefts, rights) if doubtful else (lefts, None)
    # The keys say all that there is to say about a plain MINUS.
    is_decided = type(operator) is ops.Minus and sure and not (doubtful or context.substituted)
    if is_decided:
        inner.where(infix(call("size", rights), "=", 0))
    each_left = rows_of(0, own, inner)
    if is_decided:
        return called(block, [(inner, each_left)], {})

    def right_rows(block: Block) -> Solutions:
        rows = in_order.fitting(Site(context, block, each_left)) if in_order else rights
        if matching is not None:
            block.add(tree.Unwind(matching, rows := Name("rights")))
        return rows_of(1, rows, block)

    sides = Partition(first, lambda _: each_left), Partition(second, right_rows)
    paired = (
        ops.Join(sides)
        if isinstance(operator, ops.Join)
        else replace(operator, left=sides[0], right=sides[1])
    )
    return called(block, [(inner, context.lower(paired, inner))], {})


def _whole(parts: Iterable[Expression]) -> Expression:
    listed = list(parts)
    return list_of(*listed) if listed[1:] else listed[0] if listed else TRUE


def _with_unbound(
    block: Block, key: Name, rest: Name, lefts: Name, rights: Name
) -> tuple[Expression, Expression]:
    """A row with an unbound variable joins with all that share the other keys.

    Gives a group's left rows, and a list of the lists of right rows that they may join with.
    """
    groups, unbound, group, each = map(Name, ("groups", "unbound", "group", "each"))
    columns = (
        (key, key),
        (call("collect", list_of(rest, lefts, rights)), groups),
        (call("collect", when(is_null(rest), rights)), unbound),
    )
    block.add(tree.With(columns, keep_all=False))
    block.add(tree.Unwind(groups, group))
    every = tree.Comprehension(each, groups, result=item(each, 2))
    matching = case(
        (is_null(item(group, 0)), every), default=plus(list_of(item(group, 2)), unbound)
    )
    return item(group, 1), block.column(matching, "matching")


def _keys(
    left: Site, right: Site, equal: tuple[Call, ...]
) -> tuple[list[Key], list[Key], tuple[Expression, ...]]:
    """Those that must agree, those that must if they are bound, and whether each side's all are."""
    sure, doubtful, optional = [], [], []
    for variable, mine in left.solutions.scope.items():
        if mine.kinds and (its := right.solutions[variable]).kinds:
            if mine.optional or its.optional:
                doubtful.append(term_keys(mine, its))
                optional.append((mine, its))
            else:
                sure.append(term_keys(mine, its))
    for test in equal:
        values = left.argument(test.arguments[0]), right.argument(test.arguments[1])
        if found := _value_keys(test.function, *values):
            right.block.where(is_not_null(found[1]))
            sure.append(found)
    return (
        sure,
        doubtful,
        tuple(all_of(*(it.bound for it in side)) for side in zip(*optional, strict=True)),
    )


def _value_keys(function: str, a: Value, b: Value) -> Key | None:
    """Keys that are equal wherever the comparison holds, if Cypher has any for such values."""
    kinds = a.kinds | b.kinds
    if not (a.kinds and b.kinds):
        return None
    if function != "SAMETERM" and kinds <= DATED:
        is_one_axis = len(a.profile.axes | b.profile.axes) == 1
        return (a.facet(storage.START), b.facet(storage.START)) if is_one_axis else None
    if function == "SAMETERM" or (
        function == "=" and any(it.kinds <= _EQUAL_ONLY_IF_SAME for it in (a, b))
    ):
        return term_keys(a, b)
    is_stored = all(isinstance(it, Record | Native) and not it.profile.remembers for it in (a, b))
    if function == "=" and is_stored and kinds <= NUMBERS - {Kind.FLOAT}:
        # Adding zero makes -0.0 the same key as 0.0.
        mine, its = (plus(call("toFloat", it.facet(storage.VALUE)), 0.0) for it in (a, b))
        return mine, its
    return None
