"""Imports the libraries that only an extra installs."""

from importlib import import_module
from typing import Any

from fst_neo4j.errors import DataError


def needed(module: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        library = module.partition(".")[0]
        raise DataError(
            f"this needs {library}, which is not installed",
            hint=f"Run: pip install {library}. It is part of fst-neo4j's extra {extra}.",
        ) from None
