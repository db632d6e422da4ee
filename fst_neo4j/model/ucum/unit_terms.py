"""UCUM's grammar, which cuts the text of a unit into symbols and their powers."""

import re

MAX_LENGTH = 200
MAX_POWER = 99

_ANNOTATION = r"(?:\{[!-z|~]*\})"
_SYMBOL = r"10[*^]|(?:\[[!-Z\\^-~]*\]|[A-Za-z%'_µ°])+"
_COMPONENT = re.compile(
    rf"(?P<symbol>{_SYMBOL}|0*[1-9][0-9]*)(?P<power>[+-]?[0-9]+)?{_ANNOTATION}?|{_ANNOTATION}"
)
_CLOSING = re.compile(rf"\){_ANNOTATION}?")


def unit_terms(text: str) -> list[tuple[str, int]]:
    """`kg/(10.m2)` gives kg, 10 and m with the powers 1, -1 and -2. Annotations mean nothing.

    Raises ValueError for a text that breaks the grammar or is past the limits.
    """
    if len(text) > MAX_LENGTH:
        raise ValueError(f"a unit has at most {MAX_LENGTH} characters")
    terms = []
    groups = [1]
    position, sign = (1, -1) if text.startswith("/") else (0, 1)
    while True:
        while text.startswith("(", position):
            groups.append(sign)
            position += 1
        if not (found := _COMPONENT.match(text, position)):
            break
        power = int(found["power"] or 1)
        if abs(power) > MAX_POWER:
            raise ValueError(f"a unit has no power above {MAX_POWER}")
        if found["symbol"]:
            terms.append((found["symbol"], sign * power))
        position = found.end()
        while len(groups) > 1 and (closing := _CLOSING.match(text, position)):
            groups.pop()
            position = closing.end()
        if position == len(text) and len(groups) == 1:
            return terms
        if not text.startswith((".", "/"), position):
            break
        sign = groups[-1] * (-1 if text[position] == "/" else 1)
        position += 1
    raise ValueError(f"{text} is not a known unit")
