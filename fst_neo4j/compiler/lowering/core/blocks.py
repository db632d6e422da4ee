"""The clauses of a statement or subquery, as they are being written."""

from collections.abc import Iterator
from dataclasses import replace

from fst_neo4j.compiler.algebra.size_limits import MATCHES_PLANNED_TOGETHER
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE, all_of, is_simple, parts_of
from fst_neo4j.compiler.cypher.tree import Clause, Expression, Name
from fst_neo4j.compiler.lowering.core.hazards import may_fail

_FENCE = tree.With(skip=tree.Constant(0))
"""Neo4j plans apart what stands on either side of a SKIP."""


class Block:
    """A nested block runs once for each row that its parent has produced so far."""

    def __init__(self, parent: "Block | None" = None) -> None:
        self.parent = parent
        self.clauses: list[Clause] = []
        self._keeps_order = False
        self._guard: Clause | None = None
        """The fence that holds the conditions which must wait for the last MATCH."""

    def nested(self) -> "Block":
        return Block(self)

    def add(self, clause: Clause) -> None:
        if isinstance(clause, tree.Match):
            most = 1 if self._keeps_order else MATCHES_PLANNED_TOGETHER
            if len(self._open_matches()) >= most:
                self.fence()
            self._keeps_order = False
        self.clauses.append(clause)

    def fence(self) -> None:
        """What follows is tested after what is there."""
        self.clauses.append(_FENCE)

    def keep_order(self) -> None:
        """Neo4j must run the next MATCH after the clauses so far."""
        self._keeps_order = True

    def _open_matches(self) -> list[tree.Match]:
        """Those that Neo4j would plan together with a MATCH added now."""
        found = []
        for clause in reversed(self.clauses):
            if isinstance(clause, tree.Match):
                found.append(clause)
            elif not isinstance(clause, tree.With) or clause.skip or clause.limit:
                break
        return found

    def where(self, condition: Expression) -> None:
        """Keep the rows that satisfy it. Only as part of a MATCH can it use an index."""
        if condition == TRUE:
            return
        if isinstance(condition, tree.Constant):
            # Neo4j makes the same of `WHERE false`, but inside a subquery then fails to plan it.
            self.add(tree.With(limit=tree.Constant(0)))
            return
        guard = self.clauses.pop() if self.clauses and self.clauses[-1] is self._guard else None
        last = self.clauses[-1] if self.clauses else None
        # Neo4j computes a column only for rows that have passed the whole pattern.
        matches = [] if isinstance(last, tree.With) and last.columns else self._open_matches()
        risky = [it for it in parts_of(condition) if may_fail(it, matches)]
        self._extend_last(all_of(*(it for it in parts_of(condition) if it not in risky)))
        if guard or risky:
            self.clauses.append(guard or _FENCE)
            self._extend_last(all_of(*risky))
            self._guard = self.clauses[-1]

    def _extend_last(self, condition: Expression) -> None:
        if condition == TRUE:
            return
        last = self.clauses[-1] if self.clauses else None
        if isinstance(last, tree.With) or (isinstance(last, tree.Match) and not last.optional):
            self.clauses[-1] = replace(last, where=all_of(last.where or TRUE, condition))
        else:
            self.add(tree.With(where=condition))

    def column(self, value: Expression, hint: str) -> Expression:
        """The value, computed once for each row."""
        if is_simple(value):
            return value
        name = Name(hint)
        self.add(tree.With(((value, name),)))
        return name

    def columns(self) -> Iterator[Name]:
        """Those that a WITH has added and that are still in the rows, the latest first."""
        for clause in reversed(self.clauses):
            if isinstance(clause, tree.With):
                if not clause.keep_all:
                    return
                yield from (name for _, name in clause.columns)
        yield from self.parent.columns() if self.parent else ()

    def whole(self, *columns: Name) -> tuple[Clause, ...]:
        """A statement that ends with this block's rows so far, and their `columns`."""
        if self.parent is None:
            return tuple(self.clauses)
        returned = tree.Return(tuple((name, name) for name in columns))
        outer = Block(self.parent.parent)
        outer.clauses = [*self.parent.clauses, tree.CallSubquery(((*self.clauses, returned),))]
        return outer.whole(*columns)
