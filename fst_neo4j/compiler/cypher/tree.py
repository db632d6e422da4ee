"""The part of Cypher that the compiler writes. Users' values enter only as parameters."""

from dataclasses import dataclass
from typing import Any, LiteralString, TypeAlias


@dataclass(frozen=True, eq=False, slots=True)
class Name:
    """A variable. The printer spells it after `hint`, apart from every other."""

    hint: str


@dataclass(frozen=True, eq=False, slots=True)
class Parameter:
    hint: str
    value: Any


@dataclass(frozen=True, slots=True)
class Constant:
    """A value of our own, written into the text."""

    value: str | int | float | bool | None


@dataclass(frozen=True, slots=True)
class Property:
    subject: "Expression"
    key: str


@dataclass(frozen=True, slots=True)
class Call:
    function: LiteralString
    arguments: tuple["Expression", ...] = ()
    distinct: bool = False


@dataclass(frozen=True, slots=True)
class Infix:
    operator: str
    operands: tuple["Expression", ...]


@dataclass(frozen=True, slots=True)
class Not:
    operand: "Expression"


@dataclass(frozen=True, slots=True)
class Postfix:
    """`IS NULL` and its kin."""

    operand: "Expression"
    operator: LiteralString


@dataclass(frozen=True, slots=True)
class Case:
    branches: tuple[tuple["Expression", "Expression"], ...]
    default: "Expression"


@dataclass(frozen=True, slots=True)
class List:
    items: tuple["Expression", ...]


@dataclass(frozen=True, slots=True)
class Map:
    entries: tuple[tuple[str, "Expression"], ...]


@dataclass(frozen=True, slots=True)
class Item:
    """`subject[index]`, or `subject[index..end]`."""

    subject: "Expression"
    index: "Expression"
    end: "Expression | None" = None


@dataclass(frozen=True, slots=True)
class Comprehension:
    item: Name
    source: "Expression"
    where: "Expression | None" = None
    result: "Expression | None" = None


@dataclass(frozen=True, slots=True)
class Reduce:
    total: Name
    initial: "Expression"
    item: Name
    source: "Expression"
    step: "Expression"


@dataclass(frozen=True, slots=True)
class Subquery:
    keyword: LiteralString
    """`EXISTS`, `COUNT` or `COLLECT`."""
    clauses: tuple["Clause", ...]


Expression: TypeAlias = (
    Name
    | Parameter
    | Constant
    | Property
    | Call
    | Infix
    | Not
    | Postfix
    | Case
    | List
    | Map
    | Item
    | Comprehension
    | Reduce
    | Subquery
)


@dataclass(frozen=True, slots=True)
class Node:
    name: Name | None = None
    label: str | None = None
    properties: tuple[tuple[str, Expression], ...] = ()


@dataclass(frozen=True, slots=True)
class Relationship:
    name: Name | None = None
    types: tuple[str, ...] = ()
    direction: LiteralString = "->"
    """`->`, `<-` or `-`."""
    where: Expression | None = None
    quantifier: LiteralString = ""


Pattern: TypeAlias = tuple[Node | Relationship, ...]
Column: TypeAlias = tuple[Expression, Name]


@dataclass(frozen=True, slots=True)
class IndexHint:
    name: Name
    label: str
    """Or the type of a relationship."""
    properties: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Match:
    pattern: Pattern
    where: Expression | None = None
    optional: bool = False
    scanned: Relationship | None = None
    """A relationship of one type, which Neo4j is told to start from."""
    seek: IndexHint | None = None
    """The index that Neo4j is told to start from, if it exists."""


@dataclass(frozen=True, slots=True)
class With:
    columns: tuple[Column, ...] = ()
    keep_all: bool = True
    distinct: bool = False
    order: tuple[tuple[Expression, bool], ...] = ()
    """Each key, and whether it descends."""
    skip: Expression | None = None
    limit: Expression | None = None
    where: Expression | None = None


@dataclass(frozen=True, slots=True)
class Unwind:
    source: Expression
    name: Name


@dataclass(frozen=True, slots=True)
class CallSubquery:
    """The printer works out which variables it imports. Several branches make a `UNION ALL`."""

    branches: tuple[tuple["Clause", ...], ...]
    optional: bool = False


@dataclass(frozen=True, slots=True)
class Return:
    columns: tuple[Column, ...]
    distinct: bool = False


Clause: TypeAlias = Match | With | Unwind | CallSubquery | Return
