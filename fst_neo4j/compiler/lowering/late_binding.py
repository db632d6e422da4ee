"""Conditions that are lowered apart from their query, so that only they are done again for new
constants.

The passes and the rest of lowering see a blank's variables and nothing else of it. So the plan
depends on its constants only through the Cypher that it gave, and is right for all constants that
give the same Cypher with other parameters.
"""

from collections.abc import Callable
from dataclasses import is_dataclass, replace
from typing import Any, TypeAlias, cast

from fst_neo4j.compiler.algebra.analysis import calls, contains, mentioned
from fst_neo4j.compiler.algebra.expressions import Call, Expression, Membership
from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import TRUE
from fst_neo4j.compiler.cypher.tree import Name, Parameter
from fst_neo4j.compiler.lowering.core.client_steps import NeedsClient
from fst_neo4j.compiler.lowering.core.sites import Site
from fst_neo4j.compiler.lowering.space.nearness import is_steady, nearness, prefilter
from fst_neo4j.compiler.lowering.values.facets import Value, boolean
from fst_neo4j.functions.space.relations import DISTANCES

Filling: TypeAlias = Callable[[Expression], Expression]
"""Puts constants in the places of a condition's placeholders."""
_Lowering: TypeAlias = Callable[[Site, Expression], tree.Expression]

_BLANK = "(blank)"


class DoesNotFit(Exception):
    """The query has to be compiled as a whole."""


class Blank:
    """Not a dataclass, so that no walk over the algebra looks inside."""

    def __init__(self, condition: Expression, first: Filling) -> None:
        if not is_steady(condition) or contains(condition, Membership) or calls(condition, {"NOW"}):
            raise DoesNotFit
        self._condition, self._first = condition, first(condition)
        self._variables = tuple(mentioned(condition))
        self._uses: list[tuple[Site, _Lowering, tree.Expression]] = []

    def truth(self) -> Expression:
        return self._call(Site.truth)

    def prefilters(self) -> list[Expression]:
        """The box that goes before a test of distance."""
        return [self._call(_prefilter)] if calls(self._condition, DISTANCES) else []

    def lower_again(self, filling: Filling, successors: dict[Parameter, Parameter]) -> None:
        """Notes which new parameter takes the place of each old one."""
        condition = filling(self._condition)
        for site, lowering, old in self._uses:
            if not _correspond(old, _alone(site, lowering, condition), successors):
                raise DoesNotFit

    def _call(self, lowering: _Lowering) -> Expression:
        def lower(site: Site, variables: tuple[Expression, ...]) -> tree.Expression:
            # A rewrite that replaced one of them has missed it inside the condition.
            if variables != self._variables:
                raise DoesNotFit
            lowered = _alone(site, lowering, self._first)
            self._uses.append((site, lowering, lowered))
            return lowered

        return Call(_BLANK, (cast(Expression, lower), *self._variables))


def _lower_blank(site: Site, lower: Callable[..., tree.Expression], *variables: Any) -> Value:
    return boolean(lower(site, variables))


def _prefilter(site: Site, condition: Expression) -> tree.Expression:
    near = nearness(site.context, condition)
    return prefilter(site, near) if near and near.km is not None else TRUE


def _alone(site: Site, lowering: _Lowering, condition: Expression) -> tree.Expression:
    """One expression, which needs no clause and no client step."""
    trial = Site(replace(site.context, allows_steps=False), site.block.nested(), site.solutions)
    try:
        lowered = lowering(trial, condition)
    except NeedsClient:
        raise DoesNotFit from None
    if trial.block.clauses:
        raise DoesNotFit
    return lowered


def _correspond(old: Any, new: Any, successors: dict[Parameter, Parameter]) -> bool:
    """Whether they are the same Cypher but for their parameters."""
    if type(old) is not type(new):
        return False
    if isinstance(old, Parameter):
        return successors.setdefault(old, new) is new
    if isinstance(old, tuple):
        pairs = zip(old, new, strict=False)
        return len(old) == len(new) and all(_correspond(a, b, successors) for a, b in pairs)
    if isinstance(old, Name) or not is_dataclass(old):
        return bool(old == new)
    names: tuple[str, ...] = type(new).__match_args__
    return all(_correspond(getattr(old, it), getattr(new, it), successors) for it in names)
