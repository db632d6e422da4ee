"""The clauses of a statement or subquery, as they are being written."""

from dataclasses import replace

from fst_neo4j.compiler.algebra.size_limits import MATCHES_PLANNED_TOGETHER
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE, all_of, is_simple
from fst_neo4j.compiler.cypher.tree import Clause, Expression, Name


class Block:
    """A nested block runs once for each row that its parent has produced so far."""

    def __init__(self, parent: "Block | None" = None) -> None:
        self.parent = parent
        self.clauses: list[Clause] = []
        self._keeps_order = False

    def nested(self) -> "Block":
        return Block(self)

    def add(self, clause: Clause) -> None:
        if isinstance(clause, tree.Match):
            most = 1 if self._keeps_order else MATCHES_PLANNED_TOGETHER
            if self._open_matches() >= most:
                # Neo4j plans apart what stands on either side of a SKIP.
                self.clauses.append(tree.With(skip=tree.Constant(0)))
            self._keeps_order = False
        self.clauses.append(clause)

    def keep_order(self) -> None:
        """Neo4j must run the next MATCH after the clauses so far."""
        self._keeps_order = True

    def _open_matches(self) -> int:
        """How many Neo4j would plan together with a MATCH added now."""
        count = 0
        for clause in reversed(self.clauses):
            if isinstance(clause, tree.Match):
                count += 1
            elif not isinstance(clause, tree.With) or clause.skip or clause.limit:
                break
        return count

    def where(self, condition: Expression) -> None:
        """Keep the rows that satisfy it. Only as part of a MATCH can it use an index."""
        if condition == TRUE:
            return
        if isinstance(condition, tree.Constant):
            # Neo4j makes the same of `WHERE false`, but inside a subquery then fails to plan it.
            self.add(tree.With(limit=tree.Constant(0)))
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

    def whole(self, *columns: Name) -> tuple[Clause, ...]:
        """A statement that ends with this block's rows so far, and their `columns`."""
        if self.parent is None:
            return tuple(self.clauses)
        returned = tree.Return(tuple((name, name) for name in columns))
        outer = Block(self.parent.parent)
        outer.clauses = [*self.parent.clauses, tree.CallSubquery(((*self.clauses, returned),))]
        return outer.whole(*columns)
