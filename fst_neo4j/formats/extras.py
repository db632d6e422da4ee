"""Imports the libraries that only an extra installs."""

from importlib import import_module
from typing import Any

from fst_neo4j.errors import DataError


def needed(module: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise DataError(
            f"this format needs {module.partition('.')[0]}, which is not installed",
            hint=f"Install fst-neo4j with its extra {extra}: pip install '.[{extra}]'.",
        ) from None
