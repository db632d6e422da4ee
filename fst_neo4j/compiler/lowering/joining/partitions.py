"""Hash joins. Cypher has no map to build, but a grouping of both sides' rows does the same."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from fst_neo4j.compiler.algebra import operators as ops
from fst_neo4j.compiler.algebra.analysis import mentioned
from fst_neo4j.compiler.algebra.expressions import Call, Exists
from fst_neo4j.compiler.algebra.physical import HashJoin, SemiJoin
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import (
    NULL,
    call,
    case,
    infix,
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
from fst_neo4j.compiler.lowering.core.solutions import Scope, Solutions, called
from fst_neo4j.compiler.lowering.joining.bands import SortedRows, line_of
from fst_neo4j.compiler.lowering.joining.hash_keys import Keys, keys_of
from fst_neo4j.compiler.lowering.space.place_arguments import keep_place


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
    blocks = [inner] if join.twins else [inner.nested(), inner.nested()]
    left = Site(context, blocks[0], context.lower(first, blocks[0], {} if join.twins else bindings))
    if join.twins:
        twin = dict(join.twins)
        found = replace(left.solutions, scope={twin[k]: v for k, v in left.solutions.scope.items()})
    else:
        found = context.lower(second, blocks[1], bindings if is_inner else {})
    right = Site(context, blocks[-1], found)
    keys = keys_of(left, right, join.equal)
    line = line_of(join.band, left, right) if join.band and not keys.doubtful else None
    in_order = SortedRows(line) if line else None
    places = line.places if line else ({}, {})
    narrowed = (join.equal, join.band.sought if join.band and line else None)
    context.builder.narrowed.update(mentioned(narrowed))
    if not (keys.sure or keys.doubtful or line):
        context.builder.unkeyed.append(join)

    def rows_of(side: int, listed: Expression, block: Block) -> Solutions:
        solutions, row = unwound(block, listed, (left, right)[side].solutions)
        for variable, place in places[side].items():
            keep_place(block, context.graph, solutions[variable], place.over(item(row, -1)))
        return solutions

    rows = [
        packed(side.solutions, [it.carrier for it in held.values()])
        for side, held in zip((left, right), places, strict=True)
    ]
    lefts, rights = _grouped(inner, blocks, keys, rows, in_order)
    # The keys say all that there is to say about a plain MINUS.
    if type(operator) is ops.Minus and keys.sure and not (keys.doubtful or context.substituted):
        inner.where(infix(call("size", rights), "=", 0))
        return called(block, [(inner, rows_of(0, lefts, inner))], {})
    each_left = rows_of(0, lefts, inner)

    def right_rows(block: Block) -> Solutions:
        listed = in_order.fitting(Site(context, block, each_left)) if in_order else rights
        if keys.doubtful:
            block.add(tree.Unwind(rights, listed := Name("rights")))
        return rows_of(1, listed, block)

    sides = Partition(first, lambda _: each_left), Partition(second, right_rows)
    paired = (
        ops.Join(sides)
        if isinstance(operator, ops.Join)
        else replace(operator, left=sides[0], right=sides[1])
    )
    return called(block, [(inner, context.lower(paired, inner))], {})


def _grouped(
    block: Block,
    sides: Sequence[Block],
    keys: Keys,
    rows: Sequence[Expression],
    in_order: SortedRows | None,
) -> tuple[Expression, Expression]:
    """Adds a row for each key, and gives the lists of its left and right rows.

    With doubtful keys, the second is a list of such lists. One side alone is the block itself, and
    has the rows of both.
    """
    key, rest, mine, its = map(Name, ("key", "rest", "left", "right"))
    names = (key, rest) if keys.doubtful else (key,)
    left_row, right_row = rows[0], in_order.item(rows[1]) if in_order else rows[1]

    def columns(side: int, *tagged: Expression) -> tuple[Column, ...]:
        return tuple(zip((*keys.of_side(side), *tagged), (*names, mine, its), strict=False))

    lefts, rights = Name("lefts"), Name("rights")
    if sides[1:]:
        returned = columns(0, left_row, NULL), columns(1, NULL, right_row)
        branches = zip(sides, map(tree.Return, returned), strict=True)
        block.add(tree.CallSubquery(tuple((*side.clauses, it) for side, it in branches)))
    elif left_row == right_row:
        block.add(tree.With(columns(0, left_row)))
        rights = lefts
    else:
        block.add(tree.With(columns(0, left_row, right_row)))

    grouped: list[Column] = [*((it, it) for it in names), (call("collect", mine), lefts)]
    grouped += [] if rights is lefts else [(call("collect", its), rights)]
    grouped += [in_order.sort(block, its)] if in_order else []
    block.add(tree.With(tuple(grouped), keep_all=False))
    if in_order:
        in_order.split(block, rights)
    return _with_unbound(block, key, rest, lefts, rights) if keys.doubtful else (lefts, rights)


def _with_unbound(
    block: Block, key: Name, rest: Name, lefts: Name, rights: Name
) -> tuple[Expression, Expression]:
    """A row with an unbound variable joins with all that share the other keys."""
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
