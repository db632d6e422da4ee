"""How to mend an expression whose operands have the wrong kinds."""

from collections.abc import Collection, Sequence
from itertools import product

from fst_neo4j.compiler.algebra.expressions import Aggregate, Call
from fst_neo4j.compiler.futile_expressions import Futility
from fst_neo4j.engine.notes.kind_words import DIMENSIONS
from fst_neo4j.functions import FUNCTIONS, strings, track_functions
from fst_neo4j.functions.amounts import unit_named
from fst_neo4j.functions.numbers import AMOUNTS
from fst_neo4j.functions.time import dates, interval_functions
from fst_neo4j.functions.time.time_arithmetic import POINTS
from fst_neo4j.functions.varieties import outcomes
from fst_neo4j.literals.meanings import DATED, DURATIONS, NUMBERS, RESOURCES, STRINGS, Kind
from fst_neo4j.literals.quantity_datatypes import QUANTITY_DATATYPES
from fst_neo4j.model.durations import MONTHS
from fst_neo4j.model.times import TICKS
from fst_neo4j.model.tracks.moving_points import TRACK_AXES

_COMPARISONS = ("=", "!=", "<", ">", "<=", ">=", "IN", "IS")
_OF_STRINGS = {it.name for it in strings.FUNCTIONS}
_OF_TIMES = {it.name for it in (*dates.FUNCTIONS, *interval_functions.FUNCTIONS)}
_PLACE_THEN_TIME = "After an object comes the place, and then the time: ?s ?p ?o ?l ?t."
_OF_TRACKS = {it.name for it in track_functions.FUNCTIONS}
_MAKE_A_TRACK = "It takes a track, which the aggregate TRACK(?place, ?time) makes."
_UNKNOWN_UNIT = "Write a unit of UCUM, such as km, m/s or Cel; its letter case matters."


def repair(futility: Futility, names: Sequence[str], *, strict: bool) -> str:
    """`names` are the texts of its operands."""
    expression, operands = futility.expression, futility.operands
    function = expression.function if isinstance(expression, Call | Aggregate) else "IS"
    kinds = [{it.kind for it in each.varieties} for each in operands]
    dimensions = [it.dimension for each in operands for it in each.varieties]

    def among(wanted: Collection[Kind]) -> str:
        """The name of the first operand that is always of these kinds."""
        return next((name for name, its in zip(names, kinds, strict=True) if its <= {*wanted}), "")

    if operands[0].expression == expression:
        return "Compare it with something."
    if function in _OF_STRINGS:
        return f"Write STR({names[0]}) for its text."
    if strict and among({Kind.QUANTITY}):
        return "Turn strict mode off to compute with quantities."
    if function in _OF_TIMES and kinds[0] <= STRINGS:
        return f"Write date(…) for a constant, or cast it with xsd:dateTime({names[0]})."
    if function == "ADJUST" and kinds[0] <= POINTS:
        return "Give the zone as an amount of time from -14 h to 14 h, such as 2 h."
    if function == "CONVERT" and among(NUMBERS) and not dimensions[0]:
        return f'Give it its unit first, as in CONVERT({names[0]} * 1 kn, "km/h").'
    if function == "CONVERT" and len(operands) > 1 and (unit := operands[1].term):
        return _other_unit(dimensions) if unit_named(unit) else _UNKNOWN_UNIT
    if unread := among({Kind.OTHER, Kind.INVALID}):
        datatypes = {getattr(it.term, "datatype", None) for it in operands}
        is_quantity = not datatypes.isdisjoint(QUANTITY_DATATYPES)
        return _UNKNOWN_UNIT if is_quantity else f"Correct it, or take its text with STR({unread})."
    if function in _OF_TRACKS and not any(it in TRACK_AXES for it in dimensions):
        return _MAKE_A_TRACK
    if function in _COMPARISONS and any(it in TRACK_AXES for it in dimensions):
        return "For its span, put the comparison in TIME(…). For its line, use WITHIN or DISTANCE."
    if place := among({Kind.PLACE}):
        if function in _OF_TIMES or function.startswith("TIME ") or among(DATED | DURATIONS):
            return _PLACE_THEN_TIME
        if function in _COMPARISONS:
            return f"Test a place with WITHIN or DISTANCE. {_PLACE_THEN_TIME}"
        return f"Measure it with DISTANCE, test it with WITHIN, or take geof:minX({place})."
    if TICKS in dimensions:
        return "Ticks have no calendar and no unit: use integers, START and END."
    if _fails_by_value(function, futility, strict):
        return "Check the values: one is out of range, as in a division by zero."
    if among(STRINGS) and among(DURATIONS):
        return 'Write an amount of time, such as 1 h or "PT1H"^^xsd:dayTimeDuration.'
    if among(STRINGS) and among(DATED):
        in_time = ", or put the comparison in TIME(…)" if function in _COMPARISONS else ""
        return f"Write the string as date(…){in_time}."
    if text := among(STRINGS):
        return _beside_text(text, among(RESOURCES | {Kind.LANG_STRING}))
    if resource := among(RESOURCES):
        return f"Match a property of {resource}, and use the value of that."
    if MONTHS in dimensions:
        return "Months have no fixed length. Add them to a date, or use a duration in days."
    if (duration := among(DURATIONS)) and (len(operands) == 1 or among(NUMBERS)):
        or_unit = (
            ", or give the number a unit, as in 3 d"
            if function in (*_COMPARISONS, "+", "-")
            else ""
        )
        return f"Count the hours with ({duration} / 1 h){or_unit}."
    if all(it <= DURATIONS | AMOUNTS for it in kinds) and any(dimensions) and len(operands) > 1:
        return _other_unit(dimensions)
    if dated := among(DATED):
        return _beside_time(function, dated, all(it <= DATED for it in kinds) and len(kinds) > 1)
    return "Use a value of another kind."


def _fails_by_value(name: str, futility: Futility, strict: bool) -> bool:
    """Whether other terms of the same kinds would give a value."""
    function = FUNCTIONS.get(name)
    if not (function and function.by_kind and len(futility.operands) == function.least):
        return False
    cases = product(*(it.varieties for it in futility.operands))
    return not futility.has_value and any(outcomes(function, it, strict) for it in cases)


def _other_unit(dimensions: Sequence[str | None]) -> str:
    if known := DIMENSIONS.get(dimensions[0] or ""):
        return f"Use a unit of {known[0]}, such as {known[1]}."
    return "Use units of one dimension."


def _beside_text(text: str, other: str) -> str:
    if other:
        return f"Write ex:name for a resource, or compare STR({other}) with the string."
    if text.startswith('"'):
        return "Write a number or a quantity without quotation marks, as in 65 or 65 kg."
    return f"Cast the string, as in xsd:decimal({text}) or xsd:dateTime({text})."


def _beside_time(function: str, time: str, are_times: bool) -> str:
    if are_times and function in _COMPARISONS:
        return "Put the comparison in TIME(…), or cast both sides with xsd:dateTime."
    if are_times:
        return "Subtract one START(…) from another, or add a duration such as 3 d."
    if function in ("+", "-"):
        return "Add an amount of time, such as 3 d."
    return f"Compute with YEAR({time}), DURATION({time}) or the difference of two times."
