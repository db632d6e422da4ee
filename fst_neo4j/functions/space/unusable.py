"""A geometry that cannot be used has no value, so that one bad row does not end a query."""

from collections.abc import Iterator
from contextlib import contextmanager

from fst_neo4j.errors import DataError, QueryError
from fst_neo4j.functions.library import Undefined
from fst_neo4j.geometry.sphere import check_same_crs


class Unusable(Undefined):
    """No value. Where the query itself spells the arguments, the compiler raises `error`."""

    def __init__(self, error: QueryError) -> None:
        super().__init__(error)
        self.error = error


@contextmanager
def on_figures(*arguments: object) -> Iterator[None]:
    """Around a computation on these arguments. Those that are figures or systems have a `crs`."""
    from shapely.errors import ShapelyError

    systems = [crs for it in arguments if (crs := getattr(it, "crs", None))]
    try:
        for crs in systems[1:]:
            check_same_crs(systems[0], crs)
    except QueryError as error:
        raise Unusable(error) from None
    try:
        yield
    except ShapelyError as error:
        raise Unusable(QueryError(f"a geometry cannot be computed: {error}")) from None
    except (ValueError, OverflowError, DataError):
        raise Undefined from None
