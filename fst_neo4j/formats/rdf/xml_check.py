"""Checks RDF/XML as XML. Oxigraph takes a file that was cut short, and gives no line numbers."""

from collections.abc import Iterable
from xml.parsers import expat

from fst_neo4j.errors import DataError, LimitError, quoted
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.rdf.language_tags import LanguageTags
from fst_neo4j.model.terms import ABSOLUTE_IRI

_LANG = "http://www.w3.org/XML/1998/namespace lang"
_LONGEST_ENTITY = 10_000


def check_xml(chunks: Iterable[str], tags: LanguageTags, source: Source) -> dict[str, str]:
    """Gives the prefixes, and notes the language tags."""
    parser = expat.ParserCreate(namespace_separator=" ")
    prefixes: dict[str, str] = {}
    entity_sizes: dict[str, int] = {}
    languages: list[str] = [""]
    text: list[str] = []

    def declare(prefix: str | None, namespace: str | None) -> None:
        # Many writers give each property its own default namespace, which is no prefix of the file.
        is_local = prefix is None and len(languages) > 1
        if prefix != "xml" and not is_local and namespace and ABSOLUTE_IRI.fullmatch(namespace):
            prefixes.setdefault(prefix or "", namespace)

    def start(_: str, attributes: dict[str, str]) -> None:
        languages.append(attributes.get(_LANG, languages[-1]))
        text.clear()
        if languages[-1]:
            for value in attributes.values():
                tags.note(value, languages[-1])

    def end(_: str) -> None:
        if language := languages.pop():
            tags.note("".join(text), language)

    def entity(name: str, _: bool, value: str | None, *__: str | None) -> None:
        inner = sum(size * (value or "").count(f"&{it};") for it, size in entity_sizes.items())
        entity_sizes[name] = len(value or "") + inner
        if entity_sizes[name] > _LONGEST_ENTITY:
            raise _too_much_text(f"the entity {quoted(name)}", source.at(parser.CurrentLineNumber))
        if value is None:
            raise DataError(
                f"the entity {quoted(name)} is in another document",
                hint="Nothing is ever fetched. Write the entity's text into the file.",
                where=source.at(parser.CurrentLineNumber),
            )

    parser.StartNamespaceDeclHandler = declare
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = text.append, entity
    try:
        for chunk in chunks:
            parser.Parse(chunk, False)
        parser.Parse("", True)
    except expat.ExpatError as error:
        if "amplification" in str(error):
            raise _too_much_text("the use of entities", source.at(error.lineno)) from None
        raise DataError(
            f"the XML is not well-formed: {expat.ErrorString(error.code)}",
            hint="Correct it, or set format (--format) if the file is not RDF/XML.",
            where=f"{source.at(error.lineno)}, column {error.offset + 1}",
        ) from None
    return prefixes


def _too_much_text(what: str, where: str) -> LimitError:
    hint = "Write the text into the file itself."
    return LimitError(f"{what} expands to too much text", hint=hint, where=where)
