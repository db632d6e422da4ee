"""Describes the public interface, one line for each promise.

After adding to it on purpose, renew the snapshot with `python -m tests.compatibility.interface`.
"""

import dis
import inspect
import re
from pathlib import Path
from types import SimpleNamespace

import typer

import fst_neo4j
from fst_neo4j.cli import app
from fst_neo4j.web.app import application

SNAPSHOT = Path(__file__).with_name("interface.txt")
PROTOCOLS = ("len", "iter", "getitem", "bool", "enter", "float")
MADE_BY_CALLERS = ("BlankNode", "Literal", "Quantity", "Statement")
# Other modules of the package need these, but users are not promised them.
INTERNAL = re.compile(
    r"FstError\.(at|excerpt|pointing_into|position)\b|BlankNode\.fresh|Place\.box"
    r"|Quantity\.(amount|dimension|magnitude_in)|\w+ /(static|workbench)/"
)


def describe():
    names = (line for name in sorted(fst_neo4j.__all__) for line in _python(name))
    lines = [*names, *_commands("fst-neo4j", typer.main.get_command(app)), *_routes()]
    return [line for line in lines if not INTERNAL.match(line)]


def _python(name):
    value = getattr(fst_neo4j, name)
    if not inspect.isclass(value):
        yield name + _signature(value)
        return
    bases = [it.__name__ for it in value.__mro__[1:-1] if _is_public(it)]
    yield f"class {name}" + (f"({bases[0]})" if bases else "")
    members = {}
    for owner in reversed(value.__mro__):
        if owner.__module__.startswith("fst_neo4j") and (owner is value or not _is_public(owner)):
            members |= vars(owner)
            members |= dict.fromkeys(_attributes(owner))
    for member, it in sorted(members.items()):
        if not member.startswith("_") or member.strip("_") in PROTOCOLS:
            is_method = inspect.isfunction(it) or isinstance(it, classmethod | staticmethod)
            yield f"{name}.{member}" + (_signature(getattr(value, member)) if is_method else "")
    if name in MADE_BY_CALLERS:
        yield name + _signature(value)


def _is_public(kind):
    return kind.__module__ == "builtins" or kind.__name__ in fst_neo4j.__all__


def _attributes(kind):
    """Its fields, and what its constructor sets."""
    code = getattr(vars(kind).get("__init__"), "__code__", None)
    steps = dis.get_instructions(code) if code else ()
    stores = (it.argval for it in steps if it.opname == "STORE_ATTR")
    return [*inspect.get_annotations(kind), *stores]


def _signature(function):
    """Without annotations, which each Python spells in its own way."""
    parameters = [
        it.replace(annotation=it.empty)
        for it in inspect.signature(function).parameters.values()
        if it.name not in ("self", "cls")
    ]
    return str(inspect.Signature(parameters))


def _commands(name, command):
    for inner, it in sorted(getattr(command, "commands", {}).items()):
        yield from _commands(f"{name} {inner}", it)
    arguments = [it for it in command.params if it.param_type_name == "argument"]
    yield " ".join([name, *(it.name.upper() + "…" * (it.nargs < 0) for it in arguments)])
    for option in command.params:
        if option not in arguments:
            yield f"{name} {'/'.join([*option.opts, *option.secondary_opts])}"


def _routes():
    service = SimpleNamespace(
        settings=SimpleNamespace(origins=(), write_token=None, read_token=None)
    )
    for route in application(service).routes:
        yield from (f"{method} {route.path}" for method in sorted(route.methods))


if __name__ == "__main__":
    SNAPSHOT.write_text("\n".join(describe()) + "\n", encoding="utf-8")
