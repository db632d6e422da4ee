"""The names that QUDT, OM, OGC and EPSG give to units, as UCUM texts.

QUDT's names are read exactly, since case and underscores matter: `MIN` is a minute, and `MI_N` a
nautical mile. Words such as `nautical mile` are read in any case and with any separators.
"""

import re

_PREFIXES = {"tera": "T", "giga": "G", "mega": "M", "kilo": "k", "hecto": "h", "deca": "da"} | {
    "deci": "d",
    "centi": "c",
    "milli": "m",
    "micro": "u",
    "nano": "n",
    "pico": "p",
}
# UCUM's own acre is that of the US survey.
_ACRE = "(43560.[ft_i]2){acre}"
# symbol: (QUDT's name, words in lower case and EPSG's codes)
_METRIC = {
    "m": ("M", "metre meter 9001"),
    "g": ("GM", "gram"),
    "t": ("TONNE", "tonne"),
    "s": ("SEC", "second secondtime 1040"),
    "rad": ("RAD", "radian 9101"),
    "sr": ("SR", "steradian"),
    "L": ("L", "litre liter"),
    "K": ("K", "kelvin"),
    "A": ("A", "ampere"),
    "mol": ("MOL", "mole"),
    "Hz": ("HZ", "hertz"),
    "N": ("N", "newton"),
    "Pa": ("PA", "pascal"),
    "bar": ("BAR", "bar"),
    "J": ("J", "joule"),
    "W": ("W", "watt"),
    "V": ("V", "volt"),
}
# These take no prefix, or a milli-inch would be `min`. The year and the month have no words, since
# each vocabulary gives them a length of its own.
_OTHERS = {
    "[in_i]": ("IN", "inch inches inchinternational"),
    "[ft_i]": ("FT", "foot feet footinternational 9002"),
    "[yd_i]": ("YD", "yard yardinternational 9096"),
    "[mi_i]": ("MI", "mile statutemile milestatute mileinternational 9093"),
    "[nmi_i]": ("MI_N", "nauticalmile nauticalmileinternational 9030"),
    "[ft_us]": ("FT_US", "footussurvey ussurveyfoot 9003"),
    "[mi_us]": ("MI_US", "mileussurvey ussurveymile 9035"),
    "ha": ("HA", "hectare"),
    _ACRE: ("AC", "acre acreinternational"),
    "deg": ("DEG", "degree 9102 9122"),
    "'": ("ARCMIN", "arcminute minuteangle 9103"),
    "''": ("ARCSEC", "arcsecond secondangle 9104"),
    "gon": ("GON", "gon 9105"),
    "min": ("MIN", "minute minutetime"),
    "h": ("HR", "hour"),
    "d": ("DAY", "day"),
    "wk": ("WK", "week"),
    "a": ("YR", ""),
    "[kn_i]": ("KN", "knot knotinternational"),
    "[lb_av]": ("LB", "poundavoirdupois"),
    "[oz_av]": ("OZ", "ounceavoirdupois"),
    "atm": ("ATM", "atmospherestandard"),
    "Cel": ("DEG_C", "degreecelsius"),
    "[degF]": ("DEG_F", "degreefahrenheit"),
    "%": ("PERCENT", "percent"),
}
_QUDT = {name: symbol for symbol, (name, _) in (_METRIC | _OTHERS).items()}
_WORDS = {word: symbol for symbol, (_, it) in (_METRIC | _OTHERS).items() for word in it.split()}
# Short forms that belong to no vocabulary, but that people write in the place of a name.
_WORDS |= {name.lower(): _QUDT[name] for name in ("IN", "FT", "YD", "MI", "HA", "AC", "DEG", "MIN")}
_WORDS |= {it: it for it in ("km", "cm", "mm", "ms", "m", "rad")} | {"nmi": "[nmi_i]"}
_WORDS |= {"9036": "km", "1033": "cm", "1025": "mm", "9109": "urad"}
# What the rules would misread.
_EXACT = {"Mm": "Mm", "Ms": "Ms", "mi_n": "[nmi_i]"}
_ABSORBED_DOSE = re.compile(r".*(?:/om-[\d.]+/rad|qudt\.org/vocab/unit#Rad)")

_QUDT_PART = re.compile(rf"({'|'.join(map(str.title, _PREFIXES))})?([A-Z_]+)([2-9])?")
_WORD_PART = re.compile(rf"(square|cubic)?({'|'.join(_PREFIXES)})?([a-z]+?)(squared|cubed|2)?")
_POWERS = {None: "", "square": "2", "squared": "2", "2": "2", "cubic": "3", "cubed": "3"}


def ucum_text(iri: str) -> str | None:
    """By the last part of the IRI, which may also be given alone."""
    name = re.split(r"[/#:]", iri)[-1]
    if _ABSORBED_DOSE.fullmatch(iri):
        return "RAD"
    if text := _EXACT.get(name) or _qudt_text(name):
        return text
    # In QUDT a hyphen multiplies, so `M-S` is no plural of `M`.
    return None if "qudt.org/" in iri and "-" in name else _worded_text(name)


def _qudt_text(name: str) -> str | None:
    """`KiloGM-PER-M2-SEC` is `kg/m2/s`."""
    text, operator = "", "."
    for part in name.split("-"):
        if part == "PER" and operator == ".":
            operator = "/"
            continue
        found = _QUDT_PART.fullmatch(part)
        if not found or not (symbol := _prefixed(found[1], _QUDT.get(found[2]))):
            return None
        text += operator + symbol + (found[3] or "")
    return text.removeprefix(".")


def _worded_text(name: str) -> str | None:
    """`metrePerSecond-TimeSquared` is `m/s2`."""
    parts = re.split(r"(?<!am)per(?!cent$)", re.sub(r"[-_ ]", "", name.lower()))
    symbols = list(map(_worded_part, parts))
    return "/".join(filter(None, symbols)) if all(symbols) else None


def _worded_part(part: str) -> str | None:
    if part in _WORDS:
        return _WORDS[part]
    if not (found := _WORD_PART.fullmatch(part)) or (found[1] and found[4]):
        return None
    before, prefix, word, after = found.groups()
    symbol = _prefixed(prefix, _WORDS.get(word) or _WORDS.get(word.removesuffix("s")))
    return symbol and symbol + _POWERS[before or after]


def _prefixed(prefix: str | None, symbol: str | None) -> str | None:
    if not prefix or not symbol:
        return symbol
    return _PREFIXES[prefix.lower()] + symbol if symbol in _METRIC else None
