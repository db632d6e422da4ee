"""An RDF file that has been checked from end to end, and what that first reading found."""

import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pyoxigraph as ox

from fst_neo4j.errors import DataError, quoted
from fst_neo4j.formats import kinds
from fst_neo4j.formats.faults import Faults
from fst_neo4j.formats.io.decoding import find_encoding, open_text
from fst_neo4j.formats.io.source import CHUNK, Source
from fst_neo4j.formats.kinds import Format
from fst_neo4j.formats.load_context import LoadContext
from fst_neo4j.formats.rdf.empty_graphs import may_have_empty_block, with_filled_blocks
from fst_neo4j.formats.rdf.known_contexts import with_known_contexts
from fst_neo4j.formats.rdf.language_tags import LanguageTags
from fst_neo4j.model.terms import ABSOLUTE_IRI
from fst_neo4j.model.vocabulary import BASE

_LINE_BASED = (kinds.NTRIPLES, kinds.NQUADS)
_POSITION = re.compile(r"Parser error (?:at|between) line[^:]*: ")
# Turtle's grammar allows these and real data has them, but Oxigraph's strict mode does not.
_PEDANTIC = re.compile(
    r"""Invalid IRI percent|Invalid IRI code point '(?![ <>"{}|^`]'|\\[^u])|Invalid character"""
    r"|subtag|language tag|IPv6|Invalid host",
    re.IGNORECASE,
)
_OLD_QUOTING = re.compile(r"\n<<(?!\()")
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*\?>")


class Document:
    def __init__(self, source: Source, kind: Format, load: LoadContext) -> None:
        self._source, self._kind, self._load = source, kind, load
        self._syntax = ox.RdfFormat.from_media_type(kind.media_type)
        self._base = load.base or source.url or BASE
        self._encoding = find_encoding(source, load.options.layout.encoding, None)
        self._bad_lines: set[int] = set()
        self.name = source.name
        self.prefixes: dict[str, str] = {}
        self.size = 0
        """The number of its quads."""
        self.predicates: set[str] = set()
        self.graphs: set[str] = set()
        self.empty_graphs: set[str] = set()
        """Those that TriG names with no triple."""
        self._may_have_empty_graphs = False
        self.has_default_graph = False
        self.unmapped: set[str] = set()
        """JSON-LD keys that expand to no IRI."""
        self.tags = LanguageTags()
        self._inspect_text()
        self._survey()

    def quads(self) -> Iterator[Any]:
        with self._parser(lenient=True) as parser:
            yield from parser

    def error(self, message: str, hint: str | None, near: Sequence[str] = ()) -> DataError:
        """The parser gives no positions, so the line is the first with all the words `near`."""
        words = [re.compile(rf"(?<![\w.]){re.escape(it)}(?!\w|\.\d)") for it in near if it]
        line = None
        if words:
            with open_text(self._source, self._encoding) as text:
                fitting = (i for i, it in enumerate(text, 1) if all(w.search(it) for w in words))
                line = next(fitting, None)
        return DataError(message, hint=hint, where=self._source.at(line))

    def _inspect_text(self) -> None:
        if self._kind is kinds.RDF_XML:
            from fst_neo4j.formats.rdf.xml_check import check_xml

            self.prefixes = check_xml(self._chunks(), self.tags, self._source)
        elif self._kind is not kinds.JSON_LD:
            for chunk in self._chunks():
                self.tags.scan(chunk)
                if self._kind is kinds.TRIG and may_have_empty_block(chunk):
                    self._may_have_empty_graphs = True
                # The older `<< s p o >>` is no longer N-Triples, but still Turtle.
                if self._kind is kinds.NTRIPLES and _OLD_QUOTING.search("\n" + chunk):
                    self._syntax = ox.RdfFormat.TURTLE
        if self._load.skip_bad and self._kind in _LINE_BASED:
            self._find_bad_lines()

    def _find_bad_lines(self) -> None:
        faults, bad = Faults(self._load, self.name, "line"), set()
        with open_text(self._source, self._encoding) as text:
            for number, line in enumerate(text, 1):
                try:
                    list(ox.parse(line, self._syntax))
                except SyntaxError as error:
                    if not _PEDANTIC.search(error.msg):
                        bad.add(number)
                        reason = _POSITION.sub("", error.msg)
                        faults.add(DataError(reason, where=self._source.at(number)))
        faults.settle()
        self._bad_lines = bad

    def _survey(self) -> None:
        """Strict parsing finds the faults. The lenient parsing of `quads` then alters nothing."""
        try:
            self._collect(lenient=self._kind is kinds.JSON_LD)
        except DataError as error:
            if not _PEDANTIC.search(error.message):
                raise
            self._collect(lenient=True)
        if self._may_have_empty_graphs:
            with self._parser(
                lenient=True, chunks=map(with_filled_blocks, self._chunks())
            ) as parser:
                names = {quad.graph_name for quad in parser}
            self.empty_graphs = {it.value for it in names if type(it) is ox.NamedNode} - self.graphs
        if self._kind is kinds.JSON_LD:
            self.unmapped = {it for it in self.predicates if not ABSOLUTE_IRI.fullmatch(it)}
        if self.unmapped:
            keys = ", ".join(map(quoted, sorted(self.unmapped)[:20]))
            self._load.warn(f"{self.name} maps these keys to no IRI, so they say nothing: {keys}.")

    def _collect(self, *, lenient: bool) -> None:
        with self._parser(lenient=lenient) as parser:
            if self._kind.named_graphs:
                pairs = Counter((quad.predicate, quad.graph_name) for quad in parser)
            else:
                counts = Counter(quad.predicate for quad in parser)
                pairs = Counter({(it, None): count for it, count in counts.items()})
            declared = parser.prefixes
        self.prefixes |= {name: it for name, it in declared.items() if ABSOLUTE_IRI.fullmatch(it)}
        self.size = pairs.total()
        self.predicates = {predicate.value for predicate, _ in pairs}
        self.graphs = {graph.value for _, graph in pairs if isinstance(graph, ox.NamedNode)}
        self.has_default_graph = any(not isinstance(graph, ox.NamedNode) for _, graph in pairs)
        if any(isinstance(graph, ox.BlankNode) for _, graph in pairs):
            raise self.error("a graph is named by a blank node", "Name it by an IRI.")

    @contextmanager
    def _parser(self, *, lenient: bool, chunks: Iterator[str] | None = None) -> Iterator[Any]:
        stream = io.BufferedReader(_Encoded(chunks or self._chunks()), 1 << 16)
        try:
            yield ox.parse(stream, self._syntax, base_iri=self._base, lenient=lenient)
        except SyntaxError as error:
            raise self._syntax_error(error) from None
        except ValueError as error:
            raise self.error(str(error), "Correct the file or its base.") from None

    def _syntax_error(self, error: SyntaxError) -> DataError:
        if "remote context" in error.msg:
            return self.error(
                "its @context is in another document, and nothing is ever fetched",
                "Put the context itself into the file.",
                near=['"@context"'],
            )
        column = f", column {error.offset}" if error.offset else ""
        return DataError(
            _POSITION.sub("", error.msg),
            hint=f"Correct it, or set format (--format) if the file is not {self._kind.title}.",
            where=self._source.at(error.lineno) + column,
        )

    def _chunks(self) -> Iterator[str]:
        """The text in runs of whole lines."""
        is_xml = self._kind is kinds.RDF_XML
        # XML reads every line end as a line feed, which Oxigraph does not do for it.
        with open_text(self._source, self._encoding, None if is_xml else "") as text:
            if self._bad_lines:
                yield from ("\n" if i in self._bad_lines else it for i, it in enumerate(text, 1))
                return
            if self._kind is kinds.JSON_LD:
                yield with_known_contexts(text.read(), self._load.warn)
                return
            first = text.read(CHUNK) + text.readline()
            # The declaration may name an encoding that the text no longer has.
            yield _DECLARATION.sub(lambda it: "\n" * it[0].count("\n"), first) if is_xml else first
            while chunk := text.read(CHUNK):
                yield chunk + text.readline()


class _Encoded(io.RawIOBase):
    """Pieces of text as a stream of UTF-8."""

    def __init__(self, pieces: Iterator[str]) -> None:
        self._pieces, self._rest = pieces, memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._rest and (piece := next(self._pieces, None)) is not None:
            self._rest = memoryview(piece.encode())
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size
