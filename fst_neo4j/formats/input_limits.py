"""Refuses a file that would fill the memory, before any of it is parsed."""

from contextlib import suppress

from fst_neo4j.errors import LimitError
from fst_neo4j.formats import kinds
from fst_neo4j.formats.extras import needed
from fst_neo4j.formats.io.source import CHUNK, Source
from fst_neo4j.formats.kinds import Format

LONGEST_LINE = 64 << 20
# Tables and RDF shrink to between a fifth and a hundredth, and deflate can reach a thousandth.
MOST_EXPANSION = 300
ALWAYS_EXPANDED = 128 << 20

_IN_LINES = (kinds.CSV, kinds.TSV, kinds.TURTLE, kinds.TRIG, kinds.NTRIPLES, kinds.NQUADS)


def check_limits(source: Source, kind: Format) -> None:
    # JSON and XML are often written on one line, however large.
    in_lines = kind in _IN_LINES or (
        kind is kinds.JSON_LINES
        and not source.head(4096).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"[")
    )
    if source.gzipped or (in_lines and source.size > LONGEST_LINE):
        _scan(source, in_lines)
    if kind in (kinds.XLSX, kinds.PARQUET):
        check_expansion(source, _declared_size(source, kind))


def _scan(source: Source, in_lines: bool) -> None:
    size, line, unfinished = 0, 1, 0
    with source.open() as stream:
        while chunk := stream.read(CHUNK):
            size += len(chunk)
            check_expansion(source, size)
            ends = [it for it in (chunk.find(b"\n"), chunk.find(b"\r")) if it >= 0]
            unfinished += min(ends, default=len(chunk))
            if in_lines and unfinished > LONGEST_LINE:
                raise LimitError(
                    f"the line is longer than {LONGEST_LINE >> 20} MiB",
                    hint="Split it, or set format (--format) if the file is of another kind.",
                    where=source.at(line),
                )
            if ends:
                line += chunk.count(b"\n")
                unfinished = len(chunk) - 1 - max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))


def _declared_size(source: Source, kind: Format) -> int:
    """Readers unpack no more than a file declares. They also report a damaged one."""
    with source.open() as stream:
        if kind is kinds.XLSX:
            import zipfile

            with suppress(zipfile.BadZipFile, OSError, ValueError):
                return sum(part.file_size for part in zipfile.ZipFile(stream).infolist())
        else:
            arrow, parquet = needed("pyarrow", "parquet"), needed("pyarrow.parquet", "parquet")
            with suppress(arrow.ArrowException, OSError, ValueError):
                file = parquet.read_metadata(stream)
                # Only one group of rows is unpacked at a time.
                groups = map(file.row_group, range(file.num_row_groups))
                return max((int(group.total_byte_size) for group in groups), default=0)
    return 0


def check_expansion(source: Source, size: int) -> None:
    if size > max(ALWAYS_EXPANDED, MOST_EXPANSION * source.size):
        raise LimitError(
            f"it unpacks to more than {MOST_EXPANSION} times its size",
            hint="If you trust the file, unpack it (or save a table as CSV), and load that.",
            where=source.name,
        )
