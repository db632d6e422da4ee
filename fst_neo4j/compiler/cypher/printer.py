"""Prints a Cypher tree, and names its variables and parameters."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, TypeAlias

from fst_neo4j.compiler.cypher import tree
from fst_neo4j.compiler.cypher.build import NULL
from fst_neo4j.compiler.cypher.tree import Clause, Expression, Name, Parameter

_PRECEDENCE = (
    {"OR": 1, "AND": 2} | dict.fromkeys(("+", "-"), 6) | dict.fromkeys("*/%", 7) | {"^": 8}
)
_NOT, _COMPARISON, _POSTFIX, _ATOM = 3, 4, 5, 9
_COMPARISONS = ("=", "<>", "<", ">", "<=", ">=", "IN", "STARTS WITH", "ENDS WITH", "CONTAINS", "=~")
# Cypher takes most keywords as names, but these would be misread.
_RESERVED = frozenset(
    {"all", "and", "any", "as", "asc", "by", "call", "case", "collect", "contains", "count", "desc"}
    | {"distinct", "else", "end", "ends", "exists", "false", "in", "inf", "infinity", "is", "limit"}
    | {"match", "nan", "none", "not", "null", "offset", "optional", "or", "order", "return"}
    | {
        "single",
        "skip",
        "starts",
        "then",
        "true",
        "union",
        "unwind",
        "when",
        "where",
        "with",
        "xor",
    }
)
_LINE_WIDTH = 100


Mention: TypeAlias = Callable[[str, Parameter], str]
"""How a statement's text refers to a parameter that was given this name."""


@dataclass(frozen=True)
class Printed:
    text: str
    parameters: Mapping[str, Parameter]


def by_name(name: str, _: Parameter) -> str:
    return "$" + name


def print_statement(
    clauses: Sequence[Clause], columns: Iterable[Name] = (), mention: Mention = by_name
) -> Printed:
    """`columns` have the first pick of spellings."""
    printer = _Printer(mention)
    for name in columns:
        printer.spelling(name)
    text = "CYPHER 5\n" + printer.clauses(clauses)
    return Printed(text, MappingProxyType({name: it for it, name in printer.parameters.items()}))


class _Names:
    def __init__(self) -> None:
        self._counts: dict[str, int] = {}

    def new(self, hint: str) -> str:
        stem = re.sub(r"[^A-Za-z0-9_]", "", hint)[:40].lstrip("_")
        stem = stem if stem[:1].isalpha() else "v" + stem
        name = stem + "_" if stem.lower() in _RESERVED else stem
        while name in self._counts:
            self._counts[stem] = self._counts.get(stem, 1) + 1
            name = f"{stem}_{self._counts[stem]}"
        self._counts[name] = 1
        return name


class _Printer:
    def __init__(self, mention: Mention) -> None:
        self._mention = mention
        self.parameters: dict[Parameter, str] = {}
        self._spellings: dict[Name, str] = {}
        self._variable_names, self._parameter_names = _Names(), _Names()
        self._uses: list[Name] = []
        self._first_uses: dict[Name, int] = {}

    def spelling(self, name: Name) -> str:
        if name not in self._spellings:
            self._spellings[name] = self._variable_names.new(name.hint)
        return self._spellings[name]

    def name(self, name: Name) -> str:
        self._first_uses.setdefault(name, len(self._uses))
        self._uses.append(name)
        return self.spelling(name)

    def clauses(self, clauses: Sequence[Clause]) -> str:
        return "\n".join(map(self._clause, clauses))

    def _clause(self, clause: Clause) -> str:
        match clause:
            case tree.Match(pattern, where, optional, scanned, seek):
                keyword = "OPTIONAL MATCH" if optional else "MATCH"
                text = f"{keyword} {''.join(map(self._element, pattern))}"
                if scanned and scanned.name:
                    text += f" USING SCAN {self.name(scanned.name)}:{_symbol(*scanned.types)}"
                if seek:
                    index = f"{_symbol(seek.label)}({', '.join(map(_symbol, seek.properties))})"
                    text += f" USING INDEX SEEK {self.name(seek.name)}:{index}"
                return text + self._where(where)
            case tree.Unwind(source, name):
                return f"UNWIND {self.expression(source)} AS {self.name(name)}"
            case tree.Return(columns, distinct):
                return _listing("RETURN DISTINCT" if distinct else "RETURN", self._columns(columns))
            case tree.CallSubquery():
                return self._call(clause)
        items = ["*"] * clause.keep_all + self._columns(clause.columns)
        text = _listing("WITH DISTINCT" if clause.distinct else "WITH", items)
        if clause.order:
            keys = [self.expression(key) + " DESC" * descending for key, descending in clause.order]
            text += "\n" + _listing("ORDER BY", keys)
        for keyword, count in (("SKIP", clause.skip), ("LIMIT", clause.limit)):
            text += f" {keyword} {self.expression(count)}" if count else ""
        return text + self._where(clause.where)

    def _call(self, clause: tree.CallSubquery) -> str:
        start = len(self._uses)
        body = "\nUNION ALL\n".join(map(self.clauses, clause.branches))
        imports = map(self.spelling, self._outer_names(start))
        returned = clause.branches[0][-1]
        for _, name in returned.columns if isinstance(returned, tree.Return) else ():
            self.name(name)
        keyword = "OPTIONAL CALL" if clause.optional else "CALL"
        return f"{keyword} ({', '.join(imports)}) {{\n{_indented(body)}\n}}"

    def _outer_names(self, start: int) -> list[Name]:
        """Those used since `start` that were known before it. The others go out of scope."""
        used = dict.fromkeys(self._uses[start:])
        outer = [name for name in used if self._first_uses[name] < start]
        for name in used.keys() - outer:
            del self._first_uses[name]
        self._uses[start:] = outer
        return outer

    def _columns(self, columns: Sequence[tree.Column]) -> list[str]:
        return [
            self.name(name) if value is name else f"{self.expression(value)} AS {self.name(name)}"
            for value, name in columns
        ]

    def _where(self, condition: Expression | None) -> str:
        if isinstance(condition, tree.Infix) and condition.operator == "AND":
            return "\nWHERE " + "\n  AND ".join(
                self.expression(it, _NOT) for it in condition.operands
            )
        return f"\nWHERE {self.expression(condition)}" if condition else ""

    def _element(self, element: tree.Node | tree.Relationship) -> str:
        name = self.name(element.name) if element.name else ""
        if isinstance(element, tree.Node):
            label = f":{_symbol(element.label)}" if element.label else ""
            properties = f" {self.expression(tree.Map(element.properties))}" * bool(
                element.properties
            )
            return f"({name}{label}{properties})"
        types = ":" + "|".join(map(_symbol, element.types)) if element.types else ""
        where = f" WHERE {self.expression(element.where)}" if element.where else ""
        left, right = {"->": ("-", "->"), "<-": ("<-", "-"), "-": ("-", "-")}[element.direction]
        return f"{left}[{name}{types}{where}]{right}{element.quantifier}"

    def expression(self, expression: Expression, binding: int = 0) -> str:
        """In brackets if it binds less tightly than `binding`."""
        match expression:
            case tree.Infix(operator, (first, *rest)):
                level = _COMPARISON if operator in _COMPARISONS else _PRECEDENCE[operator]
                right = _POSTFIX + 1 if level == _COMPARISON else level + 1
                parts = [self.expression(first, right if level == _COMPARISON else level)]
                text = f" {operator} ".join(parts + [self.expression(it, right) for it in rest])
            case tree.Not(operand):
                level, text = _NOT, f"NOT {self.expression(operand, _POSTFIX)}"
            case tree.Postfix(operand, operator):
                level, text = _POSTFIX, f"{self.expression(operand, _ATOM)} {operator}"
            case _:
                return self._atom(expression)
        return f"({text})" if level < binding else text

    def _atom(self, expression: Expression) -> str:
        show = self.expression
        match expression:
            case Name():
                return self.name(expression)
            case Parameter(hint):
                if expression not in self.parameters:
                    self.parameters[expression] = self._parameter_names.new(hint)
                return self._mention(self.parameters[expression], expression)
            case tree.Constant(value):
                return literal(value)
            case tree.Property(subject, key):
                return f"{show(subject, _ATOM)}.{_symbol(key)}"
            case tree.Call(function, arguments, distinct):
                listed = (
                    "*"
                    if function == "count" and not arguments
                    else ", ".join(map(show, arguments))
                )
                return f"{function}({'DISTINCT ' * distinct}{listed})"
            case tree.Case(branches, default):
                whens = "".join(f" WHEN {show(test)} THEN {show(then)}" for test, then in branches)
                return f"CASE{whens}{'' if default == NULL else ' ELSE ' + show(default)} END"
            case tree.List(items):
                # `[x IN y]` would be a comprehension.
                return f"[{', '.join(show(it, _POSTFIX) for it in items)}]"
            case tree.Map(entries):
                return "{" + ", ".join(f"{_symbol(key)}: {show(it)}" for key, it in entries) + "}"
            case tree.Item(subject, index, end):
                return f"{show(subject, _ATOM)}[{show(index)}{'..' + show(end) if end else ''}]"
        start = len(self._uses)
        text = self._with_own_variables(expression)
        self._outer_names(start)
        return text

    def _with_own_variables(self, expression: Expression) -> str:
        show = self.expression
        match expression:
            case tree.Comprehension(each, source, where, result):
                head = f"{self.name(each)} IN {show(source, _POSTFIX + 1)}"
                head += f" WHERE {show(where)}" if where else ""
                return f"[{head}{' | ' + show(result) if result else ''}]"
            case tree.Reduce(total, initial, each, source, step):
                start = f"{self.name(total)} = {show(initial, _POSTFIX + 1)}"
                over = f"{self.name(each)} IN {show(source, _POSTFIX + 1)}"
                return f"reduce({start}, {over} | {show(step)})"
        assert isinstance(expression, tree.Subquery)
        body = self.clauses(expression.clauses)
        return expression.keyword + (
            f" {{\n{_indented(body)}\n}}" if "\n" in body else f" {{ {body} }}"
        )


def literal(value: Any) -> str:
    """A value as Cypher writes it."""
    match value:
        case None | bool():
            return str(value).lower().replace("none", "null")
        case int():
            return str(value)
        case float():
            return {"inf": "Infinity", "-inf": "-Infinity", "nan": "NaN"}.get(repr(value)) or repr(
                value
            ).replace("e+", "e")
        case str():
            return "'" + re.sub(r"[\\'\x00-\x1f]", _escape, value) + "'"
        case dict():
            return "{" + ", ".join(f"{_key(key)}: {literal(it)}" for key, it in value.items()) + "}"
    return "[" + ", ".join(map(literal, value)) + "]"


def _escape(found: re.Match[str]) -> str:
    return "\\" + found[0] if found[0] in "\\'" else f"\\u{ord(found[0]):04x}"


def _symbol(name: str) -> str:
    """A label, type or property key. Ours hold only word characters."""
    if not re.fullmatch(r"\w+", name):
        raise ValueError(f"{name!r} is not a plain name")
    return name if name.isascii() and name[0].isalpha() else f"`{name}`"


def _key(key: str) -> str:
    """Any text as a map's key. Neo4j decodes \\u escapes even between backticks."""
    if re.fullmatch(r"[A-Za-z]\w*", key, re.ASCII):
        return key
    return "`" + key.replace("\\", "\\u005C").replace("`", "``") + "`"


def _listing(keyword: str, items: list[str]) -> str:
    line = f"{keyword} {', '.join(items)}"
    return line if len(line) <= _LINE_WIDTH else f"{keyword} " + ",\n  ".join(items)


def _indented(text: str) -> str:
    return "  " + text.replace("\n", "\n  ")
