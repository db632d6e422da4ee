"""Gathers the files of a shapefile, from a folder or a zip, and checks that they fit together."""

import codecs
import re
import struct
from collections import defaultdict
from contextlib import ExitStack
from functools import cached_property
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import Any

from fst_neo4j.errors import DataError, LimitError, quoted
from fst_neo4j.formats import kinds
from fst_neo4j.formats.features.copies import check_signature, copied, copy, new_folder
from fst_neo4j.formats.features.feature import Layer
from fst_neo4j.formats.features.gdal_layers import GdalLayer, damage
from fst_neo4j.formats.input_limits import check_expansion, check_limits
from fst_neo4j.formats.io.archives import files_of, is_zip, open_zip
from fst_neo4j.formats.io.code_pages import guess_code_page
from fst_neo4j.formats.io.foreign_formats import zip_refusal
from fst_neo4j.formats.io.source import Source
from fst_neo4j.formats.load_context import LoadContext

MOST_LAYERS = 1_000

_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_HEADER = 100
# Each byte is one character in it, so the text can be decoded afterwards.
_AS_BYTES = "ISO-8859-1"
# A .dbf file's own mark for its code page, where it is unset or says only "ANSI".
_VAGUE_PAGES = (0, 87)
_ENCODING = "Set encoding (--encoding) to the file's own, such as cp1252."


def shapefile_layers(source: Source, load: LoadContext, resources: ExitStack) -> list[Layer]:
    paths = (_unzipped if is_zip(source) else _gathered)(source, resources)
    layers = (
        _Shapefile(path, name, source.name, load, is_alone=len(paths) == 1)
        for name, path in paths.items()
    )
    return [it.layer() for it in layers]


def _gathered(source: Source, resources: ExitStack) -> dict[str, Path]:
    path = copied(source, kinds.SHAPEFILE, resources)
    name = Path(re.sub(r"(?i)\.gz$", "", Path(source.name).name) or "layer").stem
    for suffix in _SIDECARS if source.path else ():
        endings = (case + packed for packed in ("", ".gz") for case in (suffix, suffix.upper()))
        beside = (Path(source.path or "").with_name(name + it) for it in endings)
        if found := next(filter(Path.is_file, beside), None):
            sidecar = Source(found, resources)
            check_limits(sidecar, kinds.SHAPEFILE)
            with sidecar.open() as stream:
                copy(stream, path.with_suffix(suffix))
    return {name: path}


def _unzipped(source: Source, resources: ExitStack) -> dict[str, Path]:
    paths = {}
    with open_zip(source) as archive:
        files = files_of(archive)
        groups: dict[str, dict[str, Any]] = defaultdict(dict)
        for path, member in files.items():
            if path.suffix.lower() in (".shp", *_SIDECARS):
                groups[str(path.with_suffix("")).lower()][path.suffix.lower()] = member
        shapes = [it.with_suffix("") for it in files if it.suffix.lower() == ".shp"]
        if not shapes:
            raise zip_refusal(files).at(source.name)
        if len(shapes) > MOST_LAYERS:
            message = f"it holds more than {MOST_LAYERS:,} shapefiles"
            raise LimitError(message, hint="Unpack it, and load some of them.", where=source.name)
        members = {shape: groups[str(shape).lower()] for shape in shapes}
        check_expansion(
            source, sum(it.file_size for each in members.values() for it in each.values())
        )
        for shape, group in members.items():
            folder = new_folder(resources)
            for suffix, member in group.items():
                with archive.open(member) as stream:
                    copy(stream, folder / f"data{suffix}")
            paths[_shortest(shape, shapes)] = folder / "data.shp"
    return paths


def _shortest(shape: PurePosixPath, shapes: list[PurePosixPath]) -> str:
    return shape.name if sum(it.name == shape.name for it in shapes) == 1 else str(shape)


class _Shapefile(GdalLayer):
    driver = "ESRI Shapefile"
    no_crs = "has no .prj file that names a CRS"

    @cached_property
    def info(self) -> dict[str, Any]:
        """GDAL reads past most damage without a word, so the files are checked first."""
        header = self._bytes(".shp", 0, _HEADER)
        check_signature(header, kinds.SHAPEFILE, self.title)
        if self._size(".dbf") is None:
            raise DataError(
                "the shapefile's .dbf file, which holds its properties, is missing",
                hint="Give the path of the .shp file with its .dbf, .shx and .prj files beside "
                "it, or a zip of them all.",
                where=self.title,
            )
        if len(header) < _HEADER or 2 * int.from_bytes(header[24:28]) > (self._size(".shp") or 0):
            raise damage(self.title, "the .shp file is shorter than it says")
        if self._size(".shx") is None:
            self._write_index(header)
        count, start, width = self._records
        if not start or start + count * width > (self._size(".dbf") or 0):
            raise damage(self.title, "the .dbf file is shorter than it says")
        if (shapes := max(0, (self._size(".shx") or 0) - _HEADER) // 8) != count:
            raise damage(
                self.title, f"it has {shapes:,} shapes, but {count:,} rows in its .dbf file"
            )
        if self._size(".prj"):
            # pyogrio fails on a name that is not UTF-8, and GDAL on a byte-order mark.
            text = self._bytes(".prj", 0, 1 << 20).removeprefix(codecs.BOM_UTF8)
            self.path.with_suffix(".prj").write_bytes(re.sub(rb"[\x80-\xff]", b"_", text))
        self.encoding = _AS_BYTES
        self.__dict__["info"] = info = super().info
        self._codec = self._find_codec()
        return info

    @property
    def _records(self) -> tuple[int, int, int]:
        """How many the .dbf file has, where they start, and their size."""
        return struct.unpack("<IHH", self._bytes(".dbf", 4, 8).ljust(8, b"\0"))

    @property
    def expected(self) -> int:
        return -1  # Its count includes the deleted rows.

    def following(self, skipped: int, fids: Any) -> int:
        return int(fids[-1]) + 1

    def decoded(self, text: str) -> str:
        if self._codec is None or text.isascii():
            return text
        try:
            return _decoded(text.encode(_AS_BYTES), self._codec)
        except UnicodeError:
            raise DataError(f"{quoted(text)} is not {self._codec} text", hint=_ENCODING) from None

    def _find_codec(self) -> str | None:
        """None leaves it to GDAL, which knows the code pages that a .dbf file can name."""
        if chosen := self.load.options.layout.encoding:
            if codec := _codec_named(chosen):
                return codec
            raise DataError(f"{quoted(chosen)} is not an encoding", hint=_ENCODING)
        if self._size(".cpg") and (
            codec := _codec_named(self._bytes(".cpg", 0, 50).decode("latin-1"))
        ):
            return codec
        texts = (
            text.encode(_AS_BYTES)
            for meta, _, _, columns in self.batches(read_geometry=False)
            for column in (meta["fields"], *columns)
            for text in column.tolist()
            if isinstance(text, str) and not text.isascii()
        )
        sample = list(islice(texts, 2_000))
        if all(map(_may_be_utf8, sample)) and (
            not sample or any(_decoded(it, "utf-8").encode() == it for it in sample)
        ):
            return "utf-8"
        if self._bytes(".dbf", 29, 1)[0] not in _VAGUE_PAGES:
            self.encoding = None
            self.path.with_suffix(".cpg").unlink(missing_ok=True)
            return None
        with ExitStack() as resources:
            guess = guess_code_page(Source(b"\n".join(sample), resources))
        codec = guess[0] if guess else "cp1252"
        self.load.warn(
            f"{self.title} has no .cpg file that names its encoding. It was read as {codec}, which "
            f"gives {quoted(sample[0].decode(codec, 'replace'))}. If that is wrong, set encoding "
            "(--encoding)."
        )
        return codec

    def _write_index(self, header: bytes) -> None:
        """The .shx file only says where each shape is."""
        offset, end, index = _HEADER, 2 * int.from_bytes(header[24:28]), bytearray()
        with self.path.open("rb") as file:
            while offset + 8 <= end:
                file.seek(offset + 4)
                length = int.from_bytes(file.read(4))
                index += struct.pack(">II", offset // 2, length)
                offset += 8 + 2 * length
        size = ((_HEADER + len(index)) // 2).to_bytes(4)
        self.path.with_suffix(".shx").write_bytes(header[:24] + size + header[28:] + index)

    def _size(self, suffix: str) -> int | None:
        path = self.path.with_suffix(suffix)
        return path.stat().st_size if path.exists() else None

    def _bytes(self, suffix: str, start: int, size: int) -> bytes:
        with self.path.with_suffix(suffix).open("rb") as file:
            file.seek(start)
            return file.read(size)


def _decoded(data: bytes, codec: str) -> str:
    """A full field may end in half a character, which is dropped."""
    return codecs.getincrementaldecoder(codec)().decode(data)


def _may_be_utf8(data: bytes) -> bool:
    try:
        _decoded(data, "utf-8")
    except UnicodeError:
        return False
    return True


def _codec_named(name: str) -> str | None:
    """Also as Esri writes them: `1252`, `ANSI 1251`, `88591`."""
    name = re.sub(r"(?i)^(?:ansi|oem) *", "", name.strip("\xef\xbb\xbf \r\n\0"))
    name = re.sub(r"^8859-?", "iso8859-", name)
    name = f"cp{name}" if name.isdecimal() else name
    try:
        "".encode(name)
    except (LookupError, ValueError):
        return None
    return codecs.lookup(name).name
