"""A blur gets a column of its own, where a geometry or a time has no room for it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from fst_neo4j.results.flat_columns import BLURRED, free_name


def set_blurs_apart(row: Mapping[str, Any], properties: dict[str, Any]) -> None:
    """In the properties of the row's feature."""
    for name, value in row.items():
        if type(value) in BLURRED:
            properties[free_name(f"{name}_blur", row)] = str(value.blur)
            if name in properties:
                properties[name] = value.blurred(None).literal().lexical


def with_blur_columns(
    names: list[str], rows: Iterable[Sequence[Any]]
) -> tuple[list[str], Iterable[Sequence[Any]]]:
    """They come last, and only for the columns that have a blurred value."""
    listed = list(rows)
    blurred = [i for i in range(len(names)) if any(type(row[i]) in BLURRED for row in listed)]
    if not blurred:
        return names, listed
    return [*names, *(free_name(f"{names[i]}_blur", names) for i in blurred)], (
        [*row, *(str(row[i].blur) if type(row[i]) in BLURRED else None for i in blurred)]
        for row in listed
    )
