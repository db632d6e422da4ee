"""A generated shop of about 350,000 plain triples: products, offers, reviews and customers."""

import random
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from pathlib import Path

from benchmarks.data import BASE
from benchmarks.peers.rdf import XSD

_TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
_LABEL = "<http://www.w3.org/2000/01/rdf-schema#label>"
_PRODUCTS, _OFFERS, _REVIEWS, _CUSTOMERS = 8000, 20_000, 18_000, 6000
_CATEGORIES, _FEATURES, _MAKERS, _VENDORS, _COUNTRIES = 340, 600, 200, 150, 25
_SYLLABLES = [a + b for a in "bdfgklmnprstvz" for b in "aeiou"]

_Properties = Iterator[tuple[str, str]]


def shop_file(folder: Path) -> Path:
    path = folder / "shop.nt"
    if not path.exists():
        with path.open("w", encoding="utf-8") as file:
            file.writelines(f"{' '.join(triple)} .\n" for triple in _Shop().triples())
    return path


def _iri(name: str, number: object = "") -> str:
    return f"<{BASE}{name}{number}>"


def _typed(value: object, datatype: str) -> str:
    return f'"{value}"^^<{XSD}{datatype}>'


class _Shop:
    def __init__(self) -> None:
        self._chance = random.Random(0)

    def triples(self) -> Iterator[tuple[str, str, str]]:
        kinds = [
            ("Category", _CATEGORIES, self._category),
            ("Feature", _FEATURES, self._named),
            ("Country", _COUNTRIES, self._named),
            ("Maker", _MAKERS, self._firm),
            ("Vendor", _VENDORS, self._firm),
            ("Product", _PRODUCTS, self._product),
            ("Offer", _OFFERS, self._offer),
            ("Customer", _CUSTOMERS, self._customer),
            ("Review", _REVIEWS, self._review),
        ]
        for kind, count, describe in kinds:
            for number in range(count):
                subject = _iri(kind.lower(), number)
                yield subject, _TYPE, _iri(kind)
                for name, value in dict.fromkeys(describe(number)):
                    yield subject, _LABEL if name == "label" else _iri(name), value

    def _named(self, _: int) -> _Properties:
        yield "label", f'"{self._words(2)}"'

    def _category(self, number: int) -> _Properties:
        yield from self._named(number)
        if number:
            yield "broader", _iri("category", (number - 1) // 4)

    def _firm(self, number: int) -> _Properties:
        yield from self._named(number)
        yield "country", self._popular("country", _COUNTRIES)

    def _product(self, number: int) -> _Properties:
        chance = self._chance
        yield from self._named(number)
        yield "category", _iri("category", chance.randrange(_CATEGORIES // 4, _CATEGORIES))
        yield "maker", self._popular("maker", _MAKERS)
        yield "weight", _typed(chance.randint(1, 2000), "integer")
        for _ in range(chance.randint(1, 6)):
            yield "feature", self._popular("feature", _FEATURES)
        if chance.random() < 0.6:
            yield "width", _typed(chance.randint(4, 4000) / 4 + 0.125, "double")
        if number and chance.random() < 0.3:
            yield "replaces", _iri("product", chance.randrange(number))

    def _offer(self, _: int) -> _Properties:
        chance = self._chance
        yield "product", self._popular("product", _PRODUCTS)
        yield "vendor", self._popular("vendor", _VENDORS)
        yield (
            "price",
            _typed(f"{chance.randint(1, 900)}.{chance.choice([25, 49, 5, 95, 99])}", "decimal"),
        )
        yield "deliveryDays", _typed(chance.randint(1, 14), "integer")
        yield "validUntil", _typed(date(2020, 1, 1) + timedelta(chance.randrange(1500)), "date")

    def _customer(self, _: int) -> _Properties:
        chance = self._chance
        yield "name", f'"{self._words(2).title()}"'
        yield "country", self._popular("country", _COUNTRIES)
        yield "postcode", f'"{chance.randint(1000, 9999)}"'
        if chance.random() < 0.5:
            yield "email", f'"{self._words(1)}@{chance.choice(["a", "b", "c"])}.example"'
        for _ in range(chance.randint(0, 5)):
            yield "follows", self._popular("customer", _CUSTOMERS)

    def _review(self, _: int) -> _Properties:
        chance = self._chance
        written = datetime(2018, 1, 1) + timedelta(seconds=chance.randrange(6 * 365 * 86400))
        yield "about", self._popular("product", _PRODUCTS)
        yield "author", self._popular("customer", _CUSTOMERS)
        yield "written", _typed(f"{written.isoformat()}Z", "dateTime")
        yield "title", f'"{self._words(4)}"@{chance.choice(["en", "en", "de", "fr"])}'
        if chance.random() < 0.8:
            yield "rating", _typed(chance.randint(1, 10), "integer")

    def _popular(self, kind: str, count: int) -> str:
        """Low numbers come far more often."""
        return _iri(kind, int(count * self._chance.random() ** 2))

    def _words(self, count: int) -> str:
        pick = self._chance
        return " ".join(
            "".join(pick.choices(_SYLLABLES, k=pick.randint(2, 3))) for _ in range(count)
        )
